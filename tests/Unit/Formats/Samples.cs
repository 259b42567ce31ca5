using System.Collections;
using System.Globalization;
using System.Reflection;
using Sola.Data;

namespace Sola.Tests.Formats;

/// <summary>
/// Small objects of every kind, with no two values alike. The files in tests/Fixtures/v1 were saved from them, so
/// these values must never change.
/// </summary>
internal static class Samples
{
    public static readonly string[] Kinds =
    [
        "kernels",
        "noise",
        "traveltimes",
        "targets",
        "inversions",
        "lcurve",
        "avgkernels",
        "maps",
    ];

    private static readonly Layers Layers = new([-4.5, -1.25, 0.3], "the samples");
    private static readonly MeasurementNames Names = MeasurementNames.Of(["f_ew_14", "=p₁ 'Δ' \"x\"\nend& "]);
    private static readonly PhysicalQuantity[] Quantities = [new("vx", "m/s"), new("c2", "")];

    private static readonly MapCoordinates OnTheSun = new(1.4577, 1.5, 0.25)
    {
        Cards =
        [
            new("CTYPE1", "'CRLN-ARC'"),
            new("CTYPE2", "'CRLT-ARC'"),
            new("CUNIT1", "'deg'"),
            new("CUNIT2", "'deg'"),
            new("CRPIX1", "2.5"),
            new("CRPIX2", "1.25"),
            new("CRVAL1", "120.0"),
            new("CRVAL2", "-24.0"),
            new("CDELT1", "0.12"),
            new("CDELT2", "0.12"),
            new("T_START", "'2010.07.08_00:00:00_TAI'"),
        ],
    };

    public static object[] Of(string kind) =>
        kind switch
        {
            "kernels" => [new KernelSet(Planes(12, 3, 4), Names, Quantities, Layers, 1.46, new(4, 3, 1, 2), "s")],
            "noise" => [new NoiseCovariance(Planes(4, 2, 3), Names, 1.46, new(3, 2, 2, 0), "s")],
            "traveltimes" =>
            [
                new TravelTimeMaps(Planes(2, 3, 4, gap: true), Names, OnTheSun, "s"),
                new TravelTimeMaps(Planes(3, 2, 5), MeasurementNames.Unnamed(3), new(0.7, 2, 1, -30, 12.5), "nHz"),
            ],
            "targets" => [Target.Gaussian("vx", 1.5, 15, 2), Target.MatchKernel(null, null)],
            "inversions" =>
            [
                .. Enumerable
                    .Range(0, 3)
                    .Select(i => new InversionResult(Estimate(i), Planes(2, 4, 4, i), Names, 1.46, "s", mapFigures: _ =>
                        new(40.5 + i, 3e-4 + i, 0.6 + i, 2e-5 + i)
                    )),
            ],
            "lcurve" => [.. Enumerable.Range(0, 3).Select(i => new LCurvePoint(Estimate(i), isCorner: i == 1))],
            "avgkernels" =>
            [
                .. Enumerable
                    .Range(0, 2)
                    .Select(i => new AveragingKernel(Estimate(i), Planes(6, 3, 3, i), Quantities, Layers, 1.46)),
            ],
            _ => [.. Enumerable.Range(0, 3).Select(i => Map(i, i == 2 ? new(1.4577, 2, 1, 5, -7) : OnTheSun))],
        };

    public static SolarMap Map(int i, MapCoordinates? where = null, int width = 4) =>
        new(
            Estimate(i % 3),
            Planes(1, 3, width, i),
            Planes(1, 3, width, i + 7),
            where ?? OnTheSun,
            periodic: i == 1,
            i == 2 ? null : $"C:\\users\\τ {i}.fits"
        );

    public static MemoryPlanes Planes(int count, int rows, int columns, int seed = 0, bool gap = false) =>
        new(
            [
                .. Enumerable
                    .Range(0, count * rows * columns)
                    .Select(i => gap && i == 5 ? double.NaN : (i - 10.0) / 7 + seed * 1000),
            ],
            rows,
            columns
        );

    /// <summary>
    /// Every property that an object has, internal ones too, as lines of text. A property that is added to a type is
    /// thus compared at once. Those that a file is not meant to keep are named here.
    /// </summary>
    public static IEnumerable<string> Describe(object? value, string path = "") =>
        value switch
        {
            null => [$"{path} = null"],
            NumericArray array =>
            [
                $"{path} = {array} "
                    + string.Join(
                        ' ',
                        array.ToArray().Select(number => number.ToString("R", CultureInfo.InvariantCulture))
                    ),
            ],
            DateTime time => [$"{path} = {time:O}"],
            string or Enum or bool or int or long or double => [FormattableString.Invariant($"{path} = '{value}'")],
            IEnumerable list => list.Cast<object>().SelectMany((item, index) => Describe(item, $"{path}[{index}]")),
            _ => value
                .GetType()
                .GetProperties(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
                .Where(property => property.Name is not ("Source" or "Origin" or "Label" or "EqualityContract"))
                .SelectMany(property => Describe(property.GetValue(value), $"{path}.{property.Name}"))
                .Prepend($"{path} is {value.GetType().Name}"),
        };

    private static Estimate Estimate(int i) =>
        new()
        {
            Target = new((TargetShape)i, i == 1 ? "c2" : "vx", 1.5 + i, i == 2 ? null : 15, i == 0 ? 2 : null)
            {
                Profile = new(Layers, [0.1 + i, 1 / 3.0, -0.05]),
            },
            Unit = i == 1 ? "" : "m/s",
            Settings = new InversionSettings
            {
                Method = (InversionMethod)i,
                Shifts = i == 1 ? 0 : null,
                MassConserving = false,
                CrossTalkWeight = 10 + i,
                SpreadWeight = 1e-3 * i,
                DepthSmoothing = 0.5 * i,
                HorizontalSmoothing = 3 * i,
                Unconstrained = i == 1,
                Tolerance = 1e-8 * i,
            }.SolvedOn(new(4)),
            Mu = 1e-7 * i,
            Misfit = 1e-300 + i / 3.0,
            RelativeMisfit = 0.067 + i,
            CrossTalk = 0.001 + i,
            Noise = 27.36 + i,
            Reached = new(1.1 + i, i == 2 ? double.NaN : 16.2, 2.3),
            SolvedWaveVectors = 16 - i,
            LiftedWaveVectors = 3 + i,
            KernelSource = i == 2 ? null : "kernels [1].fits",
            NoiseSource = i == 1 ? null : "bruit d'été.fits",
        };
}
