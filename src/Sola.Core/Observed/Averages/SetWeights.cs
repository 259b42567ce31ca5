using System.IO.Hashing;
using System.Runtime.InteropServices;
using Sola.Data;

namespace Sola.Observed;

/// <summary>
/// How much each of several sets of travel times counts in an average. Sets of one patch that overlap in time share
/// those hours, and the noise in them.
/// </summary>
internal sealed class SetWeights
{
    /// <summary>A set with fewer hours for its span than another within it has gaps, which that one may fill.</summary>
    private const double AsDense = 0.9;

    private readonly Observation[] observations;
    private readonly double pixelSize;

    /// <summary>For each set, the others of its patch that have hours in common with it.</summary>
    private readonly int[][] overlapping;

    public SetWeights(IReadOnlyList<TravelTimeMaps> sets, RunContext context)
    {
        (observations, pixelSize) = ([.. sets.Select(set => set.Observation)], sets[0].PixelSize);
        AreKnown = sets.All(set => set.Hours is not null);
        Hours = [.. sets.Select(set => AreKnown ? set.Hours!.Value : set.Pieces)];
        if (!AreKnown && sets.Any(set => set.Hours is not null))
        {
            context.Warn(
                $"Nothing in {MatchedSets.Label(sets, Array.FindIndex(observations, each => each.Hours is null))} says "
                    + $"how long it was measured for, so all the sets count alike."
            );
        }

        var prints = new (UInt128, DateTime?)[sets.Count];
        context.ForEach("Comparing the sets", sets.Count, i => prints[i] = (Print(sets[i]), observations[i].Start));
        int[] distinct = [.. Enumerable.Range(0, sets.Count).DistinctBy(i => prints[i])];
        int[] kept = [.. distinct.Where(i => !distinct.Any(j => Holds(j, i) && (j < i || !Holds(i, j))))];
        overlapping = [.. sets.Select((_, i) => kept.Where(j => j != i && Overlap(i, j) > 0).ToArray())];
        Own = new double[sets.Count];
        Array.ForEach(kept, i => Own[i] = OwnHours(i));
    }

    /// <summary>Otherwise hours are counted in separate measurements.</summary>
    public bool AreKnown { get; }

    /// <summary>Of each set.</summary>
    public double[] Hours { get; }

    /// <summary>Each set's hours, with those that it shares divided evenly. Zero for a set that adds none.</summary>
    public double[] Own { get; }

    /// <summary>
    /// Whether the two show the same piece of the Sun to a pixel, as far as they say. A patch that is not tracked at
    /// Carrington's rate drifts in longitude, and may have been followed or not.
    /// </summary>
    public static bool AreOfOnePatch(Observation a, Observation b, double pixelSize)
    {
        double pixel = double.RadiansToDegrees(pixelSize / 696),
            drift = 360e-9 * (a.RotationRate - Observation.CarringtonRate) * (b.Middle - a.Middle)?.TotalSeconds ?? 0,
            apart = Angles.Signed(b.Longitude - a.Longitude ?? 0);
        return Math.Abs(b.Latitude - a.Latitude ?? 0) <= pixel
            && apart >= Math.Min(0, drift) - pixel
            && apart <= Math.Max(0, drift) + pixel;
    }

    /// <summary>
    /// The hours of one measurement with as little noise as the average, if each set enters so many times.
    /// </summary>
    public double EffectiveHours(IReadOnlyList<int> times)
    {
        (double total, double variance) = (0, 0);
        for (int i = 0; i < Own.Length; i++)
        {
            total += times[i] * Own[i];
            variance += times[i] * Own[i] * Own[i] / Hours[i];
            foreach (int j in overlapping[i])
            {
                double shared = Overlap(i, j) * Math.Min(Density(i), Density(j));
                variance += Math.Sqrt((double)times[i] * times[j]) * Own[i] * Own[j] * shared / (Hours[i] * Hours[j]);
            }
        }

        return total * total / variance;
    }

    private static UInt128 Print(TravelTimeMaps set)
    {
        XxHash128 hash = new();
        using PlaneReader reader = set.Values.Planes.Open();
        var plane = new double[set.Values.Planes.Area];
        for (int a = 0; a < set.Names.Count; a++)
        {
            reader.Read(a, plane);
            hash.Append(MemoryMarshal.AsBytes(plane.AsSpan()));
        }

        return hash.GetCurrentHashAsUInt128();
    }

    private (DateTime Start, DateTime End) Span(int i) => (observations[i].Start!.Value, observations[i].End!.Value);

    private double Density(int i) => Hours[i] / (Span(i).End - Span(i).Start).TotalHours;

    /// <summary>In hours of the clock.</summary>
    private double Overlap(int i, int j)
    {
        if (observations[i].Overlaps(observations[j]) != true)
        {
            return 0;
        }

        long ticks =
            Math.Min(Span(i).End.Ticks, Span(j).End.Ticks) - Math.Max(Span(i).Start.Ticks, Span(j).Start.Ticks);
        return AreOfOnePatch(observations[i], observations[j], pixelSize) ? new TimeSpan(ticks).TotalHours : 0;
    }

    private bool Holds(int outer, int inner) =>
        outer != inner
        && Overlap(outer, inner) > 0
        && Span(outer).Start <= Span(inner).Start
        && Span(outer).End >= Span(inner).End
        && (!AreKnown || Density(outer) >= AsDense * Density(inner));

    private double OwnHours(int i)
    {
        if (overlapping[i].Length == 0)
        {
            return Hours[i];
        }

        (DateTime Start, DateTime End)[] spans = [Span(i), .. overlapping[i].Select(Span)];
        DateTime[] marks =
        [
            .. spans
                .SelectMany(span => new[] { span.Start, span.End })
                .Where(time => time >= spans[0].Start && time <= spans[0].End)
                .Distinct()
                .Order(),
        ];
        return Density(i)
            * marks
                .Zip(marks[1..], (from, to) =>
                    (to - from).TotalHours / spans.Count(s => s.Start <= from && s.End >= to)
                )
                .Sum();
    }
}
