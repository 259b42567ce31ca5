using System.Diagnostics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>
/// The transforms of many planes at one batch of wave vectors, laid out so that each wave vector's numbers lie
/// together. It is filled again for each batch, which bounds memory at the price of reading the planes again.
/// </summary>
internal abstract unsafe class PlaneSpectra : IDisposable
{
    private const int Lanes = PrunedTransform.Lanes;

    private readonly PlaneSource source;
    private readonly Box box;
    private readonly int gridSize,
        count,
        reachX,
        reachY;
    private readonly NativeBuffer buffer;
    private readonly double[] magnitudes;

    /// <param name="source">The planes to read.</param>
    /// <param name="box">Where they lie.</param>
    /// <param name="count">How many planes are transformed.</param>
    /// <param name="gridSize">The side of the periodic grid.</param>
    /// <param name="capacity">The most wave vectors in a batch.</param>
    protected PlaneSpectra(PlaneSource source, Box box, int count, int gridSize, int capacity)
    {
        (this.source, this.box, this.count, this.gridSize) = (source, box, count, gridSize);
        (reachX, reachY) = Reach(box);
        magnitudes = new double[Simd.Pad(count)];

        // One more vector, for a row's padding to be read past the end.
        buffer = new(capacity * SlotLength(count) + Simd.Alignment, clear: false);
    }

    /// <summary>Σ|value| over each plane.</summary>
    protected ReadOnlySpan<double> Magnitudes => magnitudes;

    /// <summary>The size of a plane once it is padded to have zero offset in the middle.</summary>
    protected int Area => (2 * reachX + 1) * (2 * reachY + 1);

    /// <summary>The bytes that one thread needs while it transforms planes of this box.</summary>
    public static long ScratchBytes(Box box, int gridSize)
    {
        (int x, int y) = Reach(box);
        return sizeof(double)
            * (PrunedTransform.ScratchLength(x, y, gridSize) + (Lanes + 2L) * (2 * x + 1) * (2 * y + 1));
    }

    /// <summary>
    /// Transforms to <paramref name="waves"/>, some of <see cref="WaveVectors.HalfPlane"/> in its order: slot i is the
    /// i-th.
    /// </summary>
    public void Fill(ReadOnlySpan<WaveVector> waves, RunContext context, string step)
    {
        Debug.Assert(waves.Length * SlotLength(count) <= buffer.Length);
        buffer.ClaimPages(context);
        PrunedTransform transform = new(reachX, reachY, gridSize, waves);
        int groups = Simd.Pad(count) / Lanes,
            run = Math.Clamp(groups / 64, 1, 16);
        context.ForEach(
            step,
            (groups + run - 1) / run,
            () => new Scratch(source.Open()),
            (index, scratch) =>
            {
                using Arena.Mark scope = scratch.Arena.Scope();
                double* planes = scratch.Arena.Doubles((long)Lanes * Area);
                for (
                    int first = index * run * Lanes;
                    first < Math.Min(count, (index + 1) * run * Lanes);
                    first += Lanes
                )
                {
                    RunContext.Checkpoint();
                    int lanes = Math.Min(Lanes, count - first);
                    Read(scratch, first, lanes, planes);
                    new Span<double>(planes + lanes * Area, (Lanes - lanes) * Area).Clear();
                    fixed (double* sums = &magnitudes[first])
                    {
                        transform.Run(
                            planes,
                            Real(0) + first,
                            Imaginary(0) + first,
                            (nint)SlotLength(count),
                            sums,
                            scratch.Arena
                        );
                    }

                    for (int plane = first; plane < first + lanes; plane++)
                    {
                        if (!double.IsFinite(magnitudes[plane]))
                        {
                            throw NotFinite(plane);
                        }
                    }
                }

                // Stores that go past the cache are not ordered until a fence.
                Interlocked.MemoryBarrier();
            }
        );
    }

    public void Dispose() => buffer.Dispose();

    /// <summary>An odd number of cache lines, so that the slots do not all compete for the same memory bank.</summary>
    protected static long SlotLength(long planes) => 2 * ((planes + Lanes - 1) / Lanes * Lanes) + Simd.Alignment;

    protected double* Real(int slot)
    {
        Debug.Assert(slot >= 0 && (slot + 1) * SlotLength(count) <= buffer.Length);
        return buffer.Pointer + slot * SlotLength(count);
    }

    protected double* Imaginary(int slot) => Real(slot) + Simd.Pad(count);

    /// <summary>
    /// Supplies the planes to transform, each of <see cref="Area"/>. By default they are the source's own.
    /// </summary>
    protected virtual void Read(Scratch scratch, int first, int planeCount, double* planes) =>
        ReadCentred(scratch, first, planeCount, planes);

    protected abstract SolaException NotFinite(int plane);

    /// <summary>Reads planes of the source, padded to have zero offset in the middle.</summary>
    [MethodImpl(Simd.Hot)]
    protected void ReadCentred(Scratch scratch, long first, int planeCount, double* planes)
    {
        if (box.Area == Area)
        {
            scratch.Reader.Read(first, new(planes, planeCount * Area));
            return;
        }

        using Arena.Mark scope = scratch.Arena.Scope();
        Span<double> plane = new(scratch.Arena.Doubles(box.Area), box.Area);
        new Span<double>(planes, planeCount * Area).Clear();
        for (int i = 0; i < planeCount; i++)
        {
            scratch.Reader.Read(first + i, plane);
            for (int y = 0; y < box.Height; y++)
            {
                double* row = planes + i * Area + (y + reachY - box.CentreY) * (2 * reachX + 1) + reachX - box.CentreX;
                plane.Slice(y * box.Width, box.Width).CopyTo(new(row, box.Width));
            }
        }
    }

    private static (int X, int Y) Reach(Box box) =>
        (Math.Max(box.CentreX, box.Width - 1 - box.CentreX), Math.Max(box.CentreY, box.Height - 1 - box.CentreY));

    protected sealed class Scratch(PlaneReader reader) : IDisposable
    {
        public PlaneReader Reader => reader;

        public Arena Arena { get; } = new();

        public void Dispose()
        {
            reader.Dispose();
            Arena.Dispose();
        }
    }
}
