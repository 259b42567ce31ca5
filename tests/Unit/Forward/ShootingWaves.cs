using System.Numerics;
using Sola.Forward;

namespace Sola.Tests.Forward;

/// <summary>
/// The Green's function by another route than the product's: the Euler-Lagrange equations in U and Π = ρ c² div,
/// integrated by Runge-Kutta from the bottom and from the top to the source.
/// </summary>
internal sealed class ShootingWaves
{
    private const double Gravity = 274e-6,
        Source = 0.2;

    private readonly Level[] rising,
        falling;

    /// <param name="change">δc²/c² against height.</param>
    /// <param name="flow">
    /// The share of the Doppler shift that each height has. By default all have the whole of it.
    /// </param>
    public ShootingWaves(Func<double, double>? change = null, Func<double, double>? flow = null)
    {
        SolarModel model = SolarModel.BuiltIn;
        Level At(double z) =>
            new(
                z,
                model.Density(z),
                model.Density(z) * Math.Pow(1e-3 * model.SoundSpeed(z), 2) * (1 + (change?.Invoke(z) ?? 0)),
                flow?.Invoke(z) ?? 1
            );
        Level[] Path(double[] ends) =>
            [
                At(ends[0]),
                .. ends.Zip(ends[1..])
                    .SelectMany(step => new[] { At((step.First + step.Second) / 2), At(step.Second) }),
            ];
        rising = Path([-200, .. Enumerable.Range(1, 200).Select(i => 1.2 - Math.Pow(201.2, 1 - i / 200.0))]);
        falling = Path([.. Enumerable.Range(0, 13).Select(i => model.Top - (model.Top - Source) * i / 12)]);
    }

    /// <summary>
    /// Whether a Doppler shift takes the line widths and the sources' envelope along with the resonances.
    /// </summary>
    public bool ShiftsAll { get; init; }

    /// <summary>
    /// The power spectrum: a Gaussian envelope times Im G. The waves may be carried along by a Doppler shift.
    /// </summary>
    public double Power(double k, double omega, double shift = 0)
    {
        double driven = ShiftsAll ? omega - shift : omega,
            width = 40e-6 + 60e-6 * Math.Pow(driven / Math.Tau / 3e-3, 4.4);
        (double, double, double) wave = (omega, shift, driven * Math.Tau * width);
        (Complex lowU, Complex lowPi) = Shoot(rising, k, wave, 0, 1);
        (Complex highU, Complex highPi) = Shoot(falling, k, wave, 1, 0);
        return Math.Exp(-0.5 * Math.Pow((driven / Math.Tau - 3.3e-3) / 0.5e-3, 2))
            * (1 / (lowPi / lowU - highPi / highU)).Imaginary;
    }

    private static (Complex U, Complex Pi) Shoot(
        Level[] path,
        double k,
        (double Omega, double Shift, double Damping) wave,
        Complex u,
        Complex pi
    )
    {
        (Complex, Complex) Slope(in Level level, Complex u, Complex pi)
        {
            double moving = wave.Omega - wave.Shift * level.Flow;
            Complex s = new(moving * moving, wave.Damping);
            Complex v =
                k
                / (s.Real * s.Real + s.Imaginary * s.Imaginary)
                * Complex.Conjugate(s)
                * (Gravity * u - pi / level.Density);
            return (pi / level.Modulus + k * v, level.Density * (Gravity * k * v - s * u));
        }

        for (int i = 0; i + 2 < path.Length; i += 2)
        {
            double h = path[i + 2].Height - path[i].Height;
            (Complex u1, Complex p1) = Slope(path[i], u, pi);
            (Complex u2, Complex p2) = Slope(path[i + 1], u + h / 2 * u1, pi + h / 2 * p1);
            (Complex u3, Complex p3) = Slope(path[i + 1], u + h / 2 * u2, pi + h / 2 * p2);
            (Complex u4, Complex p4) = Slope(path[i + 2], u + h * u3, pi + h * p3);
            (u, pi) = (u + h / 6 * (u1 + 2 * u2 + 2 * u3 + u4), pi + h / 6 * (p1 + 2 * p2 + 2 * p3 + p4));
        }

        return (u, pi);
    }

    private readonly record struct Level(double Height, double Density, double Modulus, double Flow);
}
