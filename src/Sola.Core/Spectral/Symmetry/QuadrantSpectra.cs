using System.Diagnostics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>A plane that has a parity, and the sign that its transform is to take.</summary>
/// <param name="Size">Σ|f|</param>
internal readonly record struct MirroredPlane(long Index, Parity Parity, double Sign, double Size);

/// <summary>Consecutive places, whose planes are transformed together.</summary>
/// <param name="Image">
/// Where there is one: the first of as many places whose planes are these with x and y exchanged, times a sign.
/// </param>
internal readonly record struct PlaneRun(int First, int Count, (int First, double Sign)? Image = null)
{
    public const int Longest = 48;
}

/// <summary>
/// As <see cref="PlaneSpectra"/>, for planes that each have a parity: their sums with cosines or sines along each
/// axis, which are real, at wave vectors of the first quadrant.
/// </summary>
/// <param name="planeAt">Which of the source's planes belongs at each of <paramref name="count"/> places.</param>
/// <param name="runs">With their images, they hold every place once.</param>
internal sealed unsafe class QuadrantSpectra(
    PlaneSource source,
    Box box,
    int count,
    Func<int, MirroredPlane> planeAt,
    PlaneRun[] runs,
    int gridSize,
    int capacity
) : IDisposable
{
    private readonly NativeBuffer buffer = new(capacity * SlotLength(count) + Simd.Alignment, clear: false);

    public static long BytesPerWaveVector(long planes) => sizeof(double) * SlotLength(planes);

    /// <summary>The bytes that one thread needs.</summary>
    public static long ScratchBytes(Box box, int gridSize, int waves) =>
        Quadrants.Bytes(box)
        + sizeof(double) * (2 * PlaneRun.Longest * (waves + 24L) + (long)Math.Pow(box.Span + gridSize + 48, 2));

    public double* At(int slot)
    {
        Debug.Assert(slot >= 0 && slot < capacity);
        return buffer.Pointer + slot * SlotLength(count);
    }

    /// <summary>Transforms to <paramref name="waves"/> of the first quadrant: slot i is the i-th.</summary>
    public void Fill(WaveVector[] waves, RunContext context, string step)
    {
        buffer.ClaimPages(context);
        using QuadrantTransform transform = new(
            box.CentreX,
            box.CentreY,
            gridSize,
            waves.Max(wave => Math.Max(wave.X, wave.Y))
        );
        context.ForEach(
            step,
            runs.Length,
            () => new Scratch(new(source, box)),
            (run, scratch) => Fill(runs[run], waves, transform, scratch)
        );
    }

    public void Dispose() => buffer.Dispose();

    /// <summary>An odd number of cache lines, so that the slots do not all compete for the same memory bank.</summary>
    private static long SlotLength(long planes) => ((planes + Simd.Alignment - 1) & -Simd.Alignment) | Simd.Alignment;

    [MethodImpl(Simd.Hot)]
    private void Fill(PlaneRun run, WaveVector[] waves, QuadrantTransform transform, Scratch scratch)
    {
        Arena arena = scratch.Arena;
        using Arena.Mark scope = arena.Scope();
        Span<MirroredPlane> planes = stackalloc MirroredPlane[run.Count];
        for (int i = 0; i < planes.Length; i++)
        {
            planes[i] = planeAt(run.First + i);
        }

        // The images' rows follow the planes' own.
        ComplexMatrix rows = arena.Matrix(2 * run.Count, waves.Length),
            quadrant = arena.Matrix(box.CentreY + 1, box.CentreX + 1);
        for (int i = 0, end = 0; i < planes.Length; i++)
        {
            MirroredPlane plane = planes[i];
            if (plane.Size == 0)
            {
                Elementwise.Clear(rows.RowRange(i, 1));
                Elementwise.Clear(rows.RowRange(run.Count + i, 1));
                continue;
            }

            end = Math.Max(end, i + 1);
            while (end < planes.Length && planes[end].Index == plane.Index + end - i && planes[end].Size > 0)
            {
                end++;
            }

            using Arena.Mark planeScope = arena.Scope();
            scratch.Quadrants.Fold(plane.Index, end - i, plane.Parity, quadrant);
            ComplexMatrix square = transform.Run(quadrant, plane.Parity, arena);
            double floor = PrunedTransform.Rounding * plane.Size;
            Pick(square.Re, 1, square.Stride, waves, plane.Sign, floor, rows.Re + i * rows.Stride);
            if (run.Image is (_, double sign))
            {
                Pick(
                    square.Re,
                    square.Stride,
                    1,
                    waves,
                    sign * plane.Sign,
                    floor,
                    rows.Re + (run.Count + i) * rows.Stride
                );
            }
        }

        nint slots = (nint)SlotLength(count);
        Planes.Transpose(rows.Re, rows.Stride, At(0) + run.First, slots, run.Count, waves.Length);
        if (run.Image is (int image, _))
        {
            Planes.Transpose(
                rows.Re + run.Count * rows.Stride,
                rows.Stride,
                At(0) + image,
                slots,
                run.Count,
                waves.Length
            );
        }
    }

    /// <param name="floor">A sum under it is rounding error, and becomes zero.</param>
    [MethodImpl(Simd.Hot)]
    private static void Pick(
        double* square,
        nint alongX,
        nint alongY,
        WaveVector[] waves,
        double sign,
        double floor,
        double* row
    )
    {
        foreach (WaveVector wave in waves)
        {
            double sum = square[wave.X * alongX + wave.Y * alongY];
            *row++ = Math.Abs(sum) < floor ? 0 : sign * sum;
        }
    }

    private sealed class Scratch(Quadrants quadrants) : IDisposable
    {
        public Quadrants Quadrants => quadrants;

        public Arena Arena { get; } = new() { IsReal = true };

        public void Dispose()
        {
            quadrants.Dispose();
            Arena.Dispose();
        }
    }
}
