namespace Sola.Data;

/// <summary>
/// An immutable stack of row-major planes that may live in memory, in a file or nowhere until it is read.
/// The whole may be larger than memory; one plane always fits an array.
/// </summary>
internal abstract class PlaneSource(long count, int rows, int columns)
{
    public long Count => count;

    public int Rows => rows;

    public int Columns => columns;

    public int Area => rows * columns;

    /// <summary>Threads may share a source, but each opens a reader of its own.</summary>
    public abstract PlaneReader Open();

    /// <summary>A plane as profiles, which state its extent and symmetry. Null where it is only pixels.</summary>
    public virtual PolarPlane? Polar(long plane) => null;

    /// <summary>True only where that is known without reading the plane.</summary>
    public bool IsZero(long plane) => Polar(plane) is { Waves: [], Spike: 0 };
}

internal abstract class PlaneReader : IDisposable
{
    /// <summary>
    /// Fills <paramref name="planes"/> with whole consecutive planes, starting at <paramref name="first"/>.
    /// </summary>
    public abstract void Read(long first, Span<double> planes);

    public virtual void Dispose() { }
}
