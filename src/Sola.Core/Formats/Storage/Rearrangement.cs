using Sola.Data;

namespace Sola.Formats.Storage;

/// <summary>An axis of an array, and how many stored values lie between its steps.</summary>
internal readonly record struct Axis(int Length, long Stride);

/// <summary>Presents stored values in another order of axes.</summary>
internal static class Rearrangement
{
    private const int BlockShift = 24;

    /// <summary>Smaller planes are cheaper to rearrange once than to fetch one by one.</summary>
    private const int SmallPlane = 64;

    /// <summary>
    /// Planes over the last two of <paramref name="axes"/>. They stay in their file where each is stored in one piece,
    /// and are otherwise copied into memory.
    /// </summary>
    public static PlaneSource Arrange(PlaneSource stored, Axis[] axes, string owner, RunContext context)
    {
        (Axis y, Axis x) = (axes[^2], axes[^1]);
        FileLimits.Check(Math.Max(y.Length, x.Length), FileLimits.Side, "pixels on a side", owner);
        if (IsInOrder(axes))
        {
            return stored.Reshaped(y.Length, x.Length);
        }

        int area = y.Length * x.Length;
        PlaneSource? planes =
            area < SmallPlane ? null
            : IsInOrder([y, x]) ? stored.Reshaped(y.Length, x.Length)
            : IsInOrder([x, y]) ? stored.Reshaped(x.Length, y.Length).Transposed()
            : null;
        return planes is null
            ? new MemoryPlanes(Copy(stored.Reshaped(1, 1), axes, owner, context), y.Length, x.Length)
            : new SelectedPlanes(planes, planes.Count, plane => Offset(plane, axes.AsSpan(..^2)) / area);
    }

    private static bool IsInOrder(ReadOnlySpan<Axis> axes)
    {
        long stride = 1;
        for (int i = axes.Length - 1; i >= 0; stride *= axes[i--].Length)
        {
            if (axes[i].Length > 1 && axes[i].Stride != stride)
            {
                return false;
            }
        }

        return true;
    }

    private static long Offset(long index, ReadOnlySpan<Axis> axes)
    {
        long offset = 0;
        for (int i = axes.Length - 1; i >= 0; index /= axes[i--].Length)
        {
            offset += index % axes[i].Length * axes[i].Stride;
        }

        return offset;
    }

    /// <summary>Reads the values once in their stored order, and drops each in its new place.</summary>
    private static double[][] Copy(PlaneSource values, Axis[] axes, string owner, RunContext context)
    {
        FileLimits.CheckMemory(values.Count * sizeof(double), "to have its axes reordered", owner);
        const int BlockSize = 1 << BlockShift;
        double[][] blocks =
        [
            .. Enumerable
                .Range(0, (int)((values.Count + BlockSize - 1) >> BlockShift))
                .Select(block => new double[Math.Min(BlockSize, values.Count - ((long)block << BlockShift))]),
        ];

        // The stored axes, slowest first, each with its stride in the copy.
        Axis[] places =
        [
            .. axes.Select(
                    (axis, i) =>
                        (axis, stride: axes.Skip(i + 1).Aggregate(1L, (product, later) => product * later.Length))
                )
                .Where(pair => pair.axis.Length > 1)
                .OrderByDescending(pair => pair.axis.Stride)
                .Select(pair => new Axis(pair.axis.Length, pair.stride)),
        ];
        var position = new int[places.Length];
        var piece = new double[Math.Min(values.Count, 1 << 15)];
        using PlaneReader reader = values.Open();
        for (long first = 0, to = 0; first < values.Count; first += piece.Length)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            Span<double> read = piece.AsSpan(0, (int)Math.Min(piece.Length, values.Count - first));
            reader.Read(first, read);
            foreach (double value in read)
            {
                blocks[to >> BlockShift][to & (BlockSize - 1)] = value;
                for (int i = places.Length - 1; i >= 0; i--)
                {
                    to += places[i].Stride;
                    if (++position[i] < places[i].Length)
                    {
                        break;
                    }

                    to -= places[i].Stride * places[i].Length;
                    position[i] = 0;
                }
            }
        }

        return blocks;
    }
}
