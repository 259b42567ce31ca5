using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>Applies inversions' weights to travel times: q(r) = Σ_a Σ_r' w_a(r') τ_a(r + r').</summary>
public static class MapMaker
{
    /// <summary>
    /// One map for each inversion, in their order. Inversions that share a grid and measurements share one pass over
    /// the travel times.
    /// </summary>
    /// <param name="inversions">Their measurements are found by name.</param>
    /// <param name="travelTimes">Of any size. NaN pixels are filled from those around them.</param>
    /// <param name="periodic">
    /// Whether the travel times repeat beyond their edges. Otherwise they count as their mean there.
    /// </param>
    /// <param name="context">Threads, progress and cancellation.</param>
    public static IReadOnlyList<SolarMap> Apply(
        IReadOnlyList<InversionResult> inversions,
        TravelTimeMaps travelTimes,
        bool periodic = false,
        RunContext? context = null
    )
    {
        ArgumentNullException.ThrowIfNull(inversions);
        ArgumentNullException.ThrowIfNull(travelTimes);
        int[][] matches = [.. inversions.Select(inversion => Match(inversion, travelTimes))];
        CheckRoom(inversions.Count, travelTimes);
        WarnOfOtherSettings(inversions.Select(each => each.Names), travelTimes, context ?? RunContext.Default);
        var maps = new SolarMap[inversions.Count];
        foreach (
            int[] group in Enumerable
                .Range(0, maps.Length)
                .GroupBy(
                    i => (inversions[i].Support().Rows, string.Join(',', matches[i])),
                    (_, members) => members.ToArray()
                )
        )
        {
            SolarMap[] made = ApplyTogether(
                [.. group.Select(i => inversions[i])],
                travelTimes,
                matches[group[0]],
                periodic,
                context ?? RunContext.Default
            );
            foreach ((int place, SolarMap map) in group.Zip(made))
            {
                maps[place] = map;
            }
        }

        return maps;
    }

    /// <summary>
    /// The index in the travel times of each of the inversion's measurements, once pixels and units are seen to agree.
    /// </summary>
    internal static int[] Match(InversionResult inversion, TravelTimeMaps travelTimes) =>
        Match(
            inversion.Names,
            inversion.PixelSize,
            inversion.MeasurementUnit,
            $"the inversion for {inversion.Target}",
            travelTimes
        );

    internal static int[] Match(
        MeasurementNames names,
        double pixelSize,
        string? unit,
        string label,
        TravelTimeMaps travelTimes
    )
    {
        Checks.SamePixel(pixelSize, label, travelTimes.PixelSize, travelTimes.Label);
        Checks.SameUnit(unit, label, travelTimes.MeasurementUnit, travelTimes.Label);
        return names.FindIn(travelTimes.Names, label, travelTimes.Label);
    }

    /// <summary>
    /// Each difference is named once, however many inversions share it. The hours are free to differ.
    /// </summary>
    internal static void WarnOfOtherSettings(
        IEnumerable<MeasurementNames> inverted,
        TravelTimeMaps travelTimes,
        RunContext context
    )
    {
        List<string> warnings = [];
        foreach (MeasurementNames names in inverted.Distinct())
        {
            names
                .With(names.Definitions, names.Provenance with { Hours = null })
                .FindIn(
                    travelTimes.Names,
                    "the inversion's kernels and noise",
                    travelTimes.Label,
                    new() { Warning = warnings.Add }
                );
        }

        foreach (string warning in warnings.Distinct())
        {
            context.Warn($"{warning}");
        }
    }

    /// <summary>Measured times always hold noise, so zeros are a placeholder or a failed step.</summary>
    private static void WarnOfZeros(Anomalies anomalies, TravelTimeMaps travelTimes, RunContext context)
    {
        string[] zeros = [.. travelTimes.Measurements.Where((_, a) => anomalies.AreEven[a] && anomalies.Means[a] == 0)];
        if (zeros.Length == anomalies.Count)
        {
            context.Warn(
                $"Every value of {travelTimes.Label} is zero, and so are the maps, whatever their error bars say. "
                    + $"Check that it is the right file, and the right array in it."
            );
        }
        else if (zeros.Length > 0 && anomalies.AreEven.Contains(false))
        {
            string others = zeros.Length > 1 ? InvariantText.Of($" (and {zeros.Length - 1} more)") : "";
            context.Warn(
                $"Measurement '{zeros[0]}'{others} of {travelTimes.Label} is zero in every pixel, so the maps lack its "
                    + $"signal. Mend it, or invert without it (Get-SolaKernel -Exclude)."
            );
        }
    }

    private static void CheckRoom(int count, TravelTimeMaps travelTimes) =>
        MemoryBudget.Check(
            2.0 * sizeof(double) * count * travelTimes.Width * travelTimes.Height,
            InvariantText.Of($"{count} maps of {travelTimes.Width} x {travelTimes.Height}, with their coverage,"),
            "Map fewer inversions at a time.",
            id: "MapsTooLarge"
        );

    private static SolarMap[] ApplyTogether(
        InversionResult[] inversions,
        TravelTimeMaps whole,
        int[] used,
        bool periodic,
        RunContext context
    )
    {
        // Outside the map the anomalies are zero, so the means' part of the estimate is the same everywhere.
        TravelTimeMaps travelTimes = whole.Select(used);
        Anomalies anomalies = new(travelTimes);
        double[][] totals = [.. inversions.Select(_ => new double[anomalies.Count])];
        double[][] magnitudes = [.. inversions.Select(inversion => new double[inversion.Support().Area])];
        Correlation job = new(
            "Applying the weights",
            anomalies,
            [.. inversions.Select(inversion => inversion.Support())],
            periodic
        )
        {
            Observe = (output, measurement, weights) =>
            {
                totals[output][measurement] = Vectors.Total(weights);
                Vectors.AddMagnitudes(magnitudes[output], weights);
                if (!double.IsFinite(totals[output][measurement]))
                {
                    throw SolaException.BadData(
                        "NotFinite",
                        $"The weights of '{inversions[output].Measurements[measurement]}' in the inversion for "
                            + $"{inversions[output].Target} hold NaN or infinity, so its file is damaged. "
                            + $"Run the inversion again."
                    );
                }
            },
        };
        double[][] values = job.Compute(context);
        WarnOfZeros(anomalies, travelTimes, context);
        double[] fingerprints = DataOverlap.OfMap(
            whole,
            used[0] == 0 ? anomalies.Fingerprints : [DataOverlap.Fingerprints(whole).First(), .. anomalies.Fingerprints]
        );
        PlaneSource[] coverage = MapCoverage.Of(job, anomalies.Gaps, magnitudes, context, holesWereFilled: true);

        Estimate[] estimates = MapErrorBars.For(inversions, travelTimes, periodic, context);
        if (periodic)
        {
            MapErrorBars.WarnOfOverlap(inversions, magnitudes, travelTimes, context);
        }

        var maps = new SolarMap[inversions.Length];
        context.ForEach("Finishing the maps", maps.Length, i =>
        {
            Vectors.Add(values[i], totals[i].Zip(anomalies.Means, (total, mean) => total * mean).Sum());
            MemoryPlanes plane = new(values[i], travelTimes.Height, travelTimes.Width);
            maps[i] = MapErrorBars.MatchedToScatter(
                new(estimates[i], plane, coverage[i], whole.Coordinates, periodic, whole.Source)
                {
                    Inversion = inversions[i],
                    NoiseOfSum = SharedNoise.Of,
                    Fingerprints = fingerprints,
                }
            );
        });
        return maps;
    }
}
