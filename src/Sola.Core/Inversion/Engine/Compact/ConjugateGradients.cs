namespace Sola.Inversion;

/// <summary>The search at a given μ.</summary>
internal sealed class ConjugateGradients : Descent
{
    public const int Vectors = 6;

    /// <summary>
    /// A guess that gains this share of the cost is taken whole. That can raise the cost at first, but what is then
    /// left to mend lies where the preconditioner is good.
    /// </summary>
    private const double Convincing = 0.2;

    private double cost,
        lastSlope,
        lastCurvature;

    public ConjugateGradients(TargetEquations equations, double mu, Precision precision, WeightVector room)
        : base(equations, mu, precision, room)
    {
        cost = equations.Power;
        Residual.CopyFrom(equations.Right);
    }

    public override WeightVector Constrained => Weights;

    private WeightVector Path => Weights.After(4);

    private WeightVector PathProduct => Weights.After(5);

    protected override void Start()
    {
        Weights.CopyFrom(Direction);
        Residual.Combine(1, -1, Product);
        cost -= Weights.Dot(Equations.Right) + Weights.Dot(Residual);
    }

    protected override void Descend()
    {
        // A guess is no gradient, so it is made conjugate to the last step by itself, and the sequence starts anew.
        double slope = IsGuessing ? 0 : Residual.Dot(Direction),
            kept = lastSlope > 0 ? slope / lastSlope : 0;
        if (IsGuessing && lastCurvature > 0)
        {
            kept = -Direction.Dot(PathProduct) / lastCurvature;
        }

        Path.Combine(kept, 1, Direction);
        PathProduct.Combine(kept, 1, Product);
        double curvature = Path.Dot(PathProduct),
            along = Residual.Dot(Path);
        double length = (IsGuessing || slope > 0) && curvature > 0 ? along / curvature : 0;
        if (IsGuessing)
        {
            // One that gains next to nothing would only widen the weights.
            length =
                length * along > Convincing * cost ? 1
                : length * along > Enough(cost, Energy()) ? length
                : 0;
        }

        double gain = length * (2 * along - length * curvature);
        Weights.Combine(1, length, Path);
        Residual.Combine(1, -length, PathProduct);
        (cost, lastSlope, lastCurvature) = (cost - gain, slope, curvature);
        Gained(gain, cost, Energy());
    }

    private double Energy() => Math.Max(0, cost - Equations.Power + 2 * Weights.Dot(Equations.Right));
}
