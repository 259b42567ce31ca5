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
                () => new Transformer(this, length, band.Taper),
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

    private sealed class Transformer(FrequencyPlanes planes, int length, float[]? taper)
    {
        private const int Lanes = SeriesBlock.Lanes;

        private readonly float[] values = new float[length * Lanes],
            re = new float[(length / 2 + 1) * Lanes],
            im = new float[(length / 2 + 1) * Lanes];

        [MethodImpl(Simd.Hot)]
        public void Store(SeriesBlock block)
        {
            for (int vector = 0; vector < block.Series.Length; vector++)
            {
                Vector<float>[] series = block.Series[vector];
                for (int t = 0; t < series.Length; t++)
                {
                    (series[t] * (taper?[t] ?? 1)).CopyTo(values, t * Lanes + vector * Vector<float>.Count);
                }
            }

            Fft.RealForward<float>(
                values,
                Lines.Columns(length, Lanes),
                re,
                im,
                Lines.Columns(
                    Math.Clamp(Math.Max(planes.Power.End, planes.First + planes.Count), 1, length / 2 + 1),
                    Lanes
                )
            );
            planes.Power.Add(block, re, im);
            for (int i = 0; i < planes.Count; i++)
            {
                for (int lane = 0; lane < Lanes; lane += Vector<float>.Count)
                {
                    int from = (planes.First + i) * Lanes + lane;
                    new Vector<float>(re, from).Store(planes.Real(i) + block.FirstPixel + lane);
                    (-new Vector<float>(im, from)).Store(planes.Imaginary(i) + block.FirstPixel + lane);
                }
            }
        }
    }
}
