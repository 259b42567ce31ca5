namespace Sola.Inversion;

/// <summary>The search at a given μ.</summary>
internal sealed unsafe class ConjugateGradients : Descent
{
    public const int Vectors = 6;

    private readonly nint right;
    private double cost,
        lastSlope;

    public ConjugateGradients(TargetEquations equations, double mu, Precision precision, double* room, int length)
        : base(equations, mu, precision, room, length)
    {
        (right, cost) = (LongVector.Address(equations.Right), equations.Power);
        Values(right).CopyTo(Values(Residual));
    }

    private nint Path => Address(4);

    private nint PathProduct => Address(5);

    protected override void Start()
    {
        Combine(Weights, 0, 1, Direction);
        Combine(Residual, 1, -1, Product);
        cost -= Dot(Weights, right) + Dot(Weights, Residual);
    }

    protected override void Descend()
    {
        double slope = Dot(Residual, Direction),
            kept = lastSlope > 0 ? slope / lastSlope : 0;
        Combine(Path, kept, 1, Direction);
        Combine(PathProduct, kept, 1, Product);
        double curvature = Dot(Path, PathProduct),
            along = Dot(Residual, Path);
        double length = slope > 0 && curvature > 0 ? along / curvature : 0;
        Combine(Weights, 1, length, Path);
        Combine(Residual, 1, -length, PathProduct);
        (cost, lastSlope) = (cost - length * along, slope);
        Gained(length * along, cost, Math.Max(0, cost - Equations.Power + 2 * Dot(Weights, right)));
    }
}
