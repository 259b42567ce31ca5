namespace Sola.Plots.Figures;

/// <summary>Values [y, x] at coordinates that may be uneven and may rise or fall. NaN is a missing value.</summary>
internal sealed record Field(double[] Values, Cells X, Cells Y)
{
    public double this[int y, int x] => Values[y * X.Count + x];

    public double Peak => PeakOf(Values);

    /// <summary>That of the trusted pixels, or of all where those show nothing.</summary>
    public double TrustedPeak(Field coverage) =>
        PeakOf(Values.Where((_, i) => coverage.Values[i] >= Data.SolarMap.TrustedCoverage)) is > 0 and double peak
            ? peak
            : Peak;

    /// <summary>The largest finite magnitude.</summary>
    public static double PeakOf(IEnumerable<double> values) =>
        values.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();

    /// <summary>
    /// The magnitude that a share of the finite values stay under; the peak where that would be nothing.
    /// </summary>
    public double Quantile(double share)
    {
        double[] sizes = [.. Values.Where(double.IsFinite).Select(Math.Abs)];
        Array.Sort(sizes);
        double size = sizes.Length == 0 ? 0 : sizes[(int)Math.Ceiling(share * (sizes.Length - 1))];
        return size > 0 ? size : Peak;
    }

    /// <summary>How far from zero offset, in x or y, values still pass a floor, with a margin.</summary>
    public double Reach(double floor)
    {
        double farthest = Above(floor)
            .Select(cell => Math.Max(Math.Abs(X.Centres[cell.X]), Math.Abs(Y.Centres[cell.Y])))
            .DefaultIfEmpty()
            .Max();
        return 1.2 * farthest + 2 * Math.Abs(X.Edges[1] - X.Edges[0]);
    }

    /// <summary>The cells whose magnitude is at least the floor.</summary>
    public IEnumerable<(int Y, int X)> Above(double floor) =>
        Enumerable
            .Range(0, Values.Length)
            .Where(i => Math.Abs(Values[i]) >= floor)
            .Select(i => Math.DivRem(i, X.Count));

    public double[] Row(int y) => Values[(y * X.Count)..((y + 1) * X.Count)];

    public double[] Column(int x) => [.. Enumerable.Range(0, Y.Count).Select(y => this[y, x])];
}

/// <summary>Points along an axis, and the interval that each stands for.</summary>
internal sealed record Cells(double[] Centres, double[] Edges)
{
    public int Count => Centres.Length;

    public static Cells Pixels(double[] centres, double size) =>
        new(centres, [centres[0] - size / 2, .. centres.Select(centre => centre + size / 2)]);

    public static Cells Offsets(int count, int zero, double size) =>
        Pixels([.. Enumerable.Range(0, count).Select(i => (i - zero) * size)], size);

    /// <summary>
    /// Layers meet half way between their heights, so each is drawn as thick as its weight in an integral.
    /// </summary>
    public static Cells Depths(IReadOnlyList<double> heights)
    {
        double[] depths = [.. heights.Select(height => 0 - height)];
        return new(depths, [depths[0], .. depths.Zip(depths.Skip(1), (a, b) => (a + b) / 2), depths[^1]]);
    }

    public int Nearest(double position) => Enumerable.Range(0, Count).MinBy(i => Math.Abs(Centres[i] - position));

    /// <summary>The cell that holds a position, or −1.</summary>
    public int Find(double position)
    {
        int sign = Edges[^1] > Edges[0] ? 1 : -1;
        int edge = Array.BinarySearch(Edges, position, Comparer<double>.Create((a, b) => sign * a.CompareTo(b)));
        int cell = edge >= 0 ? Math.Min(edge, Count - 1) : ~edge - 1;
        return cell < Count ? cell : -1;
    }
}
