using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Observed.Waves;

/// <summary>
/// A uniform flow U, such as a wrong tracking rate gives, moves every ridge by k·U. Travel times are linear only in a
/// small one, so a large one is taken out of the waves, and the measurer adds its times afterwards.
/// </summary>
internal static unsafe class CubeDrift
{
    /// <summary>In m/s. Below it the times are linear to about 2 %.</summary>
    private const float Slowest = 150;

    /// <summary>In m/s: the Sun's equator turns at 2,000. A ridge's match is about two steps wide.</summary>
    private const int Fastest = 3000,
        SearchStep = 150;

    /// <summary>In rad/Mm and Hz: where ridges stand out, and bins that are finer than a line.</summary>
    private const double LowestWavenumber = 0.3,
        HighestWavenumber = 1.3,
        LowestFrequency = 2e-3,
        HighestFrequency = 4.8e-3,
        WidestBin = 25e-6,
        RidgeSpacing = 5e-4;

    private const int Pairs = 1000,
        Columns = 32;

    /// <summary>
    /// Moves the waves to the frame of the flow, as it lies at the middle time. Zero if there is no need.
    /// </summary>
    public static Vector2 Remove(CubeWaves waves, RunContext context)
    {
        Vector2 drift = Find(waves, context);
        if (drift.Length() < Slowest)
        {
            return default;
        }

        context.Tell($"Took out a drift of ({drift.X:F0}, {drift.Y:F0}) m/s.");
        int count = waves.Omega.Length,
            margin = Math.Min(
                count,
                8 + (int)(1e-6 * drift.Length() * waves.Vectors.Highest / (Math.Tau * waves.Step))
            ),
            length = Fft.FastSize(count + 2 * margin);
        context.ForEach(
            "Taking out the drift",
            (waves.Vectors.Slots + Columns - 1) / Columns,
            () => (Re: new float[length * Columns], Im: new float[length * Columns]),
            (part, series) => Shift(waves, part * Columns, drift, margin, series.Re, series.Im)
        );
        return drift;
    }

    /// <summary>The spectra of k and −k are alike, but 2 k·U apart. No model of the ridges is needed.</summary>
    private static Vector2 Find(CubeWaves waves, RunContext context)
    {
        (int[] slots, double[][] power) = waves.Sample(LowestWavenumber, HighestWavenumber, Pairs, context);
        int merged = Math.Max(1, (int)(WidestBin / waves.Step)),
            first = waves.Omega.Count(omega => omega < Math.Tau * LowestFrequency),
            bins = (waves.Omega.Count(omega => omega < Math.Tau * HighestFrequency) - first) / merged;
        double binsPerSpeed = 2e-6 / (Math.Tau * waves.Step * merged);
        int lags = 3 + (int)(1.6 * Fastest * HighestWavenumber * binsPerSpeed),
            half = Math.Max(1, (int)(RidgeSpacing / 2 / (waves.Step * merged)));
        var pairs = new (Vector2 Lag, double[] Matches)[slots.Length / 2];
        context.ForEach("", pairs.Length, i =>
        {
            double[] ahead = Ridges(power[2 * i].AsSpan(first, bins * merged), merged, half),
                behind = Ridges(power[2 * i + 1].AsSpan(first, bins * merged), merged, half),
                matches = new double[2 * lags + 1];
            for (int lag = 0; lag < Math.Min(lags, bins); lag++)
            {
                matches[lags + lag] = Vectors.Dot(ahead.AsSpan(lag), behind.AsSpan(..^lag));
                matches[lags - lag] = Vectors.Dot(ahead.AsSpan(..^lag), behind.AsSpan(lag));
            }

            Vector2 k = new(waves.Vectors.X[slots[2 * i]], waves.Vectors.Y[slots[2 * i]]);
            pairs[i] = ((float)binsPerSpeed * k, matches);
        });

        (Vector2 best, double most) = (default, Match(pairs, default));
        for ((float step, int reach) = (SearchStep, Fastest / SearchStep); step > 2; (step, reach) = (step / 2, 1))
        {
            Vector2 centre = best;
            for (int i = 0, side = 2 * reach + 1; i < side * side; i++)
            {
                Vector2 trial = centre + step * new Vector2(i % side - reach, i / side - reach);
                if (trial.Length() <= Fastest && Match(pairs, trial) is double match && match > most)
                {
                    (best, most) = (trial, match);
                }
            }
        }

        // Unrelated spectra match to about 2 / √bins each.
        return most > 12 * Math.Sqrt((double)pairs.Length / bins) ? best : default;
    }

    /// <summary>
    /// The mean amplitude over a line, less that between the neighbouring ridges, with a norm of one.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static double[] Ridges(ReadOnlySpan<double> power, int merged, int half)
    {
        int bins = power.Length / merged;
        double[] sums = new double[bins + 1],
            peaks = new double[bins],
            ridges = new double[bins];
        for (int i = 0; i < bins; i++)
        {
            sums[i + 1] = sums[i] + Math.Sqrt(Vectors.Total(power.Slice(i * merged, merged)));
        }

        double Mean(int i, int reach) =>
            (sums[Math.Min(bins, i + reach + 1)] - sums[Math.Max(0, i - reach)])
            / (Math.Min(bins, i + reach + 1) - Math.Max(0, i - reach));
        for (int i = 0; i < bins; i++)
        {
            peaks[i] = Mean(i, half / 4) - Mean(i, half);
        }

        Vectors.AddMultiple(ridges, 1 / Math.Sqrt(Vectors.Dot(peaks, peaks) + double.Epsilon), peaks);
        return ridges;
    }

    /// <summary>Each pair's match at its own lag, by Catmull and Rom's cubic.</summary>
    [MethodImpl(Simd.Hot)]
    private static double Match((Vector2 Lag, double[] Matches)[] pairs, Vector2 drift)
    {
        double sum = 0;
        foreach ((Vector2 lag, double[] matches) in pairs)
        {
            double place = matches.Length / 2 + lag.X * drift.X + lag.Y * drift.Y;
            int i = (int)place;
            (double t, double a, double b) = (place - i, matches[i - 1], matches[i]);
            (double c, double d) = (matches[i + 1], matches[i + 2]);
            sum += b + t / 2 * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
        }

        return sum;
    }

    /// <summary>Takes some slots back to time, moves each frame against the drift, and returns them.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Shift(CubeWaves waves, int firstSlot, Vector2 drift, int margin, float[] re, float[] im)
    {
        (int count, int length, int lanes) = (waves.Omega.Length, re.Length / Columns, WaveVectorList.Lanes);
        int columns = Math.Min(Columns, waves.Vectors.Slots - firstSlot);
        Array.Clear(re);
        Array.Clear(im);
        for (int n = -margin; n < count + margin; n++)
        {
            // What moves into the band is the mirror image of its ends, which hold only background.
            int within = Math.Max(-1 - n, Math.Min(n, 2 * count - 1 - n)),
                row = Planes.Wrap(n, length) * Columns;
            for (int column = 0; column < columns; column += Vector<float>.Count)
            {
                float* wave = waves.At(within) + WaveVectorList.Place(firstSlot + column);
                Vector.Load(wave).CopyTo(re, row + column);
                (Vector.Load(wave + lanes) * (within == n ? 1 : -1)).CopyTo(im, row + column);
            }
        }

        Fft.Forward<float>(re, im, Lines.Columns(length, Columns));
        for (int column = 0; column < columns; column += Vector<float>.Count)
        {
            Vector<float> rate =
                1e-6f * drift.X * new Vector<float>(waves.Vectors.X, firstSlot + column)
                + 1e-6f * drift.Y * new Vector<float>(waves.Vectors.Y, firstSlot + column);
            (Vector<float> turnSin, Vector<float> turnCos) = Vector.SinCos(rate * (float)(1 / (waves.Step * length)));
            (Vector<float> sin, Vector<float> cos) = Vector.SinCos(
                rate * (float)((1 - waves.Cube.Frames) * waves.Cube.Cadence / 2)
            );
            for (int i = column; i < re.Length; i += Columns)
            {
                Vector<float> real = new Vector<float>(re, i) / length,
                    imaginary = new Vector<float>(im, i) / length;
                (real * cos - imaginary * sin).CopyTo(re, i);
                (real * sin + imaginary * cos).CopyTo(im, i);
                (cos, sin) = (cos * turnCos - sin * turnSin, cos * turnSin + sin * turnCos);
            }
        }

        Fft.Inverse<float>(re, im, Lines.Columns(length, Columns));
        for (int n = 0; n < count; n++)
        {
            for (int column = 0; column < columns; column += Vector<float>.Count)
            {
                float* wave = waves.At(n) + WaveVectorList.Place(firstSlot + column);
                new Vector<float>(re, n * Columns + column).Store(wave);
                new Vector<float>(im, n * Columns + column).Store(wave + lanes);
            }
        }
    }
}
