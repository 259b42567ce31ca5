using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>
/// How much of its usual data each pixel has, by the multichannel method's compact weights. LSQR's own are periodic,
/// and most of their Σ|w| is a faint ripple all over the grid, by which even the middle of a sunspot would be covered.
/// </summary>
internal static class LsqrCoverage
{
    private const string Step = "Measuring the coverage";

    public static PlaneSource[] Of(
        Problem problem,
        double mu,
        Gaps gaps,
        MapGrid grid,
        bool periodic,
        RunContext context
    )
    {
        if (gaps.IsEmpty)
        {
            return MapCoverage.Whole(problem.Targets.Count, grid.Height, grid.Width);
        }

        using RunContext.StageTimer timer = context.Stage(Step);
        PlaneSource[] weights = CompactWeights(problem, mu, context with { Warning = null, Verbose = null });
        double[][] magnitudes = [.. weights.Select(each => new double[each.Area])];
        context.ForEach(Step, weights.Length, target =>
        {
            using PlaneReader reader = weights[target].Open();
            var plane = new double[weights[target].Area];
            for (int a = 0; a < weights[target].Count; a++)
            {
                RunContext.Checkpoint();
                reader.Read(a, plane);
                Vectors.AddMagnitudes(magnitudes[target], plane);
            }
        });
        ComputedPlanes shape = new(gaps.Missing.Length, grid.Height, grid.Width, (_, plane) => plane.Clear());
        return MapCoverage.Of(
            new Correlation(Step, shape, weights, periodic),
            [.. gaps.Missing.Select(plane => plane.HasAnySet() ? plane : null)],
            magnitudes,
            context
        );
    }

    private static PlaneSource[] CompactWeights(Problem periodic, double mu, RunContext quiet)
    {
        InversionSettings settings = periodic.Settings with { GridSize = null };
        Problem compact = new(periodic.Kernels, periodic.Noise, periodic.Targets, settings, quiet);
        return [.. Solver.InvertAll(compact, TradeOff.FromMu(mu), quiet).Select(inversion => inversion.Support())];
    }
}
