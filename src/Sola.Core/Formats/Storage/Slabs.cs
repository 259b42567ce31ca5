namespace Sola.Formats.Storage;

/// <summary>
/// A box of an array that is also one unbroken run of its values, which starts at value <paramref name="First"/>.
/// </summary>
internal sealed record Slab(long First, int Length, int[] Corner, int[] Extent);

/// <summary>
/// Cuts an array that is stored in tiles into slabs of whole tiles, so that reading in order unpacks each tile once.
/// </summary>
internal sealed class Slabs
{
    private const int UsefulLength = 1 << 14;

    private readonly int[] shape;
    private readonly int axis,
        step;
    private readonly long stride;

    public Slabs(int[] shape, int[] tile, string owner)
    {
        this.shape = shape;
        long StrideOf(int index) => shape.Skip(index + 1).Aggregate(1L, (product, length) => product * length);
        axis = Enumerable
            .Range(0, shape.Length)
            .First(index => Math.Min(tile[index], shape[index]) > 1 || StrideOf(index) <= UsefulLength);
        stride = StrideOf(axis);
        long thickness = Math.Min(tile[axis], shape[axis]);
        step = (int)Math.Min(shape[axis], thickness * Math.Max(1, UsefulLength / (thickness * stride)));

        // Every thread holds a slab, and a tile both as bytes and as numbers.
        Longest = FileLimits.Check(
            step * stride,
            (int)Math.Min(1 << 27, FileLimits.Memory / 64),
            "values in one layer of compressed tiles",
            owner
        );
        Total = shape[0] * StrideOf(0);
    }

    public int Longest { get; }

    public long Total { get; }

    /// <summary>
    /// Moves to the next position along the first axes of a box, last axis fastest. False after the last.
    /// </summary>
    public static bool Advance(int[] position, int[] steps, int[] extent, int axes)
    {
        for (int axis = axes - 1; axis >= 0; position[axis--] = 0)
        {
            if (steps[axis] < extent[axis] - position[axis])
            {
                position[axis] += steps[axis];
                return true;
            }
        }

        return false;
    }

    /// <summary>The slab that holds a value.</summary>
    public Slab Around(long value)
    {
        (long outer, long along) = Math.DivRem(value / stride, shape[axis]);
        var corner = new int[shape.Length];
        corner[axis] = (int)(along - along % step);
        int thickness = Math.Min(step, shape[axis] - corner[axis]);
        long first = (outer * shape[axis] + corner[axis]) * stride;
        for (int i = axis - 1; i >= 0; outer /= shape[i--])
        {
            corner[i] = (int)(outer % shape[i]);
        }

        return new(
            first,
            (int)(thickness * stride),
            corner,
            [
                .. shape.Select(
                    (length, i) =>
                        i < axis ? 1
                        : i == axis ? thickness
                        : length
                ),
            ]
        );
    }
}
