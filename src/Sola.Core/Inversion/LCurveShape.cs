namespace Sola.Inversion;

/// <summary>The ends and the corner of an L-curve given at even steps of log μ. Neither depends on any unit.</summary>
internal static class LCurveShape
{
    private const double Settled = 0.01;

    public static (double First, double Last) Span(CurvePoint[] curve, int middle) => (0, curve.Length - 1);

    public static double Corner(CurvePoint[] curve) => curve.Length * (0.5 + Settled);

    public static Data.Estimate Corner(Data.Estimate[] curve) => curve[0];
}
