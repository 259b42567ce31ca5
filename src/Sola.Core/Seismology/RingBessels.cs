using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>The rings of an aperture, with Jm(kρ) of each on a list of wavenumbers. Threads may share it.</summary>
internal sealed class RingBessels
{
    // [ring][order][k]
    private readonly double[][][] bessel;

    public RingBessels(Ring[] rings, double[] wavenumbers, int highestOrder)
    {
        (Rings, Count, bessel) = (rings, wavenumbers.Length, new double[rings.Length][][]);
        for (int ring = 0; ring < rings.Length; ring++)
        {
            MeanDelay += rings[ring].Delay / rings.Length;
            Bessel.Tabulate(rings[ring].Radius, wavenumbers, bessel[ring] = Bessel.NewTable(highestOrder, Count));
        }
    }

    public Ring[] Rings { get; }

    public double MeanDelay { get; }

    /// <summary>The number of wavenumbers.</summary>
    public int Count { get; }

    public ReadOnlySpan<double> J(int order, int ring) => bessel[ring][order];

    /// <summary>A ring's weight at a frequency, with its delay taken out.</summary>
    public Complex Weight(int ring, double omega) =>
        Complex.FromPolarCoordinates(Rings[ring].Weight, -omega * Rings[ring].Delay);

    /// <summary>One part of the rings' weights, after a factor for each frequency.</summary>
    public RingSum Sum(double[] omega, Complex[]? factor, Func<Complex, double> part)
    {
        var coefficients = new double[omega.Length, Rings.Length];
        for (int n = 0; n < omega.Length; n++)
        {
            for (int ring = 0; ring < Rings.Length; ring++)
            {
                coefficients[n, ring] = part((factor?[n] ?? 1) * Weight(ring, omega[n]));
            }
        }

        return new(this, coefficients);
    }
}

/// <summary>The real function Σ c(ω) Jm(kρ) over some rings.</summary>
/// <param name="table">The rings.</param>
/// <param name="coefficients">c, as [frequency, ring].</param>
internal sealed class RingSum(RingBessels table, double[,] coefficients)
{
    /// <summary>Its values at one frequency, from one wavenumber on.</summary>
    [MethodImpl(Simd.Hot)]
    public void Fill(int order, int n, int firstK, Span<double> values)
    {
        values.Clear();
        for (int ring = 0; ring < table.Rings.Length; ring++)
        {
            Vectors.AddMultiple(values, coefficients[n, ring], table.J(order, ring).Slice(firstK, values.Length));
        }
    }
}
