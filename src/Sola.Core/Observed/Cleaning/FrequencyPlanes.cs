using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Observed.Cleaning;

/// <summary>The frequencies to keep of a cube's transform in time, in Hz, both ends included.</summary>
internal sealed record FrequencyBand(double Lowest, double Highest)
{
    /// <summary>Of the transform: the cube's frames, or more to pad them with zeros.</summary>
    public int? Length { get; init; }

    /// <summary>A factor for each frame.</summary>
    public float[]? Taper { get; init; }
}

/// <summary>
/// A cleaned cube's Σ taper(t) φ(t) e^(+iωt), as one complex plane [y, x] for each frequency of a band. The planes
/// are the caller's to overwrite.
/// </summary>
internal sealed unsafe class FrequencyPlanes : IDisposable
{
    private readonly NativeBuffer buffer;
    private readonly long stride;

    private FrequencyPlanes(DopplerCube cube, FrequencyBand band, long? memoryLimit, RunContext context)
    {
        int length = band.Length ?? cube.Frames;
        ArgumentOutOfRangeException.ThrowIfLessThan(length, cube.Frames);
        ArgumentOutOfRangeException.ThrowIfNotEqual(band.Taper?.Length ?? cube.Frames, cube.Frames);
        (First, Count) = Range(cube, band);
        (Step, stride) = (1 / (length * cube.Cadence), Stride(cube));
        Power = new(cube, Step);
        buffer = new(Count * stride, clear: false);
        try
        {
            Coverage = CubeCleaning.Sweep(
                cube,
                memoryLimit,
                () => new Transformer(this, length, band.Taper ?? [.. Enumerable.Repeat(1f, cube.Frames)]),
                (block, transformer) => transformer.Store(block),
                context
            );
        }
        catch
        {
            buffer.Dispose();
            throw;
        }
    }

    /// <summary>The index of the first frequency in the whole transform.</summary>
    public int First { get; }

    public int Count { get; }

    /// <summary>Between frequencies, in Hz.</summary>
    public double Step { get; }

    public CubeCoverage Coverage { get; }

    public PixelPower Power { get; }

    /// <param name="memoryLimit">The strips of the cube take up to a quarter of it, beside <see cref="Bytes"/>.</param>
    public static FrequencyPlanes Of(DopplerCube cube, FrequencyBand band, long? memoryLimit, RunContext context) =>
        new(cube, band, memoryLimit, context);

    public static long Bytes(DopplerCube cube, FrequencyBand band) =>
        2 * sizeof(float) * Range(cube, band).Count * Stride(cube);

    /// <summary>In Hz.</summary>
    public double Frequency(int index) => (First + index) * Step;

    public float* Real(int index) => (float*)buffer.Pointer + 2 * index * stride;

    public float* Imaginary(int index) => Real(index) + stride;

    public void Dispose() => buffer.Dispose();

    /// <summary>Whole blocks, and an odd number of cache lines, so that planes fall in different cache sets.</summary>
    private static long Stride(DopplerCube cube) =>
        (cube.Values.Planes.Area + SeriesBlock.Lanes - 1L) / SeriesBlock.Lanes * SeriesBlock.Lanes + 16;

    private static (int First, int Count) Range(DopplerCube cube, FrequencyBand band)
    {
        const double Rounding = 1e-9;
        int length = band.Length ?? cube.Frames;
        double duration = length * cube.Cadence;
        int first = (int)Math.Clamp(Math.Ceiling(band.Lowest * duration - Rounding), 0, length / 2 + 1),
            last = (int)Math.Min(Math.Floor(band.Highest * duration + Rounding), length / 2);
        return (first, Math.Max(0, last - first + 1));
    }

    /// <summary>Two vectors of pixels share a transform, as its real and imaginary parts.</summary>
    private sealed class Transformer
    {
        private const int Lanes = SeriesBlock.Lanes;

        private readonly FrequencyPlanes planes;
        private readonly float[] taper;
        private readonly LaneFft<float> fft;

        // Where the transform leaves each frequency.
        private readonly int[] places;
        private readonly int kept;

        // [frequency, lane], and the transform's two buffers.
        private readonly AlignedFloats re,
            im,
            buffers;

        public Transformer(FrequencyPlanes planes, int length, float[] taper)
        {
            (this.planes, this.taper, fft, places) = (planes, taper, LaneFft.Of<float>(length), new int[length]);
            for (int place = 0; place < length; place++)
            {
                places[fft.IndexAt(place)] = place;
            }

            kept = Math.Clamp(Math.Max(planes.Power.End, planes.First + planes.Count), 1, length / 2 + 1);
            (re, im, buffers) = (new(kept * Lanes), new(kept * Lanes), new(2L * fft.Room * Lanes));
        }

        [MethodImpl(Simd.Hot)]
        public void Store(SeriesBlock block)
        {
            Simd.RunWidestSingles(new Work(this, block));
            planes.Power.Add(block, new(re.Start, kept * Lanes), new(im.Start, kept * Lanes));
            float* real = re.Start + planes.First * Lanes,
                imaginary = im.Start + planes.First * Lanes,
                to = planes.Real(0) + block.FirstPixel;
            nint stride = (nint)planes.stride;
            for (int left = planes.Count; left > 0; left--, real += Lanes, imaginary += Lanes, to += 2 * stride)
            {
                // The planes are far too large for the cache, so nothing is gained by bringing them in.
                for (int lane = 0; lane < Lanes; lane += Vector<float>.Count)
                {
                    Vector.Load(real + lane).StoreAlignedNonTemporal(to + lane);
                    Vector.Load(imaginary + lane).StoreAlignedNonTemporal(to + stride + lane);
                }
            }

            Interlocked.MemoryBarrier();
        }

        [MethodImpl(Simd.Hot)]
        private void Transform<T>(SeriesBlock block, int firstLane)
            where T : unmanaged, ILanes<T>
        {
            T* data = (T*)buffers.Start;
            (float[] factors, int[] at) = (taper, places);
            for (int lane = 0; lane < 2 * T.Width; lane += Vector<float>.Count)
            {
                Span<Vector<float>> series = block.Series((firstLane + lane) / Vector<float>.Count);
                for (int t = 0; t < series.Length; t++)
                {
                    (series[t] * factors[t]).Store((float*)(data + 2 * t) + lane);
                }
            }

            new Span<T>(data + 2 * factors.Length, 2 * (at.Length - factors.Length)).Clear();
            fft.Scramble(data, data + 2 * fft.Room);

            // If z = a + i b, then 2 A(k) = Z(k) + Z(−k)* and 2i B(k) = Z(k) − Z(−k)*. The planes hold A* and B*.
            T half = T.Broadcast(0.5);
            float* real = re.Start + firstLane,
                imaginary = im.Start + firstLane;
            for (int k = 0; k < kept; k++, real += Lanes, imaginary += Lanes)
            {
                T* z = data + 2 * at[k],
                    opposite = data + 2 * at[k == 0 ? 0 : at.Length - k];
                ((T*)real)[0] = half * (z[0] + opposite[0]);
                ((T*)imaginary)[0] = half * (opposite[1] - z[1]);
                ((T*)real)[1] = half * (z[1] + opposite[1]);
                ((T*)imaginary)[1] = half * (z[0] - opposite[0]);
            }
        }

        private readonly struct Work(Transformer owner, SeriesBlock block) : ILaneWork
        {
            public void Run<T>()
                where T : unmanaged, ILanes<T>
            {
                for (int lane = 0; lane < Lanes; lane += 2 * T.Width)
                {
                    owner.Transform<T>(block, lane);
                }
            }
        }
    }
}
