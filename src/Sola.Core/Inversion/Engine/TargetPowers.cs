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

    public static double[] Of(Problem problem)
    {
        (int n, double pixel) = (problem.GridSize, problem.Kernels.PixelSize);
        var powers = new double[problem.Targets.Count];
        foreach (var alike in Enumerable.Range(0, powers.Length).GroupBy(target => problem.Targets[target].Fwhm))
        {
            int[] targets = [.. alike];
            double across = Math.Pow(pixel * TargetPlanes.Line(alike.Key, n, pixel).Sum(g => g * g), 2);
            double[]? projected = problem.Continuity is null ? null : Projected(problem, targets, alike.Key);
            foreach ((int column, int target) in targets.Index())
            {
                powers[target] = projected?[column] ?? problem.ProfilePower(target) * across;
            }
        }

        return powers;
    }

    /// <summary>Of ΠT, by Parseval's theorem, for targets of one width.</summary>
    private static double[] Projected(Problem problem, int[] targets, double? fwhm)
    {
        int n = problem.GridSize;
        double[] line = LineSpectrum(fwhm, n, problem.Kernels.PixelSize),
            powers = new double[targets.Length];
        using Arena arena = new();
        ComplexMatrix profiles = problem.Profiles(targets, arena);

        // The power is the same at (x, y) and (x, −y).
        foreach (WaveVector wave in WaveVectors.HalfPlane(n).Where(wave => wave.Y >= 0))
        {
            double amplitude = line[wave.X] * line[wave.Y];
            if (Math.Abs(amplitude) < Negligible * line[0] * line[0])
            {
                continue;
            }

            using Arena.Mark scope = arena.Scope();
            ComplexMatrix flows = arena.Copy(profiles);
            problem.Continuity!.Project(flows, wave, n, arena);
            double* squares = Elementwise.ColumnDots(flows, flows, arena);
            int copies = (2 * wave.X % n == 0 ? 1 : 2) * (2 * wave.Y % n == 0 ? 1 : 2);
            for (int column = 0; column < powers.Length; column++)
            {
                powers[column] += copies * Math.Pow(amplitude / n, 2) * squares[column];
            }
        }

        return powers;
    }
}
