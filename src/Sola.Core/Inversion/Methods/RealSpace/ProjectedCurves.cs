namespace Sola.Inversion;

/// <summary>
/// Every target's L-curve from a few factorisations, where a search by solving in full would take dozens.
/// </summary>
internal sealed class ProjectedCurves((ProjectedCurve Curve, double Scale)[] curves, RunContext context)
    : ITradeOffCurves
{
    /// <summary>
    /// The powers of ten, times the curve's scale, at which the matrix is factorised. They span what
    /// <see cref="MuSearch"/> scans.
    /// </summary>
    public static readonly int[] Powers = [6, 2, -2, -6, -10];

    public IReadOnlyList<double> Scales { get; } = [.. curves.Select(each => each.Scale)];

    public bool HoldAtTheEnds => true;

    /// <summary>For the misfit, whose factorisations serve a whole group of targets.</summary>
    public static ProjectedCurves Trace(WavePlan plan, Overlaps overlaps, DenseSystem system, RunContext context)
    {
        Problem problem = plan.Problem;
        double Trace(LagMatrix matrix) => Enumerable.Range(0, overlaps.Sigmas.Length).Sum(a => matrix.Diagonal(a));
        var scales = new double[problem.Targets.Count];
        var curves = new ProjectedCurve[scales.Length];
        foreach ((int group, int[] targets) in plan.Groups.Index())
        {
            double ratio = Trace(overlaps.Kernels[group]) / Trace(overlaps.Noise),
                scale = ratio > 0 && double.IsFinite(ratio) ? ratio : 1;
            foreach (int target in targets)
            {
                scales[target] = scale;
                curves[target] = new(
                    system,
                    overlaps.Kernels[group].Multiply,
                    overlaps.Noise,
                    overlaps.Targets[target],
                    system.Integrals(problem.Quantities[target], problem.Kernels.PixelSize),
                    problem.TargetPower(target)
                );
            }

            RunContext inner = context with
            {
                Progress = null,
                Threads = Math.Max(1, context.Threads / targets.Length),
            };
            foreach (int power in Powers)
            {
                system.Factor(group, scale * Math.Pow(10, power));
                context.ForEach("Tracing the L-curves", targets.Length, i => curves[targets[i]].Extend(inner));
            }
        }

        return new([.. curves.Zip(scales)], context);
    }

    public static double BytesPerTarget(ShiftGrid grid) => ProjectedCurve.Bytes(grid, Powers.Length);

    public CurvePoint[][] Evaluate(double[][] mu)
    {
        CurvePoint[][] points = [.. mu.Select(_ => new CurvePoint[curves.Length])];
        context.ForEach("Seeking mu", mu.Length * curves.Length, index =>
        {
            (int point, int target) = Math.DivRem(index, curves.Length);
            points[point][target] = curves[target].Curve.At(mu[point][target]);
        });
        return points;
    }
}
