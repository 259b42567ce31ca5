using Sola.Plots.Figures;

namespace Sola.Plots.Pictures;

/// <summary>
/// The part of a volume that is shown: out to <paramref name="Reach"/> and down to <paramref name="Bottom"/>, in Mm.
/// </summary>
internal readonly record struct Window(double Reach, double Bottom)
{
    /// <summary>An axis that would keep more than this share of its length is left whole.</summary>
    private const double WorthCutting = 0.75;

    public static Window Whole { get; } = new(double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>
    /// Holds all of some cuts that passes a share of its colour scale. Under the default, a value looks white.
    /// </summary>
    public static Window Around(Cuts cuts, ColourScale map, ColourScale slice, double share = 0.03)
    {
        (int Y, int X)[] coloured = [.. cuts.Slice.Above(share * slice.Axis.End)];
        double[] depths = cuts.Depths.Edges;
        double top = depths.Min(),
            deepest = coloured.Select(cell => Math.Max(depths[cell.Y], depths[cell.Y + 1])).DefaultIfEmpty(top).Max();
        double reach = Math.Max(
            cuts.Map.Reach(share * map.Axis.End),
            coloured.Select(cell => Math.Abs(cuts.Slice.X.Centres[cell.X])).DefaultIfEmpty().Max()
        );
        return new(
            Across(cuts.Map, reach),
            1.2 * (deepest - top) > WorthCutting * (depths.Max() - top) ? Whole.Bottom : top + 1.2 * (deepest - top)
        );
    }

    /// <summary>The reach, or no limit where cutting the map to it would gain little.</summary>
    public static double Across(Field map, double reach) =>
        reach > WorthCutting * map.X.Edges.Concat(map.Y.Edges).Max(Math.Abs) ? Whole.Reach : reach;

    /// <summary>One for all the panels of a figure, so that they compare by eye.</summary>
    public static Window Union(IEnumerable<Window> windows) =>
        windows
            .DefaultIfEmpty(Whole)
            .Aggregate((a, b) => new(Math.Max(a.Reach, b.Reach), Math.Max(a.Bottom, b.Bottom)));

    /// <summary>A depth axis, ended at the window's bottom unless that leaves nothing of it.</summary>
    public Axis Cut(Axis depth) => Bottom > depth.End ? depth with { Start = Math.Min(depth.Start, Bottom) } : depth;
}
