using Sola.Numerics;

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
}

internal abstract class PlaneReader : IDisposable
{
    /// <summary>
    /// Fills <paramref name="planes"/> with whole consecutive planes, starting at <paramref name="first"/>.
    /// </summary>
    public abstract void Read(long first, Span<double> planes);

    /// <summary>
    /// For a plane of odd sides that is made with a parity about its middle: writes its part x, y ≥ 0 alone, which is
    /// quicker. Null, with nothing written, for any other.
    /// </summary>
    /// <param name="quadrant">Real, as [y, x].</param>
    public virtual Parity? ReadQuadrant(long plane, ComplexMatrix quadrant) => null;

    /// <summary>True only where that is known without reading the plane.</summary>
    public virtual bool IsZero(long plane) => false;

    public virtual void Dispose() { }
}
