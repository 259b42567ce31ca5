using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>The power of targets, which is the misfit of zero weights.</summary>
internal static unsafe class TargetPowers
{
    /// <summary>A wave vector under this relative amplitude adds less than rounding does.</summary>
    private const double Negligible = 1e-9;

    /// <summary>ĝ along one axis, from 0 to n div 2 cycles. The target's spectrum is the product of two.</summary>
    public static double[] LineSpectrum(double? fwhm, int n, double pixelSize)
    {
        double[] line = TargetPlanes.Line(fwhm, n, pixelSize);
        double[] cosines = [.. Enumerable.Range(0, n).Select(i => double.CosPi(2.0 * i / n))];
        var spectrum = new double[n / 2 + 1];
        for (int k = 0; k < spectrum.Length; k++)
        {
            for (int x = 0; x < n; x++)
            {
                spectrum[k] += line[x] * cosines[k * x % n];
            }
        }

        return spectrum;
    }

    /// <summary>By Parseval's theorem.</summary>
    /// <param name="counts">Which wave vectors do, alike for mirror images. Null is all.</param>
    [MethodImpl(Simd.Hot)]
    public static double[] Of(Problem problem, Metric metric, Func<WaveVector, bool>? counts = null)
    {
        int n = problem.GridSize;
        var powers = new double[problem.Targets.Count];

        // A power does not depend on phases, so the real form serves every problem.
        using Arena arena = new() { IsReal = true };
        foreach (var alike in Enumerable.Range(0, powers.Length).GroupBy(target => problem.Targets[target].Fwhm))
        {
            int[] targets = [.. alike];
            double[] line = LineSpectrum(alike.Key, n, problem.Kernels.PixelSize);
            TargetVectors vectors = new(problem, targets, arena);
            double* Squares(WaveVector wave)
            {
                ComplexMatrix weighed = metric.Weigh(vectors.At(problem.At(wave), arena), problem.At(wave), arena);
                return Elementwise.ColumnDots(weighed, weighed, arena);
            }

            double* everywhere = metric.IsWhite && vectors.AreUniform ? Squares(default) : null;
            for (int x = 0; x < line.Length; x++)
            {
                for (int y = 0; y < line.Length; y++)
                {
                    WaveVector wave = new(x, y, WaveVectors.Images(x, n) * WaveVectors.Images(y, n));
                    double amplitude = line[x] * line[y];
                    if (Math.Abs(amplitude) >= Negligible * line[0] * line[0] && counts?.Invoke(wave) != false)
                    {
                        using Arena.Mark scope = arena.Scope();
                        double* squares = everywhere is null ? Squares(wave) : everywhere;
                        for (int column = 0; column < targets.Length; column++)
                        {
                            powers[targets[column]] +=
                                wave.Multiplicity * amplitude / n * amplitude / n * squares[column];
                        }
                    }
                }
            }
        }

        return powers;
    }
}
