using Sola.Data;

namespace Sola.Observed;

/// <summary>Sets of travel times that are to be used as one.</summary>
internal static class MatchedSets
{
    /// <summary>Each with the first one's measurements, in its order. Pixels and units must agree.</summary>
    public static TravelTimeMaps[] Of(IReadOnlyList<TravelTimeMaps> sets)
    {
        TravelTimeMaps first =
            sets.Count > 0
                ? sets[0]
                : throw SolaException.Argument("NoMaps", $"There are no travel times. Give -TravelTime some.");
        TravelTimeMaps withUnit = sets.FirstOrDefault(set => set.MeasurementUnit is not null) ?? first;
        return
        [
            .. sets.Select(
                (set, index) =>
                {
                    Checks.SamePixel(first.PixelSize, Label(sets, 0), set.PixelSize, Label(sets, index));
                    Checks.SameUnit(withUnit.MeasurementUnit, withUnit.Label, set.MeasurementUnit, Label(sets, index));
                    return set.Select(first.Names.FindIn(set.Names, Label(sets, 0), Label(sets, index)));
                }
            ),
        ];
    }

    public static string Label(IReadOnlyList<TravelTimeMaps> sets, int index) =>
        Checks.Label(InvariantText.Of($"map {index + 1}"), sets[index].Source);

    public static string? Unit(IEnumerable<TravelTimeMaps> sets) =>
        sets.Select(set => set.MeasurementUnit).FirstOrDefault(unit => unit is not null);
}
