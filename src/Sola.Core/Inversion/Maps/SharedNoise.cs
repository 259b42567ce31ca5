using System.Numerics;
using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>The noise of a sum of maps that were made of the same travel times, from their weights.</summary>
internal static class SharedNoise
{
    private const string Step = "Finding the noise that the maps share";

    /// <summary>NaN where no inversion knows the covariance of all their measurements.</summary>
    /// <param name="terms">Each map's weights, and its factor in the sum times its noise.</param>
    public static MapNoise Of((InversionResult Inversion, double Noise)[] terms) =>
        terms
            .FirstOrDefault(term =>
                term.Inversion.NoiseModel is not null
                && terms.All(other =>
                    other.Inversion.Measurements.All(term.Inversion.Measurements.Contains)
                    && other.Inversion.Names.AreGiven == term.Inversion.Names.AreGiven
                )
            )
            .Inversion
            is InversionResult widest
            ? Host.Run(context => Of(terms, widest, context))
            : MapNoise.Unknown;

    private static MapNoise Of(
        (InversionResult Inversion, double Noise)[] terms,
        InversionResult widest,
        RunContext context
    )
    {
        int n = terms.Max(term => term.Inversion.GridSize),
            count = terms.Length,
            band = terms.Max(term => term.Inversion.Estimate.NoiseCorrelation?.HighestCycles(n) ?? n / 2);
        WaveVector[] waves = [.. WaveVectors.HalfPlane(n).Where(wave => wave.X <= band && Math.Abs(wave.Y) <= band)];
        Complex[][][] weights = [.. terms.Select(term => Spectra(term.Inversion, widest.Names, n, waves, context))];
        double[][] covariances = Covariances(weights, widest.NoiseModel!, n, waves, context);

        // Each map keeps the noise that it states, which follows its own hours. Only the correlations come from here.
        double[] scales =
        [
            .. terms.Select(
                (term, i) => term.Noise == 0 ? 0 : term.Noise / Math.Sqrt(covariances.Sum(wave => wave[i * count + i]))
            ),
        ];
        double[] variances = Array.ConvertAll(covariances, wave =>
            wave.Select((each, at) => each * scales[at / count] * scales[at % count]).Sum()
        );
        return new(
            Math.Max(0, variances.Sum()),
            NoiseCorrelation.Of(n, waves.Select((wave, i) => (wave.X, wave.Y, variances[i])))
        );
    }

    /// <summary>[measurement][wave], in the order of some names.</summary>
    private static Complex[][] Spectra(
        InversionResult inversion,
        MeasurementNames names,
        int n,
        WaveVector[] waves,
        RunContext context
    )
    {
        PlaneSource support = inversion.Support();
        (int side, int kept) = (support.Rows, waves[^1].X + 1);
        var spectra = new Complex[support.Count][];
        context.ForEach(Step, spectra.Length, support.Open, (a, reader) =>
        {
            double[] own = new double[support.Area],
                plane = new double[n * n],
                re = new double[n * kept],
                im = new double[n * kept];
            reader.Read(a, own);
            for (int y = 0, corner = n / 2 - side / 2; y < side; y++)
            {
                Array.Copy(own, y * side, plane, (corner + y) * n + corner, side);
            }

            Fft.RealForward<double>(plane, n, n, re, im, kept);
            spectra[a] =
            [
                .. waves
                    .Select(wave => Planes.Wrap(wave.Y, n) * kept + wave.X)
                    .Select(at => new Complex(re[at], im[at])),
            ];
        });
        Complex[][] ordered = [.. names.Names.Select(_ => new Complex[waves.Length])];
        foreach ((string name, Complex[] spectrum) in inversion.Measurements.Zip(spectra))
        {
            int a = names.Names.ToList().IndexOf(name);
            ordered[a] = [.. ordered[a].Zip(spectrum, Complex.Add)];
        }

        return ordered;
    }

    /// <summary>For each wave vector and its opposite, the covariance of every two maps, at any one scale.</summary>
    private static double[][] Covariances(
        Complex[][][] weights,
        NoiseCovariance noise,
        int n,
        WaveVector[] waves,
        RunContext context
    )
    {
        double[] variances = NoiseSpectra.Variances(noise, context);
        int batch = (int)Math.Clamp(MemoryBudget.Batch / NoiseSpectra.BytesPerWaveVector(noise), 1, waves.Length);
        using NoiseSpectra spectra = new(noise, n, batch);
        var covariances = new double[waves.Length][];
        for (int first = 0; first < waves.Length; first += batch)
        {
            int length = Math.Min(batch, waves.Length - first);
            spectra.Fill(waves.AsSpan(first, length), context, Step);
            context.ForEach(
                Step,
                length,
                () => new Arena(),
                (slot, arena) =>
                {
                    using Arena.Mark scope = arena.Scope();
                    ComplexMatrix matrix = spectra.At(slot, arena),
                        columns = arena.Matrix(variances.Length, weights.Length);
                    NoiseLift.Apply(matrix, variances, arena, out _);
                    Elementwise.MirrorUpper(matrix);
                    Elementwise.Clear(columns);
                    for (int i = 0; i < variances.Length * weights.Length; i++)
                    {
                        (int a, int term) = Math.DivRem(i, weights.Length);
                        columns[a, term] = weights[term][a][first + slot];
                    }

                    ComplexMatrix form = arena.Product(columns.H, arena.Product(matrix, columns));
                    covariances[first + slot] =
                    [
                        .. Enumerable
                            .Range(0, weights.Length * weights.Length)
                            .Select(at =>
                                waves[first + slot].Multiplicity * form[at / weights.Length, at % weights.Length].Real
                            ),
                    ];
                }
            );
        }

        return covariances;
    }
}
