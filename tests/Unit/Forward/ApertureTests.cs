using MathNet.Numerics;
using Sola.Data;
using Sola.Forward;
using Sola.Numerics;
using Sola.Tests.Support;

namespace Sola.Tests.Forward;

/// <summary>Kernels and noise of wide annuli, quadrants and pupils.</summary>
public sealed class ApertureTests
{
    [Fact, Trait("Category", "Numerics")]
    public void Bessel_functions_agree_with_a_library_at_every_order()
    {
        Random random = new(3);
        for (int trial = 0; trial < 60; trial++)
        {
            // Some lie close together, as in a table, and some far apart.
            double start = Math.Pow(10, 5 * random.NextDouble() - 2.3),
                spread = trial % 3;
            double[] x =
                [.. Enumerable.Range(0, 7).Select(i => start * Math.Pow(10, -spread * random.NextDouble()) + 0.1 * i)],
                neumann = new double[7];
            double[][] orders = Bessel.NewTable(random.Next(34), 8),
                again = Bessel.NewTable(0, 7);
            Bessel.Tabulate(-1, [.. x, 0], orders);
            Bessel.Tabulate(1, x, again, neumann);
            Assert.Equal(orders.Select((_, m) => m == 0 ? 1.0 : 0), orders.Select(order => order[7]));
            for (int i = 0; i < x.Length; i++)
            {
                Assert.Equal(SpecialFunctions.BesselY(0, x[i]), neumann[i], 1e-12);
                for (int m = 0; m < orders.Length; m++)
                {
                    Assert.Equal(SpecialFunctions.BesselJ(m, x[i]), m % 2 == 0 ? orders[m][i] : -orders[m][i], 1e-12);
                }
            }
        }
    }

    [Fact]
    public void A_few_wavenumbers_give_the_Hankel_transform_of_all()
    {
        ForwardSetup setup = new ForwardModel { Size = 41 }.Plan([new("p1", "ew", 17)], new());
        (ModelSpectrum spectrum, Random random) = (setup.Spectrum, new(1));
        (int first, int end) = setup.Families[0].Packet.Passed;
        PolarCanvas canvas = setup.CanvasFor(setup.Families[0]);
        using WaveNodes nodes = new(setup, (first, end), [canvas], 17, 3, 1e-7);
        PaddedMatrix rough = new(end, 1);
        for (int k = first; k < end; k++)
        {
            rough[k, 0] = random.NextDouble();
        }

        (ComplexMatrix gathered, ComplexMatrix bessel) = (nodes.Gather(rough), nodes.J(canvas, 3));
        double Ring(double k) => SpecialFunctions.BesselJ(1, 17 * k);
        int[] radii = [.. Enumerable.Range(PolarCanvas.Zero, canvas.Count - PolarCanvas.Zero)];

        Assert.InRange(nodes.K.Length, 1, (end - first) / 3);
        Agreement.Close(
            [
                .. radii.Select(r =>
                    Enumerable
                        .Range(first, end - first)
                        .Sum(k =>
                            spectrum.Measure(k)
                            * rough[k, 0]
                            * Ring(spectrum.K[k])
                            * SpecialFunctions.BesselJ(3, spectrum.K[k] * canvas.Radius(r))
                        )
                ),
            ],
            [.. radii.Select(r => nodes.K.Select((k, j) => gathered[0, j].Real * Ring(k) * bessel[j, r].Real).Sum())],
            1e-7
        );
    }

    [Fact, Trait("Category", "Numerics")]
    public void A_dipole_is_the_average_of_point_to_point_kernels_at_every_vector_width() =>
        The_kernel_of_a_ring_with_lobes_is_the_weighted_average_of_point_to_point_kernels("ns", false, 1e-3);

    [Theory]
    [InlineData("ns", true, 0.01)]
    [InlineData("oi", false, 1e-3)]
    [InlineData("mn", true, 1e-3)]
    [InlineData("mn", false, 1e-3)]
    public void The_kernel_of_a_ring_with_lobes_is_the_weighted_average_of_point_to_point_kernels(
        string name,
        bool quadrants,
        double tolerance
    )
    {
        const int Points = 72;
        const double Radius = 9;
        WaveFilter filter = WaveFilter.Named("p1");
        (double Sin, double Cos)[] ways =
        [
            .. Enumerable.Range(0, Points).Select(i => double.SinCosPi(2 * (i + 0.5) / Points)),
        ];
        Measurement[] measurements =
        [
            new(filter, quadrants ? new QuadrantAnnulus(name, new(Radius, Radius)) : new ThinAnnulus(name, Radius)),
            .. ways.Select(
                (way, i) => new Measurement(filter, new Spoke(name, Radius, way.Cos, way.Sin), name: $"to{i}")
            ),
        ];
        NumericArray kernels = new ForwardModel { Size = 21 }
            .KernelsAt(measurements, [-1.2], ["vx", "vy", "vz", "c2"])
            .Values;
        double Weight((double Sin, double Cos) way) =>
            name != "ns" ? 1
            : !quadrants ? 2 * way.Sin
            : Math.Abs(way.Sin) > Math.Abs(way.Cos) ? 2 * Math.Sign(way.Sin)
            : 0;

        foreach (int quantity in Enumerable.Range(0, name == "mn" ? 4 : 3))
        {
            double[] actual = kernels.Slice(0).Slice(quantity).ToArray(),
                expected = new double[actual.Length];
            for (int i = 0; i < Points; i++)
            {
                Vectors.AddMultiple(expected, Weight(ways[i]) / Points, kernels.Slice(1 + i).Slice(quantity).ToArray());
            }

            Assert.InRange(
                expected.Zip(actual, (a, b) => Math.Abs(a - b)).Max() / expected.Max(Math.Abs),
                0,
                tolerance
            );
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

    /// <summary>From the pixel to one point of a ring.</summary>
    private sealed record Spoke(string Name, double Radius, double Cos, double Sin) : Geometry(Name)
    {
        public override Aperture First => Aperture.Pixel;

        public override Aperture Second => Aperture.Pixel with { X = Radius * Cos, Y = Radius * Sin };

        public override double Distance => Radius;

        public override GeometrySize Size => new(Radius);

        public override double? Direction => Math.Atan2(Sin, Cos);

        public override WavePath Path => new(ThinRing.Point, new ThinRing(Radius), Radius);
    }
}
