using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// Iterative refinement of one target's weights. The dense matrix is rounded by a share of the strongest wave vector's
/// power, which can swamp the weakest. Residuals taken at each wave vector are rounded by a share of its own.
/// </summary>
internal sealed class Refinement(WavePlan plan, ShiftGrid grid, Overlaps overlaps, DenseSystem system) : IDisposable
{
    private const int Passes = 2;

    private readonly int count = grid.Measurements;
    private readonly HalfPlaneTransform transform = new(plan);
    private readonly NativeBuffer spectra = new(2L * grid.Measurements * plan.Waves.Length, clear: false);

    /// <summary>
    /// Improves <paramref name="w"/> in place, with the system's present factor, which is for this group and μ.
    /// </summary>
    public void Improve(double[] w, int group, int target, double mu)
    {
        double[] last = w;
        for (int pass = 0; pass < Passes; pass++)
        {
            double[] correction = system.Solve(Residual(w, group, target, mu));

            // On a matrix that is all but singular the corrections would grow.
            if (!(Vectors.Dot(correction, correction) < Vectors.Dot(last, last) / 100))
            {
                return;
            }

            Vectors.AddMultiple(w, 1, last = correction);
        }
    }

    public void Dispose() => spectra.Dispose();

    private double[] Residual(double[] w, int group, int target, double mu)
    {
        double[] weights = overlaps.ToWeights(w);
        for (int a = 0; a < count; a++)
        {
            RunContext.Checkpoint();
            grid.Place(weights, a, 0, transform.Plane);
            transform.Forward(spectra, a, count);
        }

        overlaps.SubtractFromTarget(group, target, mu, spectra);

        // The constraints' part is uniform and stays large, so it comes out at k = 0, before a transform can spread its
        // rounding.
        double[] whole = OnShifts();
        foreach (double[] condition in system.Conditions)
        {
            double multiplier = Vectors.Dot(condition, whole) * grid.GridSize * grid.GridSize;
            for (int a = 0; a < count; a++)
            {
                HalfPlaneTransform.Slot(spectra, 0, count)[a] -=
                    multiplier * condition[a * grid.Area] * overlaps.Sigmas[a];
            }
        }

        return system.Conditions.Length == 0 ? whole : OnShifts();
    }

    private double[] OnShifts()
    {
        var values = new double[grid.Unknowns];
        for (int a = 0; a < count; a++)
        {
            RunContext.Checkpoint();
            grid.Cut(
                transform.Inverse(spectra, a, count),
                grid.Side,
                1 / overlaps.Sigmas[a],
                values.AsSpan(a * grid.Area)
            );
        }

        return values;
    }
}
