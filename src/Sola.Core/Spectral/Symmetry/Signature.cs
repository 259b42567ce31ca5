using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>A few sums that show a plane's parity, and tell it from other planes.</summary>
/// <param name="Parts">Σ|f| of its part of each <see cref="Parity"/>.</param>
/// <param name="Prints">
/// The sums of its first quadrant with two irregular patterns, and then with the same patterns transposed.
/// </param>
internal readonly record struct Signature(Vector256<double> Parts, Vector256<double> Prints)
{
    /// <summary>
    /// A difference of this share of Σ|f| is rounding. It lets through a value or two that single precision rounded
    /// the other way.
    /// </summary>
    private const double Tolerance = 1e-9;

    /// <summary>What rounding leaves in a plane that should be zero, as a share of the planes around it.</summary>
    private const double Rounding = 1e-13;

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

    /// <param name="scale">The size of the planes around it.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Has(Parity parity, double scale) =>
        double.IsFinite(Size) && Vector256.Sum(Parts.WithElement((int)parity, 0)) <= Slack(scale);

    /// <summary>Whether it is another plane times a sign, given that both have the parity that they should.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Equals(in Signature other, double sign, double scale) =>
        Vector256.LessThanOrEqualAll(Vector256.Abs(Prints - sign * other.Prints), Vector256.Create(Slack(scale) / 4));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Slack(double scale) => Tolerance * Size + Rounding * scale;
}
