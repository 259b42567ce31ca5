namespace Sola.Numerics;

/// <summary>
/// Where a batch of equally long sequences lies in an array: element j of line i is at i × Stride + j × Step.
/// </summary>
internal readonly record struct Lines
{
    private Lines(int length, int count, int step, int stride) =>
        (Length, Count, Step, Stride) = (length, count, step, stride);

    public int Length { get; }

    public int Count { get; }

    public int Step { get; }

    public int Stride { get; }

    /// <summary>The least length of the array.</summary>
    public long Extent => Count == 0 ? 0 : (Count - 1L) * Stride + (Length - 1L) * Step + 1;

    /// <summary>
    /// The rows of a row-major array. They are <paramref name="stride"/> apart, or follow one another.
    /// </summary>
    public static Lines Rows(int rows, int columns, int? stride = null) =>
        new(columns, rows, 1, Checked(columns, rows, columns, stride));

    /// <summary>The columns of the same array.</summary>
    public static Lines Columns(int rows, int columns, int? stride = null) =>
        new(rows, columns, Checked(rows, columns, columns, stride), 1);

    private static int Checked(int length, int count, int columns, int? stride)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(length, 1);
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        ArgumentOutOfRangeException.ThrowIfLessThan(stride ?? columns, columns, nameof(stride));
        return stride ?? columns;
    }
}
