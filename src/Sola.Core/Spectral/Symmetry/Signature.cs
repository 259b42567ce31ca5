using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>A few sums that show a plane's parity, and tell it from other planes.</summary>
/// <param name="Parts">Σ|f| of its part of each <see cref="Parity"/>.</param>
/// <param name="Prints">
/// The sums of its first quadrant with two irregular patterns, and then with the same patterns transposed.
/// </param>
internal readonly record struct Signature(Vector256<double> Parts, Vector256<double> Prints)
{
    /// <summary>In double precision, a difference of this share of Σ|f| is rounding.</summary>
    private const double Tolerance = 1e-9;

    /// <summary>What rounding leaves in a plane that should be zero, as a share of the planes around it.</summary>
    private const double Rounding = 1e-13;

    /// <summary>The spacing of single-precision numbers, as a share of their size.</summary>
    private const double SingleStep = 1.0 / (1 << 23);

    /// <summary>Every value fits single precision, so it was stored, and perhaps computed, in that.</summary>
    public bool IsSingle { get; init; }

    /// <summary>Σ|f|, if it has one parity.</summary>
    public double Size => Vector256.Sum(Parts);

    /// <summary>That of its largest part.</summary>
    public Parity Parity
    {
        get
        {
            int largest = 0;
            for (int part = 1; part < Parities.Count; part++)
            {
                largest = Parts[part] > Parts[largest] ? part : largest;
            }

            return (Parity)largest;
        }
    }

    /// <summary>
    /// That of the plane with x and y exchanged, as far as <see cref="Equals(in Signature, double, double)"/> looks.
    /// </summary>
    public Signature Transposed => this with { Prints = Vector256.Create(Prints.GetUpper(), Prints.GetLower()) };

    /// <summary>
    /// From a plane's waves and profiles alone. Its prints are sums along two irregular directions, and along their
    /// images.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static Signature Of(PolarPlane plane)
    {
        Vector256<double> prints = Vector256.Create(plane.Spike);
        for (int i = 0; i < plane.Waves.Length; i++)
        {
            AngularWave wave = plane.Waves[i];
            prints +=
                plane.Scale
                * Vectors.Dot(plane.Profile(i), plane.Canvas.Probe)
                * Vector256.Create(wave.At(0.96, 0.28), wave.At(0.8, 0.6), wave.At(0.28, 0.96), wave.At(0.6, 0.8));
        }

        return new(
            plane.Parity is Parity parity
                ? Vector256<double>.Zero.WithElement((int)parity, plane.Size())
                : Vector256.Create(plane.Size() / Parities.Count),
            prints
        );
    }

    /// <param name="scale">The size of the planes around it.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Has(Parity parity, double scale) =>
        double.IsFinite(Size) && Vector256.Sum(Parts.WithElement((int)parity, 0)) <= Slack(scale);

    /// <summary>Whether it is another plane times a sign, given that both have the parity that they should.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Equals(in Signature other, double sign, double scale) =>
        Vector256.LessThanOrEqualAll(Vector256.Abs(Prints - sign * other.Prints), Vector256.Create(Slack(scale) / 4));

    /// <summary>
    /// Sums in single precision leave some tens of roundings of the largest plane. A far smaller one may be of another
    /// quantity and unit, so it must still hold to a thousand roundings of its own size.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Slack(double scale) =>
        IsSingle ? SingleStep * Math.Min(32 * scale, 1000 * Size + scale) : Tolerance * Size + Rounding * scale;
}
