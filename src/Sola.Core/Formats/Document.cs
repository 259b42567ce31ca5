using Sola.Data;
using Sola.Formats.Fits;

namespace Sola.Formats;

/// <summary>
/// What one of Sola's files holds, whichever format carries it. The first image has the file's header.
/// </summary>
internal sealed record Document(IReadOnlyList<Image> Images, Table? Targets = null);

/// <summary>An array and its cards. A header alone has no axes and no values.</summary>
internal sealed record Image(string Name, Header Header, int[] Shape, PlaneSource? Values)
{
    private const int PieceValues = 1 << 17;

    /// <summary>Single precision holds every value exactly, so a format may store them in it.</summary>
    public bool IsSingle { get; init; }

    /// <summary>
    /// Hands over the values in order, a few planes at a time, in a buffer that the receiver may change.
    /// </summary>
    public void Stream(RunContext context, Action<long, Memory<double>> receive)
    {
        if (Values is null)
        {
            return;
        }

        int planes = (int)Math.Clamp(PieceValues / Values.Area, 1, Values.Count);
        var buffer = new double[planes * Values.Area];
        using PlaneReader reader = Values.Open();
        for (long first = 0; first < Values.Count; first += planes)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            Memory<double> piece = buffer.AsMemory(0, (int)Math.Min(planes, Values.Count - first) * Values.Area);
            reader.Read(first, piece.Span);
            receive(first * Values.Area, piece);
            context.Progress?.Invoke("Writing", Math.Min(1, (double)(first + planes) / Values.Count));
        }
    }
}

internal enum ColumnType
{
    Real,
    Integer,
    Flag,
    Text,
}

/// <summary>
/// A column has <see cref="Texts"/>, or else <paramref name="Width"/> of its <see cref="Numbers"/> for each row.
/// </summary>
internal sealed record Column(string Name, ColumnType Type, int Width = 1, string Unit = "")
{
    public double[] Numbers { get; init; } = [];

    public string[] Texts { get; init; } = [];
}

internal sealed record Table(int Rows, IReadOnlyList<Column> Columns)
{
    /// <summary>The name of the one table that Sola's files have.</summary>
    public const string Name = "TARGETS";
}
