using Sola.Data;

namespace Sola.Formats.Layout;

/// <summary>An <see cref="ObjectLayout{T}"/>, for callers that do not know the type.</summary>
internal interface IObjectLayout
{
    FileKind Kind { get; }

    bool HasArray { get; }

    int MostInFile { get; }

    string Remedy { get; }

    bool Holds(object? item);

    void Prepare(object item, bool oneArray, RunContext context);

    string? Obstacle(object first, object next, bool oneArray);

    long HeldValues(object item);

    object Spooled(object item, Func<NumericArray, PlaneSource> keep);

    Document Describe(IReadOnlyList<object> items);

    Image Bare(IReadOnlyList<object> items);

    IEnumerable<object> Load(SavedFile file);
}

/// <summary>How one kind of object lies in a file. <see cref="SavedObjects"/> lists the kinds.</summary>
internal abstract class ObjectLayout<T>(FileKind kind) : IObjectLayout
    where T : class
{
    public FileKind Kind => kind;

    /// <summary>False for a kind that a format of one bare array cannot hold.</summary>
    public virtual bool HasArray => true;

    public virtual int MostInFile => FileLimits.TableRows;

    /// <summary>What to do with objects that cannot share a file.</summary>
    public virtual string Remedy => "Export them to separate files.";

    bool IObjectLayout.Holds(object? item) => item is T;

    void IObjectLayout.Prepare(object item, bool oneArray, RunContext context) => Prepare((T)item, oneArray, context);

    string? IObjectLayout.Obstacle(object first, object next, bool oneArray) => Obstacle((T)first, (T)next, oneArray);

    long IObjectLayout.HeldValues(object item) => HeldValues((T)item);

    object IObjectLayout.Spooled(object item, Func<NumericArray, PlaneSource> keep) => Spooled((T)item, keep);

    Document IObjectLayout.Describe(IReadOnlyList<object> items) => Describe([.. items.Cast<T>()]);

    Image IObjectLayout.Bare(IReadOnlyList<object> items) => Bare([.. items.Cast<T>()]);

    IEnumerable<object> IObjectLayout.Load(SavedFile file) => Load(file);

    /// <summary>The content of a file that holds these objects.</summary>
    protected abstract Document Describe(T[] items);

    /// <summary>Whatever makes the file unusable is thrown by this call, and not while its result is read.</summary>
    protected abstract IEnumerable<T> Load(SavedFile file);

    /// <summary>The main arrays of the items as one.</summary>
    protected virtual Image Bare(T[] items) => Describe(items).Images[0];

    /// <summary>Refuses an item, or does long work for it while that can still show progress and be stopped.</summary>
    protected virtual void Prepare(T item, bool oneArray, RunContext context) { }

    /// <summary>The end of "One file cannot hold …", or null where the two can share one.</summary>
    /// <param name="oneArray">The format has room for a single array.</param>
    protected virtual string? Obstacle(T first, T next, bool oneArray) => $"more than one set of {Kind.Content}";

    /// <summary>How many numbers the item keeps in memory, for a kind that a pipeline can make without end.</summary>
    protected virtual long HeldValues(T item) => 0;

    /// <summary>A copy whose arrays <paramref name="keep"/> has moved to a scratch file.</summary>
    protected virtual T Spooled(T item, Func<NumericArray, PlaneSource> keep) => item;

    protected string? Shapes(NumericArray a, NumericArray b) =>
        a.Shape.SequenceEqual(b.Shape)
            ? null
            : $"{Kind.Content} of different sizes, [{string.Join(", ", a.Shape)}] and [{string.Join(", ", b.Shape)}]";

    protected string? Pixels(double a, double b) =>
        a == b ? null : InvariantText.Of($"{Kind.Content} with different pixels, {a} and {b} Mm");

    protected string? Lists<TEntry>(IReadOnlyList<TEntry> a, IReadOnlyList<TEntry> b, string what) =>
        a.SequenceEqual(b) ? null : $"{Kind.Content} with different {what}";
}
