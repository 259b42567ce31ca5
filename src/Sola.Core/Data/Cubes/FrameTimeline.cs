namespace Sola.Data;

/// <summary>A file that was given as one frame of a series.</summary>
/// <param name="Time">Of its slot in the series, in seconds from any origin, where that is known.</param>
internal record FrameEntry(string Path, double? Time)
{
    /// <summary>Its own cards say that it should not be used.</summary>
    public bool IsBad { get; init; }

    /// <summary>Why it could not be read.</summary>
    public SolaException? Failure { get; init; }
}

/// <summary>Puts frames, given in any order, in their slots on an even time axis.</summary>
internal sealed class FrameTimeline
{
    /// <summary>The share of the cadence by which a frame may be off its slot.</summary>
    private const double Jitter = 0.2;

    /// <summary>Times closer than this, in seconds, are one and the same.</summary>
    private const double Instant = 1e-3;

    private const int MostSlots = 1_000_000;

    private readonly IReadOnlyList<FrameEntry> entries;
    private readonly ILookup<int, int> bySlot;

    /// <param name="entries">At least one has a time. Of repeated frames the earlier in this list is preferred.</param>
    /// <param name="cadence">What the files or the user say. It gives way to times that do not fit it.</param>
    /// <param name="mayThin">Frames that are all several steps apart were chosen so, and have that cadence.</param>
    public FrameTimeline(IReadOnlyList<FrameEntry> entries, double? cadence, bool mayThin)
    {
        this.entries = entries;
        double[] times = [.. entries.Select(entry => entry.Time).OfType<double>().Order()];
        Start = times[0];
        double step =
            cadence is double stated and > 0 && times.All(time => Offset(time, stated) <= Jitter)
                ? stated * (mayThin ? Thinning(times, stated) : 1)
                : Inferred(times);
        FrameEntry worst = entries
            .Where(entry => entry.Time is not null)
            .MaxBy(entry => Offset(entry.Time!.Value, step))!;
        if (Offset(worst.Time!.Value, step) > Jitter)
        {
            throw SolaException.BadData(
                "UnevenTimes",
                $"The frames are not at even steps: '{worst.Path}' comes {worst.Time - Start:G8} s after the first, "
                    + $"which is no multiple of {step:G6} s. Give frames of one series."
            );
        }

        if ((times[^1] - Start) / step >= MostSlots)
        {
            throw SolaException.Limit(
                "TooLarge",
                $"The frames span {(times[^1] - Start) / 86400:F0} days in steps of {step:G6} s, and the limit is "
                    + $"{MostSlots:N0} steps. Leave out those that belong to another series."
            );
        }

        Cadence = step;
        bySlot = Enumerable
            .Range(0, entries.Count)
            .Where(index => entries[index].Time is not null)
            .ToLookup(index => double.IsNaN(step) ? 0 : (int)Math.Round((entries[index].Time!.Value - Start) / step));
        Count = bySlot.Max(slot => slot.Key) + 1;
    }

    /// <summary>The time of the first slot.</summary>
    public double Start { get; }

    /// <summary>In s. NaN for a single frame that states none.</summary>
    public double Cadence { get; }

    public int Count { get; }

    public double Middle => Count == 1 ? Start : Start + (Count - 1) * Cadence / 2;

    /// <summary>The indices of the entries that may fill a slot, the preferred one first.</summary>
    public IEnumerable<int> Candidates(int slot) =>
        bySlot[slot].Where(index => entries[index] is { IsBad: false, Failure: null });

    /// <summary>The error for a series of which no frame can be used.</summary>
    public static SolaException NothingUsable(IReadOnlyList<FrameEntry> entries) =>
        entries is [{ Failure: SolaException only }]
            ? only
            : SolaException.BadData("NoUsableFrame", $"No frame can be used: {Faults(entries, 0, 0)}");

    /// <summary>Gives one warning about all that was left out.</summary>
    /// <param name="outcome">The entries, with any failures that came to light when their values were read.</param>
    public void Report(IReadOnlyList<FrameEntry> outcome, RunContext context)
    {
        int usable = outcome.Count(entry => entry is { IsBad: false, Failure: null }),
            filled = bySlot.Count(slot => slot.Any(index => outcome[index] is { IsBad: false, Failure: null })),
            missing = Math.Max(0, Count - bySlot.Count - outcome.Count(entry => entry.Time is null));
        if (filled == 0)
        {
            throw NothingUsable(outcome);
        }

        if (filled < Count || filled < outcome.Count)
        {
            context.Warn(
                $"{filled} of the cube's {Count} frames have data{(filled < Count ? ", and the rest are NaN" : "")}: "
                    + $"{Faults(outcome, missing, usable - filled)}"
            );
        }
    }

    private static string Faults(IReadOnlyList<FrameEntry> entries, int missing, int repeated)
    {
        FrameEntry[] bad = [.. entries.Where(entry => entry is { IsBad: true, Failure: null })];
        SolaException[] failures = [.. entries.Select(entry => entry.Failure).OfType<SolaException>()];
        (int Count, string Fault)[] faults =
        [
            (missing, "missing"),
            (bad.Length, "bad"),
            (repeated, "repeated"),
            (failures.Length, "unreadable"),
        ];
        return string.Join(", ", faults.Where(kind => kind.Count > 0).Select(kind => $"{kind.Count} {kind.Fault}"))
            + (bad.Length > 0 ? $". The first that its cards mark as bad is '{bad[0].Path}'." : ".")
            + (failures.Length > 0 ? $" {failures[0].Message}" : "");
    }

    /// <summary>The least step between frames, made exact by the whole span where that agrees with it.</summary>
    private static double Inferred(double[] times)
    {
        double[] gaps = [.. times.Zip(times.Skip(1), (before, after) => after - before).Where(gap => gap > Instant)];
        if (gaps.Length == 0)
        {
            return double.NaN;
        }

        double least = gaps.Min(),
            rough = gaps.Where(gap => gap < 1.5 * least).Average(),
            exact = gaps.Sum() / gaps.Sum(gap => Math.Round(gap / rough));
        return Math.Round(Math.Abs(exact / rough - 1) < Jitter / 4 ? exact : rough, 4);
    }

    private double Offset(double time, double step) =>
        time - Start <= Instant ? 0 : Math.Abs(Math.IEEERemainder((time - Start) / step, 1));

    /// <summary>
    /// The greatest number of steps that divides every frame's. Two close frames show no such pattern.
    /// </summary>
    private long Thinning(double[] times, double step)
    {
        long[] slots = [.. times.Select(time => (long)Math.Round((time - Start) / step)).Distinct()];
        long common = slots.Aggregate(MathNet.Numerics.Euclid.GreatestCommonDivisor);
        return slots.Length > 2 || common > 4 ? common : 1;
    }
}
