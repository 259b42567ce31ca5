using System.Globalization;
using System.Text.RegularExpressions;
using WrittenCard = System.Collections.Generic.KeyValuePair<string, string>;

namespace Sola.Data;

/// <summary>An observation as header cards: Sola's own, and those of JSOC's cubes and travel times.</summary>
internal static partial class ObservationCards
{
    private const string JsocTime = "yyyy.MM.dd_HH:mm:ss.fff_TAI",
        IsoTime = "yyyy-MM-ddTHH:mm:ss.fff";

    public static Observation Read(IReadOnlyList<WrittenCard> cards)
    {
        double? Number(string keyword) =>
            double.TryParse(Written(cards, keyword), CultureInfo.InvariantCulture, out double value) ? value : null;
        double? Reference(char axis, string type) =>
            Written(cards, $"CTYPE{axis}")?.StartsWith($"'{type}", StringComparison.OrdinalIgnoreCase) == true
                ? Number($"CRVAL{axis}")
                : null;

        double? hours = Number("SOLAHOUR") is double stated and > 0 ? stated : null;
        (DateTime? start, DateTime? end) = Span(cards, Number("DURATION") ?? 3600 * hours);
        Ephemeris? earth = start + (end - start) / 2 is DateTime middle ? Ephemeris.At(middle) : null;
        double? longitude = Number("LONHG") ?? Reference('1', "CRLN"),
            west = Number("LONCM") ?? Reference('1', "HGLN") - (Number("HGLN_OBS") ?? 0),
            meridian = Number("CRLN_OBS") ?? Turn(longitude - west) ?? Number("CMLON") ?? earth?.Longitude;
        return new()
        {
            Longitude = longitude ?? Turn(meridian + west),
            Latitude = Number("LATHG") ?? Reference('2', "CRLT") ?? Reference('2', "HGLT"),
            FromMeridian = west ?? (longitude - meridian is double apart ? Angles.Signed(apart) : null),
            ObserverLongitude = meridian,
            ObserverLatitude = Number("CRLT_OBS") ?? Number("HGLT_OBS") ?? earth?.Latitude,
            StatedSight = Number("LOS_INCL") is double tilt ? new(tilt, Number("LOS_AZIM") ?? 0) : null,

            // JSOC's rate is in µrad/s, and counts from Carrington's.
            RotationRate = Number("ROTRATE") ?? Observation.CarringtonRate + 1e3 * Number("ZONALTRK") / Math.Tau,
            Start = start,
            End = end,
            Hours = hours,
        };
    }

    /// <summary>The cards, changed only where they do not already say what the observation does.</summary>
    public static IReadOnlyList<WrittenCard> Write(Observation observation, IReadOnlyList<WrittenCard> cards)
    {
        // What one card leaves open may be worked out from another, so each change is followed by a new reading.
        Observation said = Read(cards);
        bool moved = (said.Start, said.End) != (observation.Start, observation.End);
        if (moved)
        {
            cards = [.. cards.Where(card => card.Key is not ("T_OBS" or "T_REC" or "CAR_ROT" or "CARRROT"))];
            cards = Set(cards, "T_START", Stamp(observation.Start, JsocTime));
            cards = Set(cards, "MIDTIME", Stamp(observation.Middle, JsocTime));
            cards = Set(cards, "T_STOP", Stamp(observation.End, JsocTime));
            cards = Set(cards, "DATE-OBS", Date(observation));
        }

        foreach ((string keyword, Func<Observation, double?> value) in Numbers)
        {
            if (value(Read(cards)) != value(observation))
            {
                cards = Set(cards, keyword, Text(value(observation)));
            }
        }

        return cards;
    }

    /// <summary>With the date, the observer and the tracking spelled out, as programs like sunpy need them.</summary>
    public static IReadOnlyList<WrittenCard> Completed(IReadOnlyList<WrittenCard> cards)
    {
        Observation said = Read(cards);
        (string Keyword, string? Value)[] usual = said.Middle is DateTime middle
            ?
            [
                ("T_START", Stamp(said.Start, JsocTime)),
                ("T_STOP", Stamp(said.End, JsocTime)),
                ("DATE-OBS", Date(said)),
                ("CRLN_OBS", Text(said.ObserverLongitude)),
                ("CRLT_OBS", Text(said.ObserverLatitude)),
                ("DSUN_OBS", Text(Math.Round(Ephemeris.At(middle).Distance))),
            ]
            : [("CRLN_OBS", Written(cards, "CMLON"))];
        return usual
            .Append(("ROTRATE", Text(said.RotationRate)))
            .Where(card => Written(cards, card.Item1) is null)
            .Aggregate(cards, (sofar, card) => Set(sofar, card.Item1, card.Item2));
    }

    private static (string Keyword, Func<Observation, double?> Value)[] Numbers { get; } =
    [
        ("LONHG", each => each.Longitude),
        ("LATHG", each => each.Latitude),
        ("LONCM", each => each.FromMeridian),
        ("CRLN_OBS", each => each.ObserverLongitude),
        ("CRLT_OBS", each => each.ObserverLatitude),
        ("LOS_INCL", each => each.StatedSight?.Inclination),
        ("LOS_AZIM", each => each.StatedSight?.Azimuth),
        ("ROTRATE", each => each.RotationRate),
        ("SOLAHOUR", each => each.Hours),
    ];

    /// <summary>A date alone is the start, as the FITS standard has it.</summary>
    private static (DateTime? Start, DateTime? End) Span(IReadOnlyList<WrittenCard> cards, double? seconds)
    {
        TimeSpan? length = seconds is > 0 and < 1e9 ? TimeSpan.FromSeconds(seconds.Value) : null;
        DateTime? middle = Time(Written(cards, "MIDTIME")),
            end = Time(Written(cards, "T_STOP")),
            start =
                Time(Written(cards, "T_START"))
                ?? middle - (end - middle ?? length / 2 ?? TimeSpan.Zero)
                ?? Time(Written(cards, "DATE-OBS"));
        return (start, end ?? middle + (middle - start) ?? start + length);
    }

    private static DateTime? Time(string? text)
    {
        Match parts = TimeText().Match(text ?? "");
        string iso = parts.Result("$1-$2-$3 $4");
        return DateTime.TryParse(iso, CultureInfo.InvariantCulture, out DateTime time)
            ? time + (text!.Contains("TAI", StringComparison.Ordinal) ? TimeSpan.Zero : Ephemeris.LeapSeconds(time))
            : null;
    }

    private static string? Date(Observation observation) =>
        (observation.Middle ?? observation.Start) is DateTime time
            ? Stamp(time - Ephemeris.LeapSeconds(time), IsoTime)
            : null;

    private static double? Turn(double? degrees) => degrees is double known ? Angles.Positive(known) : null;

    private static string? Written(IReadOnlyList<WrittenCard> cards, string keyword) =>
        cards.FirstOrDefault(card => card.Key == keyword).Value;

    private static IReadOnlyList<WrittenCard> Set(IReadOnlyList<WrittenCard> cards, string keyword, string? value) =>
        value is null ? [.. cards.Where(card => card.Key != keyword)]
        : Written(cards, keyword) is null ? [.. cards, new(keyword, value)]
        : [.. cards.Select(card => card.Key == keyword ? new(keyword, value) : card)];

    private static string? Stamp(DateTime? time, string format) =>
        time?.ToString($@"\'{format}\'", CultureInfo.InvariantCulture);

    /// <summary>The shortest form, with the decimal point that marks a real number in a header.</summary>
    private static string? Text(double? value) =>
        value is double number ? WholePart().Replace(number.ToString("R", CultureInfo.InvariantCulture), "$0.0") : null;

    [GeneratedRegex("^-?[0-9]+(?=E|$)")]
    private static partial Regex WholePart();

    /// <summary>JSOC's 2020.01.01_00:00:45_TAI, or ISO 8601. It matches any other text with empty groups.</summary>
    [GeneratedRegex(@"^(?:'((?:19|20)[0-9]{2})[.\-]([0-9]{2})[.\-]([0-9]{2})(?:[_T ]([0-9:.]+))?)?")]
    private static partial Regex TimeText();
}
