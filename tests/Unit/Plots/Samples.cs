using Sola.Data;

namespace Sola.Tests.Plots;

/// <summary>Sola's objects, filled from functions of position in Mm.</summary>
internal static class Samples
{
    public const double Pixel = 2;

    /// <summary>Thin layers at the top and thick ones below.</summary>
    public static readonly double[] Heights = [-10, -6, -3, -1.5, -0.5, 0];

    public static readonly Box OffCentre = new(21, 15, 6, 9);

    public static double[] Sample(Box box, Func<double, double, double> value) =>
        [
            .. from y in Enumerable.Range(0, box.Height)
            from x in Enumerable.Range(0, box.Width)
            select value((x - box.CentreX) * Pixel, (y - box.CentreY) * Pixel),
        ];

    public static MemoryPlanes Planes(Box box, IEnumerable<double[]> planes) =>
        new([.. planes.SelectMany(plane => plane)], box.Height, box.Width);

    public static KernelSet Kernel(
        Func<double, double, double, double> value,
        double[]? heights = null,
        Box? box = null,
        params string[] names
    )
    {
        (heights, names) = (heights ?? Heights, names.Length > 0 ? names : ["f_ew_14"]);
        Box size = box ?? OffCentre;
        return new(
            Planes(size, from name in names from z in heights select Sample(size, (x, y) => value(x, y, -z))),
            MeasurementNames.Of(names),
            [PhysicalQuantity.Named("vx")],
            new(heights, "the sample"),
            Pixel,
            size,
            "s"
        );
    }

    public static NoiseCovariance Noise(Func<double, double, double> value, Box? box = null) =>
        new(
            Planes(box ?? OffCentre, [Sample(box ?? OffCentre, value)]),
            MeasurementNames.Of(["f_ew_14"]),
            Pixel,
            box ?? OffCentre,
            "s"
        );

    public static TravelTimeMaps TravelTimes(
        Func<double, double, double> value,
        string name = "f_ew_14",
        Box? box = null
    )
    {
        Box size = box ?? OffCentre;
        return new(
            Planes(size, [Sample(size, value)]),
            MeasurementNames.Of([name]),
            new(Pixel, size.CentreX, size.CentreY),
            "s"
        );
    }

    public static Estimate Estimate(string quantity = "vx", double depth = 3, int? shifts = null)
    {
        Layers layers = new(Heights, "the sample");
        double[] profile = [.. Heights.Select(z => TargetPlanes.Gaussian(z + depth, 3))];
        double integral = profile.Zip(layers.Thickness, (f, dz) => f * dz).Sum();
        return new()
        {
            Target = new(TargetShape.Gaussian, quantity, depth, 10, 3)
            {
                Profile = new(layers, [.. profile.Select(f => f / integral)]),
            },
            Unit = PhysicalQuantity.Named(quantity).Unit,
            Settings = new()
            {
                Method = shifts is null ? InversionMethod.Fourier : InversionMethod.RealSpace,
                Shifts = shifts,
            },
            Mu = 1e-6,
            Misfit = 1e-4,
            RelativeMisfit = 0.25,
            CrossTalk = 1e-5,
            Noise = 12.5,
        };
    }

    public static SolarMap Map(
        string quantity,
        Func<double, double, double> value,
        double depth = 3,
        Func<double, double, double>? coverage = null,
        Box? box = null
    )
    {
        Box size = box ?? OffCentre;
        return new(
            Estimate(quantity, depth),
            Planes(size, [Sample(size, value)]),
            Planes(size, [Sample(size, coverage ?? ((_, _) => 1))]),
            new(Pixel, size.CentreX, size.CentreY),
            false,
            null
        );
    }

    public static InversionResult Inversion(Func<double, double, double> weight, int? shifts = null, int n = 20) =>
        new(
            Estimate(shifts: shifts),
            Planes(Box.Centred(n, n), [Sample(Box.Centred(n, n), weight)]),
            MeasurementNames.Of(["f_ew_14"]),
            Pixel,
            "s"
        );

    /// <summary>For vx, with cross-talk from vz.</summary>
    public static AveragingKernel Averaging(
        Func<double, double, double, double> own,
        Func<double, double, double, double> crossTalk,
        int n = 20
    )
    {
        Box box = Box.Centred(n, n);
        return new(
            Estimate(),
            Planes(
                box,
                from value in new[] { crossTalk, own }
                from z in Heights
                select Sample(box, (x, y) => value(x, y, -z))
            ),
            [PhysicalQuantity.Named("vz"), PhysicalQuantity.Named("vx")],
            new(Heights, "the sample"),
            Pixel
        );
    }

    public static LCurvePoint[] LCurve(int? shifts, double floor) =>
        [
            .. Enumerable
                .Range(-3, 7)
                .Select(power => Math.Pow(10, power))
                .Select(mu => new LCurvePoint(
                    Estimate(shifts: shifts) with
                    {
                        Mu = mu,
                        RelativeMisfit = floor * (1 + Math.Sqrt(mu)),
                        Noise = 1 + 1 / Math.Sqrt(mu),
                    },
                    mu == 1
                )),
        ];
}
