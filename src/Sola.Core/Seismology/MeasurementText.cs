using System.Globalization;
using System.Text.RegularExpressions;
using Sola.Data;

namespace Sola.Forward;

/// <summary>
/// Measurements as the plain text that maps, kernels and noise carry: "f_ew_14: filter=f geometry=ew …".
/// </summary>
internal static partial class MeasurementText
{
    public static MeasurementNames Names(IReadOnlyList<Measurement> measurements, Provenance provenance) =>
        MeasurementNames
            .Of(measurements.Select(measurement => measurement.Name))
            .With([.. measurements.Select(Encode)], provenance);

    public static MeasurementDefinition Encode(Measurement measurement)
    {
        GeometrySize size = measurement.Shape.Size;
        (string Key, object? Value)[] filter = measurement.WaveFilter switch
        {
            HmiFilter { Annulus: var annulus } =>
            [
                ("hmi", annulus.Number),
                ("annmin", annulus.Inner),
                ("annmax", annulus.Outer),
                ("phsvel", annulus.Speed),
                ("fltwid", annulus.Width),
            ],
            PhaseSpeedFilter gaussian => [("speed", gaussian.Centre), ("fwhm", gaussian.Width)],
            var named => [("filter", named.Name)],
        };
        (string Key, object? Value)[] parts =
        [
            .. filter,
            ("geometry", measurement.Geometry),
            ("distance", size.Distance),
            ("angle", size.Angle == 0 ? null : size.Angle),
            ("focus", size.FocusDepth),
            ("inner", size.Pupil?.Inner),
            ("outer", size.Pupil?.Outer),
        ];
        return new(
            measurement.StandardName,
            string.Join(
                ' ',
                parts.Where(part => part.Value is not null).Select(part => InvariantText.Of($"{part.Key}={part.Value}"))
            )
        );
    }

    /// <summary>Each measurement from its definition, or else from a name like f_ew_14.</summary>
    public static Measurement[] Decode(MeasurementNames names, string owner) =>
        [
            .. names.Names.Select(
                (name, index) =>
                    (
                        (names.Definitions[index] is { } definition ? FromDefinition(definition) : FromName(name))
                        ?? throw SolaException.BadData(
                            "NoDefinition",
                            $"Nothing in {owner} says how '{name}' was measured. Make the maps with "
                                + $"Measure-SolaTravelTime, name them as New-SolaMeasurement does with -Name, or give "
                                + $"-Measurement in place of -TravelTime."
                        )
                    ).Renamed(name)
            ),
        ];

    private static Measurement? FromDefinition(MeasurementDefinition definition)
    {
        double? Number(string key) => Parse(definition[key]);
        if (definition["geometry"] is not string geometry)
        {
            return null;
        }

        if (Number("hmi") is double number)
        {
            HmiAnnulus annulus = HmiAnnulus.Standard((int)number) with
            {
                Inner = Number("annmin") ?? double.NaN,
                Outer = Number("annmax") ?? double.NaN,
                Speed = Number("phsvel") ?? double.NaN,
                Width = Number("fltwid") ?? double.NaN,
            };
            return annulus.IsPlausible ? Measurement.Hmi(annulus, geometry) : null;
        }

        return Build(
            definition["filter"],
            Number("speed"),
            Number("fwhm"),
            geometry,
            new(
                Number("distance"),
                Number("angle") ?? 0,
                Number("focus"),
                (Number("inner"), Number("outer")) is (double inner, double outer) ? (inner, outer) : null
            )
        );
    }

    private static Measurement? FromName(string name)
    {
        Match match = StandardName().Match(name);
        string? Text(string group) => match.Groups[group].Success ? match.Groups[group].Value : null;
        double? Number(string group) => Parse(Text(group));
        return !match.Success ? null
            : Number("hmi") is double annulus ? Measurement.Hmi((int)annulus, Text("geometry")!)
            : Build(
                Text("filter"),
                Number("speed"),
                Number("fwhm"),
                Text("geometry")!,
                (Number("inner"), Number("outer")) is (double inner, double outer)
                    ? new(FocusDepth: Number("size"), Pupil: (inner, outer))
                    : new(Number("size"), Number("angle") ?? 0)
            );
    }

    private static Measurement? Build(string? filter, double? speed, double? fwhm, string geometry, GeometrySize size)
    {
        WaveFilter? waves =
            filter is not null ? WaveFilter.Named(filter)
            : (speed, fwhm) is (double centre, double width) ? PhaseSpeedFilter.Of(centre, width)
            : null;
        return waves is null ? null : new(waves, GeometryKind.Named(geometry).Sized(size));
    }

    private static double? Parse(string? text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double value) ? value : null;

    [GeneratedRegex(
        @"^(hmi(?<hmi>\d\d)_(?<geometry>\w\w)|((?<filter>all|waves|f|p[1-4])|v(?<speed>[\d.]+)w(?<fwhm>[\d.]+))"
            + @"_(?<geometry>[a-z-]+)_(?<size>[\d.]+)(_a(?<angle>-?[\d.]+)|_p(?<inner>[\d.]+)-(?<outer>[\d.]+))?)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex StandardName();
}
