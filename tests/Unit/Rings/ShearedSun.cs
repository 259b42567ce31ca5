using MathNet.Numerics.RootFinding;
using Sola.Forward;

namespace Sola.Tests.Rings;

/// <summary>
/// The built-in model with a flow in it, solved afresh and with no kernel: the equations of motion in the displacement
/// and the pressure are integrated upward, at the frequency that each height sees, until the top is free.
/// </summary>
internal sealed class ShearedSun
{
    private const int Steps = 600;

    private readonly (double Height, double Density, double Stiffness, double Flow)[] levels;

    /// <param name="flow">In m/s, against depth in Mm.</param>
    public ShearedSun(Func<double, double> flow)
    {
        SolarModel sun = SolarModel.BuiltIn;
        double[] ends =
        [
            .. Enumerable.Range(0, Steps).Select(i => sun.Top + 1 - Math.Pow(120, 1 - (double)i / Steps)),
            sun.Top,
        ];
        levels =
        [
            .. from i in Enumerable.Range(0, 2 * Steps + 1)
            let z = (ends[i / 2] + ends[(i + 1) / 2]) / 2
            select (z, sun.Density(z), sun.Density(z) * Math.Pow(sun.SoundSpeed(z) / 1e3, 2), flow(-z) / 1e6),
        ];
    }

    /// <summary>What a ring fit finds, in m/s: from the frequencies of the waves with and against the flow.</summary>
    /// <param name="k">In rad/Mm.</param>
    /// <param name="near">The mode's frequency in mHz, within a percent.</param>
    public double Velocity(double k, double near) => 1e6 * (Resonance(k, near) - Resonance(-k, near)) / (2 * k);

    private double Resonance(double k, double near) =>
        Math.Tau / 1e3 * Brent.FindRoot(mHz => TopPressure(k, Math.Tau * mHz / 1e3), 0.98 * near, 1.02 * near, 1e-10);

    /// <summary>From −1 to 1, as a share of the weight of the layer that the top lifts.</summary>
    private double TopPressure(double k, double omega)
    {
        double gravity = SolarModel.BuiltIn.Gravity / 1e6;
        Motion Slope(int level, Motion at)
        {
            (_, double density, double stiffness, double flow) = levels[level];
            double squared = Math.Pow(omega - k * flow, 2),
                spread = k * k * (gravity * at.Lift - at.Pressure / density) / squared;
            return new(at.Pressure / stiffness + spread, density * (gravity * spread - squared * at.Lift));
        }

        Motion motion = new(0, 1);
        for (int i = 0; i < 2 * Steps; i += 2)
        {
            double dz = levels[i + 2].Height - levels[i].Height;
            Motion a = Slope(i, motion),
                b = Slope(i + 1, motion.Plus(dz / 2, a)),
                c = Slope(i + 1, motion.Plus(dz / 2, b)),
                d = Slope(i + 2, motion.Plus(dz, c));
            motion = motion.Plus(dz / 6, a).Plus(dz / 3, b).Plus(dz / 3, c).Plus(dz / 6, d);
        }

        return motion.Pressure / double.Hypot(motion.Pressure, levels[^1].Density * gravity * motion.Lift);
    }

    private readonly record struct Motion(double Lift, double Pressure)
    {
        public Motion Plus(double dz, Motion slope) => new(Lift + dz * slope.Lift, Pressure + dz * slope.Pressure);
    }
}
