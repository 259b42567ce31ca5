using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Observed.Waves;

/// <summary>
/// How the ridges' power varies with direction, as foreshortening or astigmatism makes it. Its logarithm is fitted by
/// the harmonics 2θ, 4θ and 6θ, each times a parabola in k.
/// </summary>
internal sealed class Anisotropy
{
    private const int Harmonics = 6,
        Powers = 3,
        Terms = Harmonics * Powers,
        Rounds = 8;

    /// <summary>In rad/Mm. Each wave vector is compared with the mean of a ring so wide.</summary>
    private const double RingWidth = 0.06;

    /// <summary>Of the logarithm. Fainter directions hold too little but noise to be raised further.</summary>
    private const double Greatest = 2;

    private readonly double[] coefficients = new double[Terms];

    /// <summary>The recurrence of the parabolas that are orthogonal under the samples' weights.</summary>
    private readonly double centre,
        skew,
        variance;

    [MethodImpl(Simd.Hot)]
    public Anisotropy(Sample[] samples)
    {
        double[] k = Array.ConvertAll(samples, sample => double.Hypot(sample.X, sample.Y));
        int[] rings = Array.ConvertAll(k, length => (int)(length / RingWidth));
        double[] ridges = Array.ConvertAll(samples, sample => sample.Total - Math.Min(sample.Background, sample.Total)),
            mean = RingMeans(rings, ridges),
            total = RingMeans(rings, Array.ConvertAll(samples, sample => sample.Total));

        // Rings count for less where they are faint, or mostly background.
        double faint = 0.1 * mean.DefaultIfEmpty().Max();
        double[] weights =
        [
            .. mean.Zip(total, (own, all) => own > 0 ? own / (own + faint) * Math.Pow(own / all, 2) : 0),
        ];
        double weight = Vectors.Total(weights);
        if (!(weight > Terms))
        {
            return;
        }

        centre = Vectors.Dot(weights, k) / weight;
        variance = weights.Zip(k, (w, length) => w * Math.Pow(length - centre, 2)).Sum() / weight;
        skew = weights.Zip(k, (w, length) => w * Math.Pow(length - centre, 3)).Sum() / weight / variance;
        double[] terms = new double[samples.Length * Terms],
            norms = new double[Terms],
            model = new double[samples.Length],
            evened = new double[samples.Length];
        for (int i = 0; i < samples.Length; i++)
        {
            Fill(samples[i].X, samples[i].Y, terms.AsSpan(i * Terms, Terms));
            for (int term = 0; term < Terms; term++)
            {
                norms[term] += weights[i] * terms[i * Terms + term] * terms[i * Terms + term];
            }
        }

        // The terms are nearly orthogonal, so each takes its own step of Fisher's scoring.
        (double explained, double scatter) = (0, 0);
        for (int round = 0; round < Rounds; round++)
        {
            explained = 0;
            for (int i = 0; i < samples.Length; i++)
            {
                model[i] = Log(terms.AsSpan(i * Terms, Terms));
                evened[i] = ridges[i] * Math.Exp(-model[i]);
                explained += weights[i] * model[i] * model[i];
            }

            var slopes = new double[Terms];
            (mean, scatter) = (RingMeans(rings, evened), 0);
            for (int i = 0; i < samples.Length; i++)
            {
                double residual = weights[i] > 0 ? Math.Min(evened[i] / mean[i] - 1, 3) : 0;
                Vectors.AddMultiple(slopes, weights[i] * residual, terms.AsSpan(i * Terms, Terms));
                scatter += weights[i] * weights[i] * residual * residual / weight;
            }

            for (int term = 0; term < Terms; term++)
            {
                coefficients[term] += slopes[term] / (norms[term] + 1e-3 * weight * variance * variance);
            }
        }

        Size = Math.Sqrt(explained / weight);
        IsCertain = Size > 0.03 && explained > 4 * Terms * scatter;
    }

    /// <summary>The rms of the logarithm.</summary>
    public double Size { get; }

    /// <summary>It is large enough to matter, and far more than chance would give.</summary>
    public bool IsCertain { get; }

    /// <summary>
    /// For each slot, the factor on an amplitude that raises it to the strongest direction's. That lies across the line
    /// of sight, where the instrument is as sharp as at the disc's centre.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public float[] Factors(WaveVectorList vectors)
    {
        var factors = new float[vectors.Slots];
        Span<double> terms = stackalloc double[Terms];
        (double sin, double cos) = Math.SinCos(Math.Atan2(coefficients[Powers], coefficients[0]) / 2);
        var strongest = new double[vectors.Lengths.Length];
        for (int i = 0; i < strongest.Length; i++)
        {
            Fill(vectors.Lengths[i] * cos, vectors.Lengths[i] * sin, terms);
            strongest[i] = Log(terms);
        }

        for (int slot = 0; slot < factors.Length; slot++)
        {
            if (vectors.Inside[slot] > 0)
            {
                Fill(vectors.X[slot], vectors.Y[slot], terms);
                factors[slot] = (float)Math.Exp((strongest[vectors.LengthOf[slot]] - Log(terms)) / 2);
            }
        }

        return factors;
    }

    /// <summary>For each value, the mean of its ring.</summary>
    [MethodImpl(Simd.Hot)]
    private static double[] RingMeans(int[] rings, double[] values)
    {
        var sums = new (double Sum, int Count)[rings.DefaultIfEmpty().Max() + 1];
        for (int i = 0; i < rings.Length; i++)
        {
            sums[rings[i]] = (sums[rings[i]].Sum + values[i], sums[rings[i]].Count + 1);
        }

        return Array.ConvertAll(rings, ring => sums[ring].Sum / sums[ring].Count);
    }

    private double Log(ReadOnlySpan<double> terms) => Math.Clamp(Vectors.Dot(coefficients, terms), -Greatest, Greatest);

    [MethodImpl(Simd.Hot)]
    private void Fill(double x, double y, Span<double> terms)
    {
        double squared = x * x + y * y,
            line = Math.Sqrt(squared) - centre,
            parabola = line * (line - skew) - variance,
            cos2 = (x * x - y * y) / squared,
            sin2 = 2 * x * y / squared;
        (double cos, double sin) = (cos2, sin2);
        for (int i = 0; i < Terms; i += 2 * Powers)
        {
            (terms[i], terms[i + 1], terms[i + 2]) = (cos, cos * line, cos * parabola);
            (terms[i + 3], terms[i + 4], terms[i + 5]) = (sin, sin * line, sin * parabola);
            (cos, sin) = (cos * cos2 - sin * sin2, cos * sin2 + sin * cos2);
        }
    }

    /// <summary>A wave vector in rad/Mm, its power among the ridges, and how much of that is background.</summary>
    public readonly record struct Sample(double X, double Y, double Total, double Background);
}
