using MathNet.Numerics.Interpolation;

namespace Sola.Forward;

/// <summary>
/// The profiles in depth of a cell that conserves mass. The mass that flows out above a depth is what rises through it,
/// and a return flow takes all of it back.
/// </summary>
internal sealed class Overturning
{
    private readonly Func<double, double> outflow,
        inflow;
    private readonly SolarModel model;
    private readonly double bottom,
        balance;
    private readonly CubicSpline flux;

    /// <param name="outflow">A function of the depth in Mm.</param>
    /// <param name="inflow">The shape of the return flow.</param>
    /// <param name="bottom">Nothing moves below this depth.</param>
    /// <param name="model">Gives the density.</param>
    public Overturning(Func<double, double> outflow, Func<double, double> inflow, double bottom, SolarModel model)
    {
        (this.outflow, this.inflow, this.bottom, this.model) = (outflow, inflow, bottom, model);
        double top = -model.Top;
        double[] depths =
        [
            .. Enumerable.Range(0, 2001).Select(i => Math.Min(bottom, top + (bottom - top) * Math.Pow(i / 2000.0, 2))),
        ];
        CubicSpline Flux(Func<double, double> flow) =>
            CubicSpline.InterpolateNaturalSorted(depths, [.. depths.Select(d => model.Density(-d) * flow(d))]);
        balance = Flux(outflow).Integrate(bottom) / Flux(inflow).Integrate(bottom);
        flux = Flux(Horizontal);
    }

    public static Func<double, double> Bump(double centre, double width) =>
        depth => Math.Exp(-Math.Pow((depth - centre) / width, 2));

    /// <summary>The factor on a horizontal pattern of flow.</summary>
    public double Horizontal(double depth) => IsInside(depth) ? outflow(depth) - balance * inflow(depth) : 0;

    /// <summary>The factor on that pattern's divergence that gives vz, in Mm.</summary>
    public double Vertical(double depth) => IsInside(depth) ? flux.Integrate(depth) / model.Density(-depth) : 0;

    private bool IsInside(double depth) => depth >= -model.Top && depth <= bottom;
}
