using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// The planes of <see cref="NoiseModel"/> between the measurements of two families, which share their transforms.
/// </summary>
internal sealed class FamilyCovariance(ForwardSetup setup, Family first, Family second, double seconds)
{
    private readonly Dictionary<(Shape, Shape, int), PaddedMatrix> fields = [];
    private readonly Dictionary<(PaddedMatrix, PaddedMatrix), double[]> profiles = [];
    private readonly Dictionary<(PaddedMatrix, PaddedMatrix), PaddedMatrix> products = [];

    private readonly double[] weights =
    [
        .. setup.Spectrum.Omega.Select(
            (_, n) =>
                4
                * Math.PI
                / seconds
                * setup.Spectrum.FrequencyStep
                * first.Packet.Weight(n, first.IsMean)
                * second.Packet.Weight(n, second.IsMean)
        ),
    ];

    /// <summary>
    /// How one end of a measurement averages the wave field. Its spectrum is 1, J0(kΔ) or 2i J1(kΔ) cos(θ − direction).
    /// </summary>
    private enum Shape
    {
        Point,
        Ring,
        Dipole,
    }

    /// <summary>Λ_ab, and Λ_ba(r) = Λ_ab(−r).</summary>
    public (Painter Forward, Painter Reverse) Between(Measurement a, Measurement b)
    {
        (End a1, End a2) = Ends(a);
        (End b1, End b2) = Ends(b);
        (Term Left, Term Right)[] terms =
        [
            .. from left in Correlate(a1, b1, 1) from right in Correlate(a2, b2, 1) select (left, right),
            .. from left in Correlate(a1, b2, first.IsMean ? 1 : -1)
            from right in Correlate(a2, b1, 1)
            select (left, right),
        ];
        if (a.IsPointToPoint || b.IsPointToPoint)
        {
            int odd = setup.Size | 1;
            double[] plane = OnPixels(terms, odd);
            return (Crop(plane, odd, setup.Size, false), Crop(plane, odd, setup.Size, true));
        }

        (double[] Profile, Harmonics Factor)[] polar =
        [
            .. terms.Select(term => (Profile(term.Left.Field, term.Right.Field), term.Left.Factor * term.Right.Factor)),
        ];
        return (
            setup.Polar.Painter(polar),
            setup.Polar.Painter([.. polar.Select(term => (term.Profile, term.Factor.Opposite))])
        );
    }

    private static (End First, End Second) Ends(Measurement measurement)
    {
        (double y, double x) = Math.SinCos(measurement.Direction);
        double half = measurement.Distance / 2;
        return measurement.IsPointToPoint
            ? (new(Shape.Point, 0, -half * x, -half * y), new(Shape.Point, 0, half * x, half * y))
            : (
                new(Shape.Point, 0, 0, 0),
                new(measurement.IsDipole ? Shape.Dipole : Shape.Ring, measurement.Direction, 0, 0)
            );
    }

    private static Painter Crop(double[] source, int odd, int size, bool reversed) =>
        plane =>
        {
            for (int i = 0; i < plane.Length; i++)
            {
                int index = i / size * odd + i % size;
                plane[i] = source[reversed ? source.Length - 1 - index : index];
            }
        };

    /// <summary>
    /// The covariance of the wave field as two ends see it. A harmonic cos m(θ − α) of the spectrum becomes iᵐ Jm(kr)
    /// cos m(φ − α).
    /// </summary>
    private Term[] Correlate(End a, End b, double sign)
    {
        Term Wave(int order, double phase, double amplitude) =>
            new(Field(a.Shape, b.Shape, order), Harmonics.Wave(order, phase, sign * amplitude), a.X - b.X, a.Y - b.Y);

        return (a.Shape, b.Shape) switch
        {
            (Shape.Dipole, Shape.Dipole) =>
            [
                Wave(0, a.Direction - b.Direction, 2),
                Wave(2, a.Direction + b.Direction, -2),
            ],
            (Shape.Dipole, _) => [Wave(1, a.Direction, -2)],
            (_, Shape.Dipole) => [Wave(1, b.Direction, 2)],
            _ => [Wave(0, 0, 1)],
        };
    }

    /// <summary>
    /// A Hankel transform of the power that both filters pass, times both ends' Bessel functions: [ω, r].
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private PaddedMatrix Field(Shape a, Shape b, int order)
    {
        static double Factor(Shape shape, WavePacket packet, int k) =>
            shape == Shape.Point ? 1
            : shape == Shape.Ring ? packet.J0[k]
            : packet.J1[k];

        if (!fields.TryGetValue((a, b, order), out PaddedMatrix? field))
        {
            PaddedMatrix power = setup.Spectrum.Power,
                gainA = first.Packet.Gain,
                gainB = second.Packet.Gain,
                seen = new(power.Rows, power.Columns);
            for (int k = 0; k < power.Rows; k++)
            {
                double ends = Factor(a, first.Packet, k) * Factor(b, second.Packet, k);
                for (int n = 0; n < power.Columns; n++)
                {
                    seen[k, n] = ends * gainA[k, n] * gainB[k, n] * power[k, n];
                }
            }

            fields[(a, b, order)] = field = new PaddedMatrix(power.Columns, setup.Grid.Count).SetProduct(
                seen,
                setup.Grid.Hankel[order]
            );
        }

        return field;
    }

    /// <summary>The weighted sum over frequency of two fields at the same radius.</summary>
    [MethodImpl(Simd.Hot)]
    private double[] Profile(PaddedMatrix left, PaddedMatrix right)
    {
        if (!profiles.TryGetValue((left, right), out double[]? profile))
        {
            profiles[(left, right)] = profile = new double[left.Columns];
            for (int n = 0; n < weights.Length; n++)
            {
                for (int r = 0; r < profile.Length; r++)
                {
                    profile[r] += weights[n] * left[n, r] * right[n, r];
                }
            }
        }

        return profile;
    }

    /// <summary>The same for any two radii.</summary>
    private PaddedMatrix Product(PaddedMatrix left, PaddedMatrix right)
    {
        if (!products.TryGetValue((left, right), out PaddedMatrix? product))
        {
            PaddedMatrix weighted = new(right.Rows, right.Columns);
            for (int i = 0; i < right.Rows * right.Stride; i++)
            {
                weighted.Values[i] = weights[i / right.Stride] * right.Values[i];
            }

            products[(left, right)] = product = new PaddedMatrix(left.Columns, right.Columns).SetProduct(
                left,
                weighted
            );
        }

        return product;
    }

    [MethodImpl(Simd.Hot)]
    private double[] OnPixels((Term Left, Term Right)[] terms, int size)
    {
        var plane = new double[size * size];
        foreach ((Term left, Term right) in terms)
        {
            RunContext.Checkpoint();
            PaddedMatrix product = Product(left.Field, right.Field);
            for (int i = 0; i < plane.Length; i++)
            {
                double x = (i % size - size / 2) * setup.PixelSize,
                    y = (i / size - size / 2) * setup.PixelSize;
                Place p = setup.Grid.Locate(x + left.X, y + left.Y),
                    q = setup.Grid.Locate(x + right.X, y + right.Y);
                plane[i] +=
                    product.At(p.Radius, q.Radius) * left.Factor.At(p.Cos, p.Sin) * right.Factor.At(q.Cos, q.Sin);
            }
        }

        return plane;
    }

    /// <summary>One end of a measurement, centred at (X, Y) from its pixel.</summary>
    private readonly record struct End(Shape Shape, double Direction, double X, double Y);

    /// <summary>A radial field times an angular factor, both taken at the lag plus (X, Y).</summary>
    private readonly record struct Term(PaddedMatrix Field, Harmonics Factor, double X, double Y);
}
