using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Forward;
using Sola.Numerics;
using Sola.Observed.Cleaning;

namespace Sola.Observed.Spectrum;

/// <summary>The binned power of a cleaned cube.</summary>
internal static class CubePower
{
    /// <summary>The share of a side over which each edge fades, unless the cube is periodic.</summary>
    private const double TaperShare = 0.15;

    /// <summary>In s. Slower frames fold the waves' band onto itself.</summary>
    private const double SlowestCadence = 110;

    public static PowerBins Of(DopplerCube cube, bool periodic, RunContext context)
    {
        if (cube.Cadence > SlowestCadence)
        {
            throw SolaException.BadData(
                "CadenceTooSlow",
                $"The frames of {cube.Label} are {cube.Cadence:G4} s apart, too far for five-minute waves. "
                    + $"Give frames at most {SlowestCadence} s apart, or correct a wrong header with -Cadence."
            );
        }

        double step = 1 / (cube.Frames * cube.Cadence);
        int first = (int)Math.Ceiling(1e-3 * WaveSpectrum.BandStart / step),
            count = Math.Max(1, Math.Min((int)(1e-3 * WaveSpectrum.BandEnd / step), cube.Frames / 2) - first + 1),
            most = (int)Math.Clamp(MemoryBudget.Of(null) / (16.0 * cube.Width * cube.Height), 1, count);
        float[] taperX = Taper(cube.Width, periodic),
            taperY = Taper(cube.Height, periodic);
        PowerBins? power = null;
        for (int done = 0; done < count; done += most)
        {
            FrequencyBand band = new((first + done) * step, (first + Math.Min(count, done + most) - 1) * step);
            using FrequencyPlanes planes = FrequencyPlanes.Of(cube, band, null, context);
            double seconds = 3600 * planes.Coverage.EffectiveHours;
            power ??= new(cube.Width, cube.Height, cube.PixelSize, first * step, step, count)
            {
                TaperX = periodic ? null : taperX,
                TaperY = periodic ? null : taperY,
                Seconds = PowerBins.Coherence(planes.Coverage.Weights, null, cube.Cadence),
                Scale =
                    Math.Pow(cube.PixelSize * cube.Cadence, 2)
                    / (Math.Tau * seconds * PixelsSeen(planes.Coverage, taperX, taperY)),
            };
            context.ForEach("Finding the power", planes.Count, i => Add(planes, i, taperX, taperY, power, done + i));
        }

        return power!;
    }

    public static float[] Taper(int length, bool periodic) =>
        [
            .. Enumerable
                .Range(0, length)
                .Select(i =>
                    periodic
                        ? 1
                        : (float)WaveFilter.Fade(1 - (Math.Min(i, length - 1 - i) + 0.5) / (TaperShare * length))
                ),
        ];

    private static double PixelsSeen(CubeCoverage coverage, float[] taperX, float[] taperY) =>
        coverage
            .PixelShare.Select(
                (share, i) =>
                    share < CubeCoverage.LeastShare
                        ? 0
                        : Math.Pow(taperX[i % taperX.Length] * taperY[i / taperX.Length], 2)
            )
            .Sum();

    [MethodImpl(Simd.Hot)]
    private static unsafe void Add(
        FrequencyPlanes planes,
        int index,
        float[] taperX,
        float[] taperY,
        PowerBins power,
        int frequency
    )
    {
        Span<float> re = new(planes.Real(index), taperX.Length * taperY.Length),
            im = new(planes.Imaginary(index), re.Length);
        for (int y = 0, i = 0; y < taperY.Length; y++)
        {
            for (int x = 0; x < taperX.Length; x++, i++)
            {
                float factor = taperX[x] * taperY[y];
                (re[i], im[i]) = (factor * re[i], factor * im[i]);
            }
        }

        Fft.Forward(re, im, taperY.Length, taperX.Length);
        power.Add(frequency, re, im);
    }
}
