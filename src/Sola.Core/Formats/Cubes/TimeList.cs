using System.Text.RegularExpressions;
using Sola.Formats.Coordinates;

namespace Sola.Formats.Cubes;

/// <summary>The time of each frame, from a coordinate, an array or a table's column beside the data.</summary>
/// <param name="Values">In s, or in the list's least step where it has no unit.</param>
/// <param name="IsDated">They count from 1970, in TAI.</param>
internal sealed partial record TimeList(string Name, double[] Values, bool HasUnit, bool IsDated)
{
    /// <summary>The modified Julian date at which 1970 began.</summary>
    private const double UnixEpoch = 40587;

    /// <summary>Null where the file has none for these frames.</summary>
    /// <param name="number">Of the time axis in the header, or 0 for a lone frame.</param>
    public static TimeList? Of(StoredArray cube, int number, int count)
    {
        if (cube.File is not ArrayFile file)
        {
            return null;
        }

        WorldAxis axis = WorldAxis.Of(cube.Header, number);
        string? own =
            axis.IsTabulated ? cube.Header.Stated(InvariantText.Of($"PS{number}_1"))
            : number > 0 ? cube.AxisNames?[^number]
            : null;
        bool IsOwn(string name) => name.Equals(own, StringComparison.OrdinalIgnoreCase);

        // Another group's times are those of another cube.
        bool IsWanted(string name) =>
            IsOwn(name)
            || (
                TimeName().Match(name) is { Success: true } found
                && cube.Name.StartsWith(name[..found.Index], StringComparison.Ordinal)
            );
        return file
            .Arrays.Where(array =>
                array.Length == count && array.Shape.Count(length => length > 1) <= 1 && IsWanted(array.Name)
            )
            .Select(array => new Column(array.Name, ColumnType.Real, Unit: array.Header.Stated("BUNIT") ?? "")
            {
                Numbers = array.ToList(count, "times"),
            })
            .Concat(file.Lists(IsWanted))
            .OrderByDescending(list => IsOwn(list.Name))
            .ThenByDescending(list => TimeName().Match(list.Name).Index)
            .Select(list => From(list, axis.IsTabulated ? axis.Unit : ""))
            .Where(list =>
                list.Values.Length == count
                && list.Values.Where(double.IsFinite).Distinct().Count() >= Math.Min(2, count)
            )
            .OrderByDescending(list => list.HasUnit)
            .FirstOrDefault();
    }

    private static TimeList From(Column list, string axisUnit)
    {
        if (list.Type == ColumnType.Text)
        {
            return new(list.Name, Array.ConvertAll(list.Texts, text => FrameCards.Tai(text) ?? double.NaN), true, true);
        }

        GroupCollection name = TimeName().Match(list.Name.ToLowerInvariant()).Groups;
        bool isJulian = name["stem"].Value.Contains("jd", StringComparison.Ordinal);
        string unit = Array.Find([list.Unit, axisUnit, name["unit"].Value], text => text != "")
            ?? (isJulian ? "d" : "");
        if (TimeAxis.InSeconds(unit) is not double seconds)
        {
            double[] rising = [.. list.Numbers.Where(double.IsFinite).Distinct().Order()];
            double least = rising.Zip(rising.Skip(1), (before, after) => after - before).DefaultIfEmpty(1).Min();
            return new(list.Name, Array.ConvertAll(list.Numbers, value => value / least), false, false);
        }

        double? origin = isJulian
            ? -86400 * (UnixEpoch + (name["stem"].Value == "jd" ? 2400000.5 : 0))
            : FrameCards.Time(unit) ?? FrameCards.Time($"{unit} 00:00");
        double[] values = Array.ConvertAll(list.Numbers, value => value * seconds + (origin ?? 0));
        bool isDated = origin is not null && values.All(value => double.IsNaN(value) || FrameCards.IsDate(value));
        double leap = isDated ? FrameCards.LeapSeconds(Array.Find(values, double.IsFinite)) : 0;
        return new(list.Name, Array.ConvertAll(values, value => value + leap), true, isDated);
    }

    /// <summary>The last part of a name such as "run/time", "T_REC" or "time_min".</summary>
    [GeneratedRegex(
        @"(?<=^|[/.])(?<stem>t|times?|timestamps?|utc|tai|m?jd|dates?|frames?"
            + @"|(?:t|time|date|mjd)[-_]?(?:obs|rec)|obs_?time)"
            + @"(?:_(?<unit>[mun]?s|sec(?:ond)?s?|min(?:ute)?s?|h|hours?|d|days?))?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex TimeName();
}
