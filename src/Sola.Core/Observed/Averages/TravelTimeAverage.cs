using Sola.Data;

namespace Sola.Observed;

/// <summary>
/// Averages travel times over time, or about centres. Sets count by their hours, and hours that they share count once.
/// <see cref="OwnNoise"/> gives the result's noise.
/// </summary>
public static class TravelTimeAverage
{
    /// <summary>With pixels of 1.46 Mm, three supergranules across.</summary>
    internal const int DefaultSize = 63;

    /// <summary>The mean of sets of one patch, or of stacks.</summary>
    public static TravelTimeMaps Mean(IReadOnlyList<TravelTimeMaps> sets, RunContext? context = null)
    {
        context ??= RunContext.Default;
        JoinedSets joined = new(sets, context);
        joined.RequireOnePatch();
        TravelTimeMaps first = joined.Sets[0];
        CellCentre[] corners = joined.Weighed(sets.Select((_, set) => new CellCentre(0, 0, set)));

        // The sets of each stack are numbered on from those of the last.
        List<CellCentre> centres = [];
        foreach (CellCentre corner in corners)
        {
            int before = centres.Count > 0 ? centres.Max(centre => centre.Set!.Value) + 1 : 0;
            centres.AddRange(
                sets[corner.Set!.Value]
                    .Centres.Select(centre =>
                        centre with
                        {
                            Set = before + centre.Set,
                            Weight = corner.Weight * centre.Weight,
                        }
                    )
            );
        }

        return joined.Result(
            Windows.Mean(joined.Sets, corners, new(first.Width, first.Height, 0, 0), periodic: false, context),
            Box.Centred(first.Width, first.Height),
            first.Coordinates,
            corners,
            new(1, centres)
            {
                AreFound = sets.All(set => set.Averaging?.AreFound == true),
                Period = first.Averaging?.Period,
            }
        );
    }

    /// <summary>The mean about centres that were chosen without regard to these maps' noise.</summary>
    /// <param name="sets">Of any patches.</param>
    /// <param name="centres">One that names no set is taken in each.</param>
    /// <param name="size">The side of the result, in pixels.</param>
    /// <param name="periodic">The sets repeat beyond their edges.</param>
    /// <param name="context">Threads, progress, warnings and cancellation.</param>
    public static TravelTimeMaps About(
        IReadOnlyList<TravelTimeMaps> sets,
        IReadOnlyList<CellCentre> centres,
        int size = DefaultSize,
        bool periodic = false,
        RunContext? context = null
    )
    {
        context ??= RunContext.Default;
        JoinedSets joined = new(sets, context);
        Box window = joined.Window(size);
        CellCentre[] placed =
        [
            .. centres
                .SelectMany(
                    centre => centre.Set is int set ? [set] : Enumerable.Range(0, sets.Count),
                    (centre, set) => Checked(new(centre.X, centre.Y, set), sets)
                )
                .Distinct(),
        ];
        CellCentre[] weighed = joined.Weighed(placed);
        return weighed.Length > 0
            ? joined.Stack(Windows.Mean(joined.Sets, weighed, window, periodic, context), weighed, periodic, false)
            : throw SolaException.Argument(
                "BadCentre",
                $"-Centre holds no pixel of a set that counts. Give the x and y of each centre, counted from 0."
            );
    }

    /// <summary>The mean about the centres of outflows, less the noise that helped to make them peaks.</summary>
    /// <param name="sets">Of any patches.</param>
    /// <param name="size">The side of the result, in pixels.</param>
    /// <param name="periodic">The sets repeat beyond their edges.</param>
    /// <param name="noise">Of one set, at any level. By default it is the model's.</param>
    /// <param name="context">Threads, progress, warnings and cancellation.</param>
    public static TravelTimeMaps Supergranule(
        IReadOnlyList<TravelTimeMaps> sets,
        int size = DefaultSize,
        bool periodic = false,
        NoiseCovariance? noise = null,
        RunContext? context = null
    )
    {
        context ??= RunContext.Default;
        JoinedSets joined = new(sets, context);
        Box window = joined.Window(size);
        CellFinder.Outward(joined.Sets[0].Names);
        int[] used = [.. Enumerable.Range(0, sets.Count).Where(set => joined.Weights.Own[set] > 0)];
        double[] variances = [.. used.Select(set => joined.Weights.Hours[used[0]] / joined.Weights.Hours[set])];
        (noise, NoiseLevels levels, _) = Fitted([.. used.Select(set => joined.Sets[set])], variances, noise, context);

        CellFinder finder = new(joined.Sets[0].Names, levels, window, periodic);
        var found = new CellFinder.Found[used.Length];
        context.ForEach("Finding the cells", used.Length, i => found[i] = finder.Find(joined.Sets[used[i]], used[i]));
        CellCentre[] centres = joined.Weighed(found.SelectMany(each => each.Centres));
        if (centres.Length == 0)
        {
            throw SolaException.BadData(
                "NoCells",
                $"No outflow in the travel times has data all round it for a stack of {size} pixels. "
                    + $"Lower -Size, or use larger maps."
            );
        }

        context.Tell($"Stacking {centres.Length} cells from {used.Length} sets.");
        double[][] stack = Windows.Mean(joined.Sets, centres, window, periodic, context);
        if (levels.ShowNoise)
        {
            double total = centres.Sum(centre => joined.Weights.Own[centre.Set!.Value]);
            SelectionBias.Remove(
                stack,
                window,
                sets[0].PixelSize,
                finder.Weights,
                noise.Scaled(levels.Factors()),
                [.. used.Select((set, i) => (found[i].Rings, variances[i], joined.Weights.Own[set] / total))],
                context
            );
        }
        else
        {
            context.Warn(
                $"The travel times show far less noise than expected, so none is taken out of the stack. If they were "
                    + $"smoothed, peaks of noise will pass for cells: give the unsmoothed maps."
            );
        }

        return joined.Stack(stack, centres, periodic, found: true);
    }

    private static NoiseFit Fitted(
        TravelTimeMaps[] sets,
        double[] variances,
        NoiseCovariance? given,
        RunContext context
    )
    {
        TravelTimeMaps first = sets[0];
        if (given is not null)
        {
            Checks.SamePixel(first.PixelSize, first.Label, given.PixelSize ?? first.PixelSize, given.Label);
            Checks.SameUnit(first.MeasurementUnit, first.Label, given.MeasurementUnit, given.Label);
            double factor = Math.Sqrt(given.Names.Provenance.Hours / first.Hours ?? 1);
            given = given
                .Select(first.Names.FindIn(given.Names, first.Label, given.Label))
                .Scaled([.. Enumerable.Repeat(factor, first.Names.Count)]);
            return new(given, new(sets, variances, given, context));
        }

        return NoiseFit.TryOf(sets, variances, context)
            ?? throw SolaException.Argument(
                "NoDefinition",
                $"Nothing in {first.Label} says how they were measured, so peaks of their noise cannot be told from "
                    + $"cells. Give their covariance as -Noise."
            );
    }

    private static CellCentre Checked(CellCentre centre, IReadOnlyList<TravelTimeMaps> sets) =>
        sets.ElementAtOrDefault(centre.Set!.Value) is not TravelTimeMaps set
            ? throw SolaException.Argument(
                "BadCentre",
                $"-Centre {centre} lies in set {centre.Set}, counted from 0, and there are {sets.Count} sets. "
                    + $"Give the sets that the centres were found in, or only their x and y."
            )
        : centre.X < 0 || centre.X >= set.Width || centre.Y < 0 || centre.Y >= set.Height
            ? throw SolaException.Argument(
                "BadCentre",
                $"-Centre {centre} lies outside {MatchedSets.Label(sets, centre.Set.Value)}, of {set.Width} x "
                    + $"{set.Height}. Give pixels, counted from 0."
            )
        : centre;
}
