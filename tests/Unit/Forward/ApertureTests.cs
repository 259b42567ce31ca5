using MathNet.Numerics;
using Sola.Data;
using Sola.Forward;
using Sola.Tests.Support;

namespace Sola.Tests.Forward;

/// <summary>Kernels and noise of wide annuli, quadrants and pupils.</summary>
public sealed class ApertureTests
{
    [Fact]
    public void Bessel_functions_agree_with_a_library_at_every_order()
    {
        Random random = new(3);
        var values = new double[34];
        for (int trial = 0; trial < 300; trial++)
        {
            double x = Math.Pow(10, 5 * random.NextDouble() - 2.3);
            Span<double> some = values.AsSpan(0, random.Next(2, values.Length));
            Bessel.Orders(-x, some);
            for (int m = 0; m < some.Length; m++)
            {
                Assert.Equal(SpecialFunctions.BesselJ(m, x), m % 2 == 0 ? some[m] : -some[m], 1e-12);
            }
        }
    }

    [Fact, Trait("Category", "Numerics")]
    public void A_product_skips_only_zeros()
    {
        Random random = new(1);
        PaddedMatrix a = new(23, 37),
            b = new(19, 21);
        for (int k = 0; k < 23; k++)
        {
            for (int i = 0; i < 37; i++)
            {
                a[k, i] = Math.Abs(k - 0.6 * i) < 3 ? random.NextDouble() : 0;
                b[k % 19, i % 21] = random.NextDouble();
            }
        }

        PaddedMatrix product = new PaddedMatrix(37, 21).SetProduct(a, b);
        Agreement.Close(
            [
                .. Enumerable
                    .Range(0, 37 * 21)
                    .Select(i => Enumerable.Range(0, 19).Sum(k => a[k, i / 21] * b[k, i % 21])),
            ],
            [.. Enumerable.Range(0, 37 * 21).Select(i => product[i / 21, i % 21])]
        );
    }

    [Theory, Trait("Category", "Numerics")]
    [InlineData("ns")]
    [InlineData("mn")]
    public void The_kernel_of_a_ring_with_lobes_is_the_weighted_average_of_point_to_point_kernels(string name)
    {
        const int Points = 72,
            Size = 21;
        const double Radius = 9;
        Measurement lobed = new(WaveFilter.Named("p1"), new QuadrantAnnulus(name, new(Radius, Radius)));
        ForwardModel model = new() { Size = Size };
        NumericArray kernel = model.KernelsAt([lobed], [-1.2], ["vx", "vy", "vz", "c2"]).Values;

        ForwardSetup setup = model.Plan([new("p1", name, Radius)], new());
        (RadialGrid grid, Family thin) = (setup.Polar.Grid, setup.Families[0]);
        PointScattering points = new(setup.Spectrum, grid, new(grid, 0), true, true);
        points.Load(GreenLayer.Solve(setup.Spectrum, [-1.2], new())[0], thin.Packet.Gain);
        points.Weigh(thin, Array.ConvertAll(setup.Spectrum.Omega, thin.Weight));
        double Expected(int quantity, double x, double y) =>
            Enumerable
                .Range(0, Points)
                .Select(i => double.SinCosPi(2 * (i + 0.5) / Points))
                .Average(way =>
                    (
                        name == "mn" ? 1
                        : Math.Abs(way.SinPi) > Math.Abs(way.CosPi) ? 2 * Math.Sign(way.SinPi)
                        : 0
                    )
                    * points.At(grid.Locate(x, y), grid.Locate(x - Radius * way.CosPi, y - Radius * way.SinPi))[
                        quantity
                    ]
                );

        foreach (int quantity in Enumerable.Range(0, name == "mn" ? 4 : 3))
        {
            double[] actual = kernel.Slice(0).Slice(quantity).ToArray(),
                expected =
                [.. actual.Select((_, i) => Expected(quantity, 1.46 * (i % Size - 10), 1.46 * (i / Size - 10)))];
            Assert.InRange(expected.Zip(actual, (a, b) => Math.Abs(a - b)).Max() / expected.Max(Math.Abs), 0, 0.01);
        }
    }

    [Fact]
    public void Rays_from_a_focus_join_into_the_first_skip()
    {
        // The shortest way between two points of the surface, by a point half way, is the first skip itself.
        double quickest = Enumerable.Range(30, 70).Min(tenths => 2 * FocusedRays.Time(tenths / 10.0, 10));
        Assert.Equal(1, quickest / FirstSkip.Over(20, SolarModel.BuiltIn).Time, 2e-3);
        Assert.Equal(1, FocusedRays.Time(0, 20) / quickest, 2e-3);
    }

    [Fact]
    public void HMI_s_filter_is_the_pipeline_s()
    {
        // At degree 1000, annulus 1 is centred on 3400 µHz, and the f mode is cut from 3523.9 down over 723.3.
        double Gain(int annulus, double degree, double microhertz) =>
            Measurement.Hmi(annulus, "oi").WaveFilter.Gain(degree / 697, Math.Tau * 1e-6 * microhertz, []);

        Assert.Equal(Math.Exp(-0.36 * 2.35482 / 2), Gain(1, 1000, 4000), 1e-5);
        Assert.Equal(Math.Pow(10, -8 * Math.Pow(123.9 / 723.26, 2)), Gain(1, 1000, 3400), 1e-3);
        Assert.Equal(Math.Sqrt(0.5), Gain(11, 1500 / 19.133, 1500), 1e-9);
        Assert.Equal((0, 0), (Gain(11, 60, 1150), Gain(11, 345, 6600)));
    }

    [Fact]
    public void Every_measurement_comes_back_from_its_definition_and_from_its_name()
    {
        Measurement[] measurements =
        [
            new("p2", "pp-diff", 12.25, -33.5),
            new(15.5, 4.25, "oi", 8),
            Measurement.Hmi(7, "ns"),
            Measurement.Holography("all", "holo-oi", 3.5, 2, 16.5),
        ];
        MeasurementNames defined = MeasurementText.Names(measurements, Provenance.Unknown);
        foreach (MeasurementNames names in (MeasurementNames[])[defined, MeasurementNames.Of(defined.Names)])
        {
            Assert.Equal(
                measurements.Select(one => (one.Name, one.WaveFilter, one.Shape, one.Window)),
                MeasurementText
                    .Decode(names, "the test")
                    .Select(one => (one.Name, one.WaveFilter, one.Shape, one.Window))
            );
        }
    }
}
