namespace Sola.Data;

/// <summary>A file that was given as one frame of a series.</summary>
/// <param name="Time">Of its slot in the series, in seconds from any origin, where that is known.</param>
internal record FrameEntry(string Path, double? Time)
{
    /// <summary>Why its own cards say that it should not be used, as in "its QUALITY is 0x100".</summary>
    public string? Fault { get; init; }

    /// <summary>Why it could not be read.</summary>
    public SolaException? Failure { get; init; }

    /// <summary>The pixels that its cards count as lost.</summary>
    public double MissingValues { get; init; }

    /// <summary>It was dated so far from the others that it has no slot.</summary>
    public bool IsStray { get; init; }

    public bool IsUsable => Fault is null && Failure is null && !IsStray;
}

/// <summary>Puts frames, given in any order, in their slots on an even time axis.</summary>
internal sealed class FrameTimeline
{
    /// <summary>The share of the cadence by which a frame may be off its slot.</summary>
    private const double Jitter = 0.2;

    /// <summary>Times closer than this, in seconds, are one and the same.</summary>
    private const double Instant = 1e-3;

    /// <summary>JSOC's pipeline drops a frame that has lost more pixels.</summary>
    private const int MostMissingValues = 5000;

    /// <summary>A long series that is emptier than this cannot be measured, and would only fill the memory.</summary>
    private const int MostSlotsToAFrame = 10,
        FreeSlots = 1000;

    private readonly FrameEntry[] entries;
    private readonly ILookup<int, int> bySlot;
    private readonly double? unfitCadence;

    /// <param name="given">At least one has a time. Of repeated frames the earlier in this list is preferred.</param>
    /// <param name="cadence">What the files or the user say. It gives way to times that do not fit it.</param>
    /// <param name="mayThin">Frames that are all several steps apart were chosen so, and have that cadence.</param>
    public FrameTimeline(IReadOnlyList<FrameEntry> given, double? cadence, bool mayThin)
    {
        double[] times = MainRun([.. given.Select(entry => entry.Time).OfType<double>().Order()]);
        entries = Screened(given, Start = times[0], times[^1]);
        bool fits = cadence is double stated and > 0 && times.All(time => Offset(time, stated) <= Jitter);
        double step = fits ? cadence!.Value * (mayThin ? Thinning(times, cadence.Value) : 1) : Inferred(times);
        unfitCadence = fits || double.IsNaN(step) ? null : cadence;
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

        if ((times[^1] - Start) / step > Math.Max(FreeSlots, MostSlotsToAFrame * times.Length))
        {
            int after = AfterWidestGap(times);
            throw SolaException.BadData(
                "UnevenTimes",
                $"The {times.Length} frames fill under a tenth of their steps of {step:G6} s: "
                    + $"'{entries.First(entry => entry.Time == times[after]).Path}' comes "
                    + $"{(times[after] - times[after - 1]) / 3600:G3} hours after the one before. "
                    + $"Give frames of one series."
            );
        }

        Cadence = step;
        bySlot = Enumerable
            .Range(0, entries.Length)
            .Where(index => entries[index].Time is not null)
            .ToLookup(index => double.IsNaN(step) ? 0 : (int)Math.Round((entries[index].Time!.Value - Start) / step));
        Count = bySlot.Max(slot => slot.Key) + 1;
    }

    /// <summary>Those that were given, in their order, with the faults that only the whole series shows.</summary>
    public IReadOnlyList<FrameEntry> Entries => entries;

    /// <summary>The time of the first slot.</summary>
    public double Start { get; }

    /// <summary>In s. NaN for a single frame that states none.</summary>
    public double Cadence { get; }

    public int Count { get; }

    public double Middle => Count == 1 ? Start : Start + (Count - 1) * Cadence / 2;

    /// <summary>For times that are seconds from 1970, in TAI.</summary>
    public Observation Dating(Observation observation) =>
        observation with
        {
            Start = Date(Start),
            End = Date(2 * Middle - Start),
        };

    public static DateTime Date(double time) => DateTime.UnixEpoch.AddMilliseconds(Math.Round(1e3 * time));

    /// <summary>The indices of the entries that may fill a slot, the preferred one first.</summary>
    public IEnumerable<int> Candidates(int slot) => bySlot[slot].Where(index => entries[index].IsUsable);

    /// <summary>The error for a series of which no frame can be used.</summary>
    public static SolaException NothingUsable(IReadOnlyList<FrameEntry> entries) =>
        entries is [{ Failure: SolaException only }]
            ? only
            : SolaException.BadData("NoUsableFrame", $"No frame can be used: {Faults(entries, 0, 0)}");

    /// <summary>Gives one warning about all that was left out.</summary>
    /// <param name="outcome">The entries, with any failures that came to light when their values were read.</param>
    public void Report(IReadOnlyList<FrameEntry> outcome, RunContext context)
    {
        int usable = outcome.Count(entry => entry.IsUsable),
            filled = bySlot.Count(slot => slot.Any(index => outcome[index].IsUsable)),
            missing = Math.Max(
                0,
                Count - bySlot.Count - outcome.Count(entry => entry is { Time: null, IsStray: false })
            );
        if (filled == 0)
        {
            throw NothingUsable(outcome);
        }

        if (unfitCadence is not null)
        {
            context.Warn(
                $"The frames are {Cadence:G6} s apart by their times, which does not fit their cadence of "
                    + $"{unfitCadence:G6} s. The times count, unless -Cadence is given."
            );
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
        FrameEntry[] bad = [.. entries.Where(entry => entry is { Fault: not null, Failure: null, IsStray: false })],
            strays = [.. entries.Where(entry => entry.IsStray)];
        SolaException[] failures = [.. entries.Select(entry => entry.Failure).OfType<SolaException>()];
        (int Count, string Fault)[] faults =
        [
            (missing, "missing"),
            (bad.Length, "bad"),
            (strays.Length, "stray"),
            (repeated, "repeated"),
            (failures.Length, "unreadable"),
        ];
        return string.Join(", ", faults.Where(kind => kind.Count > 0).Select(kind => $"{kind.Count} {kind.Fault}"))
            + (bad.Length > 0 ? $". The first bad one is '{bad[0].Path}': {bad[0].Fault}." : ".")
            + (strays.Length > 0 ? $" '{strays[0].Path}' is dated far from the rest, and is left out." : "")
            + (failures.Length > 0 ? $" {failures[0].Message}" : "");
    }

    /// <summary>
    /// The times without any few that lie beyond a gap which is longer than all the rest, and than a hundred steps for
    /// each of them.
    /// </summary>
    private static double[] MainRun(double[] times)
    {
        double[] gaps = [.. Gaps(times).Order()];
        while (gaps.Length > 1 && times.Length > 2)
        {
            int after = AfterWidestGap(times);
            double[] most = 2 * after > times.Length ? times[..after] : times[after..];
            int few = times.Length - most.Length;
            double least = Math.Max(most[^1] - most[0], 100 * few * gaps[(gaps.Length - 1) / 2]);
            if (2 * few > most.Length || times[after] - times[after - 1] <= least)
            {
                break;
            }

            times = most;
        }

        return times;
    }

    private static int AfterWidestGap(double[] times) =>
        Enumerable.Range(1, times.Length - 1).MaxBy(i => times[i] - times[i - 1]);

    /// <summary>
    /// A binned export counts the sky as missing, so a frame's losses are those beyond the best frame's.
    /// </summary>
    private static FrameEntry[] Screened(IReadOnlyList<FrameEntry> entries, double first, double last)
    {
        double least = entries.Where(entry => entry.IsUsable).Min(entry => (double?)entry.MissingValues) ?? 0;
        return
        [
            .. entries.Select(entry =>
                entry.Time < first || entry.Time > last ? entry with { Time = null, IsStray = true }
                : entry.IsUsable && entry.MissingValues > 1.1 * least + MostMissingValues
                    ? entry with
                    {
                        Fault = InvariantText.Of($"its MISSVALS is {entry.MissingValues}"),
                    }
                : entry
            ),
        ];
    }

    private static IEnumerable<double> Gaps(double[] times) =>
        times.Zip(times.Skip(1), (before, after) => after - before).Where(gap => gap > Instant);

    /// <summary>The least step between frames, made exact by the whole span where that agrees with it.</summary>
    private static double Inferred(double[] times)
    {
        double[] gaps = [.. Gaps(times)];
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
