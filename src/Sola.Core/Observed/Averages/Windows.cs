using Sola.Data;

namespace Sola.Observed;

/// <summary>The weighted mean of windows that are cut from sets of travel times.</summary>
internal static class Windows
{
    /// <summary>With less of the weight than this, a pixel's noise is over 15 % above the others'.</summary>
    private const double LeastShare = 0.75;

    /// <summary>One plane for each measurement. A pixel that too many of the windows lack is NaN.</summary>
    /// <param name="centres">Where each window's centre lies, with its set and weight.</param>
    public static double[][] Mean(
        IReadOnlyList<TravelTimeMaps> sets,
        IReadOnlyList<CellCentre> centres,
        Box window,
        bool periodic,
        RunContext context
    )
    {
        var means = new double[sets[0].Names.Count][];
        MemoryBudget.Check(
            (double)sizeof(double) * means.Length * window.Area,
            "This average",
            "Read fewer measurements with -Include."
        );
        IGrouping<int, CellCentre>[] bySet = [.. centres.GroupBy(centre => centre.Set!.Value)];
        double total = centres.Sum(centre => centre.Weight);
        context.ForEach("Averaging the travel times", means.Length, a =>
        {
            double[] sums = new double[window.Area],
                weights = new double[window.Area];
            foreach (IGrouping<int, CellCentre> group in bySet)
            {
                RunContext.Checkpoint();
                TravelTimeMaps set = sets[group.Key];
                double[] values = set.Values.Slice(a).ToArray();
                foreach (CellCentre centre in group)
                {
                    int[] rows = Places(centre.Y - window.CentreY, window.Height, set.Height, periodic),
                        columns = Places(centre.X - window.CentreX, window.Width, set.Width, periodic);
                    for (int y = 0; y < rows.Length; y++)
                    {
                        for (int x = 0; rows[y] >= 0 && x < columns.Length; x++)
                        {
                            if (
                                columns[x] >= 0
                                && values[rows[y] * set.Width + columns[x]] is var value and not double.NaN
                            )
                            {
                                sums[y * columns.Length + x] += centre.Weight * value;
                                weights[y * columns.Length + x] += centre.Weight;
                            }
                        }
                    }
                }
            }

            means[a] =
            [
                .. sums.Zip(weights, (sum, weight) => weight >= LeastShare * total ? sum / weight : double.NaN),
            ];
        });
        return means;
    }

    /// <summary>The indices of a window along one axis, with −1 for those beyond the map.</summary>
    public static int[] Places(int first, int count, int length, bool periodic) =>
        [
            .. Enumerable
                .Range(first, count)
                .Select(i =>
                    periodic ? FourierGrid.Wrap(i, length)
                    : i >= 0 && i < length ? i
                    : -1
                ),
        ];
}
