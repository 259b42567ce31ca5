namespace Sola.Data;

/// <summary>
/// Whether two maps were made of the same waves, and so share their noise. Dates tell where both have them. Otherwise
/// fingerprints do: a number for the first plane of the travel times, one for each measurement that was used,
/// and the first of each set that they are the mean of.
/// </summary>
internal static class DataOverlap
{
    /// <summary>From two pixels, in the single precision that any file keeps.</summary>
    public static double Fingerprint(ReadOnlySpan<double> plane)
    {
        double print = 0;
        for (int i = 0, found = 0; i < plane.Length && found < 2; i++)
        {
            if (plane[(plane.Length / 2 + i) % plane.Length] is double value && double.IsFinite(value))
            {
                print = Math.PI * print + (float)value;
                found++;
            }
        }

        return print;
    }

    public static IEnumerable<double> Fingerprints(TravelTimeMaps travelTimes) =>
        Enumerable.Range(0, travelTimes.Names.Count).Select(a => Fingerprint(travelTimes.Values.Slice(a).ToArray()));

    /// <summary>Those of the planes, and of a mean's parts. None for a mean that has forgotten its parts.</summary>
    public static double[] OfMap(TravelTimeMaps travelTimes, IEnumerable<double> planes) =>
        travelTimes.Averaging?.Parts is [] ? [] : [.. planes, .. travelTimes.Averaging?.Parts ?? []];

    /// <summary>
    /// The correlation of the noise that one inversion would give both, where they show the same place. Null where
    /// nothing tells.
    /// </summary>
    public static double? Of(DataMark first, DataMark second)
    {
        if (
            (first.Start, first.End, second.Start, second.End) is ({ } start, { } end, { } otherStart, { } otherEnd)
            && start < end
            && otherStart < otherEnd
        )
        {
            TimeSpan common = (end < otherEnd ? end : otherEnd) - (start > otherStart ? start : otherStart);
            return Math.Max(0, common.TotalHours)
                / Math.Sqrt((end - start).TotalHours * (otherEnd - otherStart).TotalHours);
        }

        (IReadOnlyList<double> ours, IReadOnlyList<double> theirs) = (first.Fingerprints, second.Fingerprints);
        if (ours.Count == 0 || theirs.Count == 0)
        {
            return null;
        }

        int same = ours.Intersect(theirs).Count();
        if (ours[0] == theirs[0] || 2 * same > Math.Min(ours.Count, theirs.Count))
        {
            return 1;
        }

        // A mean shares a few with its parts. So do two tables of ring fits, with their rounded values, by chance.
        return same == 0 || first.IsOnePixel ? 0 : null;
    }
}

/// <summary>What <see cref="DataOverlap"/> needs of a map.</summary>
internal sealed record DataMark(DateTime? Start, DateTime? End, IReadOnlyList<double> Fingerprints, bool IsOnePixel)
{
    public static DataMark Of(SolarMap map)
    {
        Observation observation = map.Observation;
        return new(observation.Start, observation.End, map.Fingerprints, map.Values.Length == 1);
    }
}
