using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Forward;
using Sola.Numerics;
using Sola.Observed.Cleaning;
using Sola.Observed.Spectrum;

namespace Sola.Observed.TravelTimes;

/// <summary>A cleaned and tapered cube as plane waves, within the band that any filter may pass.</summary>
internal sealed unsafe class CubeWaves : IDisposable
{
    /// <summary>Of the memory that is left, what a part of the band may take while it is transformed.</summary>
    private const double PartShare = 0.55;

    private readonly NativeBuffer amplitudes;

    /// <param name="cube">The cube.</param>
    /// <param name="taper">Its taper.</param>
    /// <param name="vectors">The wave vectors to keep.</param>
    /// <param name="forFit">Whether to gather <see cref="Bins"/>.</param>
    /// <param name="memoryLimit">In bytes. The cube is read more than once if its band does not fit at once.</param>
    /// <param name="context">Threads, progress and cancellation.</param>
    public CubeWaves(
        DopplerCube cube,
        CubeTaper taper,
        WaveVectorList vectors,
        bool forFit,
        long memoryLimit,
        RunContext context
    )
    {
        (double step, int first, int count) = Band(cube, taper);
        Vectors = vectors;
        Omega = [.. Enumerable.Range(first, count).Select(index => Math.Tau * step * index)];
        Power = new double[count][];
        MiddlePower = taper.IsPeriodic ? Power : new double[count][];
        int most = (int)
            Math.Clamp(
                PartShare * (memoryLimit - Bytes(cube, taper, vectors)) / (8.0 * cube.Width * cube.Height),
                1,
                count
            );
        using Owner owner = new();
        amplitudes = owner.Add(new NativeBuffer((long)count * vectors.Count, clear: false));
        for (int done = 0; done < count; done += most)
        {
            FrequencyBand band = new((first + done) * step, (first + Math.Min(count, done + most) - 1) * step)
            {
                Length = taper.Length,
                Taper = taper.InTime,
            };

            // The cube's gaps are the same each time that it is read, and so are the warnings about them.
            RunContext reading = done == 0 ? context : context with { Warning = null };
            using FrequencyPlanes planes = FrequencyPlanes.Of(cube, band, memoryLimit, reading);
            Coverage = planes.Coverage;
            Bins ??= forFit ? taper.NewBins(cube, Coverage, first * step, step, count) : null;
            context.ForEach(
                "Transforming the cube",
                planes.Count,
                () => new float[taper.IsPeriodic ? 0 : 2 * cube.Width * cube.Height],
                (i, middle) => Store(planes, i, done + i, taper, middle)
            );
        }

        owner.Keep();
    }

    public WaveVectorList Vectors { get; }

    /// <summary>Evenly spaced angular frequencies.</summary>
    public double[] Omega { get; }

    /// <summary>[frequency][length]: the squared amplitudes, summed over the wave vectors of one length.</summary>
    public double[][] Power { get; }

    /// <summary>
    /// The same for the product of the cube's amplitudes with those of its <see cref="CubeTaper.Middle"/>. It gives the
    /// mean cross-covariance of the pixels that no edge spoils.
    /// </summary>
    public double[][] MiddlePower { get; }

    public CubeCoverage Coverage { get; } = null!;

    /// <summary>The power as the fit of a spectrum takes it.</summary>
    public PowerBins? Bins { get; }

    /// <summary>The amplitudes, both kinds of power, and room for the filters' gains.</summary>
    public static double Bytes(DopplerCube cube, CubeTaper taper, WaveVectorList vectors) =>
        8.0 * Band(cube, taper).Count * (vectors.Count + 3 * vectors.Lengths.Length);

    /// <summary>The real and imaginary parts of every wave vector, at one frequency.</summary>
    public Span<Vector2> At(int frequency) =>
        new((Vector2*)amplitudes.Pointer + (long)frequency * Vectors.Count, Vectors.Count);

    public void Dispose() => amplitudes.Dispose();

    private static (double Step, int First, int Count) Band(DopplerCube cube, CubeTaper taper)
    {
        double step = 1 / (taper.Length * cube.Cadence);
        int first = (int)Math.Ceiling(1e-3 * WaveSpectrum.BandStart / step);
        return (step, first, Math.Min((int)(1e-3 * WaveSpectrum.BandEnd / step), taper.Length / 2) - first + 1);
    }

    [MethodImpl(Simd.Hot)]
    private void Store(FrequencyPlanes planes, int index, int frequency, CubeTaper taper, Span<float> middle)
    {
        Span<float> re = new(planes.Real(index), Vectors.Width * Vectors.Height),
            im = new(planes.Imaginary(index), re.Length);
        taper.Apply(re);
        taper.Apply(im);
        Span<float> middleRe = middle[..(middle.Length / 2)],
            middleIm = middle[(middle.Length / 2)..];
        if (!taper.IsPeriodic)
        {
            taper.CopyMiddle(re, middleRe);
            taper.CopyMiddle(im, middleIm);
            Fft.Forward(middleRe, middleIm, Vectors.Height, Vectors.Width);
        }

        Fft.Forward(re, im, Vectors.Height, Vectors.Width);
        Bins?.Add(frequency, re, im);

        Span<Vector2> kept = At(frequency);
        (int[] places, int[] lengthOf) = (Vectors.Places, Vectors.LengthOf);
        double[] power = Power[frequency] = new double[Vectors.Lengths.Length];
        for (int i = 0; i < places.Length; i++)
        {
            (float real, float imaginary) = (re[places[i]], im[places[i]]);
            kept[i] = new(real, imaginary);
            power[lengthOf[i]] += (double)real * real + (double)imaginary * imaginary;
        }

        if (!taper.IsPeriodic)
        {
            power = MiddlePower[frequency] = new double[power.Length];
            for (int i = 0; i < places.Length; i++)
            {
                power[lengthOf[i]] += (double)kept[i].X * middleRe[places[i]] + (double)kept[i].Y * middleIm[places[i]];
            }
        }
    }
}
