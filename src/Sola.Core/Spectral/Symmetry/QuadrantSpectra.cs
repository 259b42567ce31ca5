using System.Diagnostics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>A plane that has a parity, and the sign that its transform is to take.</summary>
/// <param name="Size">Σ|f|</param>
internal readonly record struct MirroredPlane(long Index, Parity Parity, double Sign, double Size);

/// <summary>
/// As <see cref="PlaneSpectra"/>, for planes that each have a parity: their sums with cosines or sines along each
/// axis, which are real, at wave vectors of the first quadrant.
/// </summary>
/// <param name="planeAt">Which of the source's planes belongs at each of <paramref name="count"/> places.</param>
internal sealed unsafe class QuadrantSpectra(
    PlaneSource source,
    Box box,
    int count,
    Func<int, MirroredPlane> planeAt,
    int gridSize,
    int capacity
) : IDisposable
{
    /// <summary>Planes that are stored together.</summary>
    private const int Run = 32;

    private readonly NativeBuffer buffer = new(capacity * SlotLength(count) + Simd.Alignment, clear: false);

    public static long BytesPerWaveVector(long planes) => sizeof(double) * SlotLength(planes);

    /// <summary>The bytes that one thread needs.</summary>
    public static long ScratchBytes(Box box, int gridSize, int waves) =>
        Quadrants.Bytes(box)
        + sizeof(double) * (Run * (waves + 24L) + 2 * (long)Math.Pow(box.Span + gridSize + 48, 2) / 4);

    public double* At(int slot)
    {
        Debug.Assert(slot >= 0 && slot < capacity);
        return buffer.Pointer + slot * SlotLength(count);
    }

    /// <summary>Transforms to <paramref name="waves"/>, which are in order of X: slot i is the i-th.</summary>
    public void Fill(WaveVector[] waves, RunContext context, string step)
    {
        buffer.ClaimPages(context);
        using QuadrantTransform transform = new(box.CentreX, box.CentreY, gridSize, waves);
        context.ForEach(
            step,
            (count + Run - 1) / Run,
            () => new Scratch(new(source, box)),
            (run, scratch) => Fill(run * Run, waves.Length, transform, scratch)
        );
    }

    public void Dispose() => buffer.Dispose();

    /// <summary>An odd number of cache lines, so that the slots do not all compete for the same memory bank.</summary>
    private static long SlotLength(long planes) => ((planes + Simd.Alignment - 1) & -Simd.Alignment) | Simd.Alignment;

    [MethodImpl(Simd.Hot)]
    private void Fill(int first, int waves, QuadrantTransform transform, Scratch scratch)
    {
        Arena arena = scratch.Arena;
        using Arena.Mark scope = arena.Scope();
        Span<MirroredPlane> planes = stackalloc MirroredPlane[Math.Min(Run, count - first)];
        for (int i = 0; i < planes.Length; i++)
        {
            planes[i] = planeAt(first + i);
        }

        ComplexMatrix rows = arena.Matrix(planes.Length, waves),
            quadrant = arena.Matrix(box.CentreY + 1, box.CentreX + 1);
        for (int i = 0, end = 0; i < planes.Length; i++)
        {
            MirroredPlane plane = planes[i];
            Span<double> row = new(rows.Re + i * rows.Stride, waves);
            if (plane.Size == 0)
            {
                row.Clear();
                continue;
            }

            end = Math.Max(end, i + 1);
            while (end < planes.Length && planes[end].Index == plane.Index + end - i && planes[end].Size > 0)
            {
                end++;
            }

            scratch.Quadrants.Fold(plane.Index, end - i, plane.Parity, quadrant);
            transform.Run(quadrant, plane.Parity.AlongX(), plane.Parity.AlongY(), row, arena);
            Finish(row, plane);
        }

        Planes.Transpose(rows.Re, rows.Stride, At(0) + first, (nint)SlotLength(count), planes.Length, waves);
    }

    [MethodImpl(Simd.Hot)]
    private static void Finish(Span<double> row, MirroredPlane plane)
    {
        double floor = PrunedTransform.Rounding * plane.Size;
        foreach (ref double value in row)
        {
            value = Math.Abs(value) < floor ? 0 : plane.Sign * value;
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
