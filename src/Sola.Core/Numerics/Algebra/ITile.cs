namespace Sola.Numerics;

/// <summary>
/// The inner step of products, factorisations and triangular solves: a few rows of a, times a panel of b's columns.
/// Sums are laid out as [row][real, imaginary][<see cref="RowLength"/> vectors].
/// </summary>
internal unsafe interface ITile<T>
    where T : unmanaged, ISimd<T>
{
    /// <summary>Whether it takes real matrices, and leaves the imaginary sums unset.</summary>
    static abstract bool IsReal { get; }

    /// <summary>The most rows in a tile.</summary>
    static abstract int Rows { get; }

    /// <summary>The most vectors in a panel.</summary>
    static abstract int RowLength { get; }

    /// <summary>A tile starts and ends on a multiple of this many columns.</summary>
    static abstract int Step { get; }

    /// <summary>Starts the panel at a column of b, and returns the column where it ends.</summary>
    int StartPanel(in ComplexMatrix b, int column);

    /// <summary>
    /// Declares some rows of b final, from a column to the panel's end. Products may use only such rows.
    /// </summary>
    void Take(in ComplexMatrix b, int first, int count, int column);

    /// <summary>
    /// sums = a[row…, first…] b[first…, column…], over <paramref name="depth"/> terms and to the panel's end.
    /// </summary>
    void Multiply(in Operand a, int row, int rows, in ComplexMatrix b, int column, int first, int depth, T* sums);
}

/// <summary>A loop over tiles and its arguments, for <see cref="Tiles.Run"/>.</summary>
internal unsafe interface ITileWork
{
    void Run<T, TTile>(ref TTile tile, T* sums)
        where T : unmanaged, ISimd<T>
        where TTile : struct, ITile<T>;
}
