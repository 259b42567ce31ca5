namespace Sola.Inversion;

/// <summary>Finds values of μ on the targets' L-curves. Each step evaluates all the targets at once.</summary>
internal sealed class MuSearch
{
    /// <summary>The promise made for -NoiseLevel.</summary>
    public const double NoiseTolerance = 1e-3;

    /// <summary>
    /// The scan covers these powers of ten times the curve's own scale. Below it, rounding takes over.
    /// </summary>
    private const int LowestPower = -12,
        HighestPower = 8,
        StepsPerPower = 2;

    /// <summary>An ill-posed problem's curve has no end at small μ, only ever more noise.</summary>
    private const int PowersPastCorner = 4;

    /// <summary>Compact weights gain next to nothing further down, and take ever more steps to find.</summary>
    private const int CompactPowersPastCorner = 2;

    private readonly ITradeOffCurves curves;
    private readonly CurvePoint[][] scan;

    public MuSearch(ITradeOffCurves curves)
    {
        this.curves = curves;
        scan = Evaluate((HighestPower - LowestPower) * StepsPerPower + 1, (point, _) => point);
    }

    /// <summary>The ends of the scan, over the curve's scale.</summary>
    public static double LeastShare => Math.Pow(10, LowestPower);

    public static double MostShare => Math.Pow(10, HighestPower);

    private int Count => curves.Scales.Count;

    /// <summary>The least and the most noise that a target can be given.</summary>
    public (double Least, double Most) NoiseRange(int target) =>
        (Noise(scan[^1][target]), scan.Max(point => Noise(point[target])));

    /// <summary>The μ that gives each target its level; NaN where there is no level, or it is out of reach.</summary>
    public double[] ForNoise(IReadOnlyList<double?> levels)
    {
        Bracket?[] brackets =
        [
            .. levels.Select((level, target) => level is double wanted ? Enclose(target, wanted) : null),
        ];
        for (int iteration = 0; iteration < 40 && brackets.Any(bracket => bracket is { IsClosed: false }); iteration++)
        {
            CurvePoint[] tried = Evaluate(1, (_, target) => brackets[target]?.Guess ?? -LowestPower * StepsPerPower)[0];
            for (int target = 0; target < Count; target++)
            {
                brackets[target]?.Narrow(Math.Log(Noise(tried[target]) / levels[target]!.Value));
            }
        }

        return [.. brackets.Select((bracket, target) => bracket is null ? double.NaN : Mu(target, bracket.Guess))];
    }

    /// <summary>
    /// [point][target]: even steps in log μ over the part of each curve where misfit and noise both still change.
    /// </summary>
    public double[][] Span(int points, bool compact)
    {
        int past = (compact ? CompactPowersPastCorner : PowersPastCorner) * StepsPerPower;
        (double First, double Last)[] ends =
        [
            .. Enumerable
                .Range(0, Count)
                .Select(target =>
                {
                    (int first, int last) = LCurveShape.Span(Curve(target));
                    return (Math.Max(first, Corner(target) - past), (double)last);
                }),
        ];
        return Table(points, (point, target) =>
            Mu(target, double.Lerp(ends[target].First, ends[target].Last, point / (points - 1.0)))
        );
    }

    /// <summary>The μ at each target's corner.</summary>
    public double[] Corners() => [.. Enumerable.Range(0, Count).Select(target => Mu(target, Corner(target)))];

    private static double Noise(CurvePoint point) => Math.Sqrt(Math.Max(point.Variance, double.Epsilon));

    /// <summary>A place is a position on the scan, counted in its points.</summary>
    private double Mu(int target, double place) =>
        curves.Scales[target] * Math.Pow(10, LowestPower + place / StepsPerPower);

    private CurvePoint[] Curve(int target) => [.. scan.Select(point => point[target])];

    private double Corner(int target) =>
        LCurveShape.Corner([.. scan.Select((_, place) => (double)place)], Curve(target));

    private double[][] Table(int points, Func<int, int, double> value) =>
        [
            .. Enumerable
                .Range(0, points)
                .Select(point => Enumerable.Range(0, Count).Select(target => value(point, target)).ToArray()),
        ];

    private CurvePoint[][] Evaluate(int points, Func<int, int, double> place) =>
        curves.Evaluate(Table(points, (point, target) => Mu(target, place(point, target))));

    private Bracket? Enclose(int target, double level)
    {
        double[] excess = [.. scan.Select(point => Math.Log(Noise(point[target]) / level))];
        int low = Array.FindLastIndex(excess, value => value >= 0);
        if (low >= 0 && low < scan.Length - 1)
        {
            return new(low, excess[low], low + 1, excess[low + 1]);
        }

        // Just past an end of the range, a point on the curve may still be near enough.
        int near = Array.FindLastIndex(excess, value => Math.Abs(value) < 0.9 * NoiseTolerance);
        return near < 0 ? null : new(near, 1, near, -1) { IsClosed = true };
    }

    /// <summary>
    /// False position, in its Illinois form, on log noise over the wanted level, which falls from low to high.
    /// </summary>
    private sealed class Bracket(double low, double lowExcess, double high, double highExcess)
    {
        private int lastSide;

        public bool IsClosed { get; set; }

        public double Guess => double.Lerp(low, high, lowExcess / (lowExcess - highExcess));

        public void Narrow(double excess)
        {
            IsClosed |= Math.Abs(excess) < 1e-7;
            if (IsClosed)
            {
                return;
            }

            (low, lowExcess, high, highExcess) =
                excess > 0
                    ? (Guess, excess, high, lastSide > 0 ? highExcess / 2 : highExcess)
                    : (low, lastSide < 0 ? lowExcess / 2 : lowExcess, Guess, excess);
            lastSide = Math.Sign(excess);
        }
    }
}
