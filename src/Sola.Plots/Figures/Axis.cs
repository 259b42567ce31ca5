namespace Sola.Plots.Figures;

/// <summary>A name and its unit, which may be empty.</summary>
internal readonly record struct Measure(string Name, string Unit = "");

/// <summary>From <paramref name="Start"/>, at the left or the bottom, to <paramref name="End"/>.</summary>
internal sealed record Axis(Measure Measure, double Start, double End)
{
    /// <summary>Positions are then decimal logarithms.</summary>
    public bool Logarithmic { get; init; }

    public double Span => Math.Abs(End - Start);

    public string Label =>
        $"{(Exponent == 0 ? "" : Wording.PowerOfTen(Exponent))} {Measure.Unit}".Trim() is { Length: > 0 } unit
            ? $"{Measure.Name} ({unit})"
            : Measure.Name;

    /// <summary>The power of ten that moves from the ticks into the label, to keep them short.</summary>
    private int Exponent =>
        (int)Math.Floor(Math.Log10(Math.Max(Math.Abs(Start), Math.Abs(End)))) is var power
        && !Logarithmic
        && power is < -1 or > 3
            ? power
            : 0;

    public static Axis Across(string name, Cells cells, double reach = double.PositiveInfinity) =>
        new(new(name, "Mm"), Math.Max(cells.Edges[0], -reach), Math.Min(cells.Edges[^1], reach));

    public static Axis Depth(IEnumerable<double> depths)
    {
        double top = depths.Min(),
            bottom = depths.Max(),
            margin = top == bottom ? 1 : 0;
        return new(new("depth", "Mm"), bottom + margin, top - margin);
    }

    /// <summary>Spans the finite values, with a margin.</summary>
    public static Axis Around(Measure measure, IEnumerable<double> values)
    {
        double[] finite = [.. values.Where(double.IsFinite).DefaultIfEmpty()];
        double low = finite.Min(),
            high = finite.Max(),
            size = Math.Max(Math.Abs(low), Math.Abs(high));
        double margin =
            high - low > 1e-4 * size ? 0.06 * (high - low)
            : size > 0 ? 0.1 * size
            : 1;
        return new(measure, low - margin, high + margin);
    }

    /// <summary>Cut to ±limit, where that leaves something of it.</summary>
    public Axis Within(double limit) =>
        Start < limit && End > -limit
            ? this with
            {
                Start = Math.Max(Start, -limit),
                End = Math.Min(End, limit),
            }
            : this;

    /// <summary>0 at the start and 1 at the end.</summary>
    public double Share(double position) => (position - Start) / (End - Start);

    public double At(double share) => Start + share * (End - Start);

    /// <summary>Round positions, about <paramref name="count"/> of them labelled and the rest minor.</summary>
    public IEnumerable<(double Position, string? Label)> Ticks(double count) =>
        (
            Logarithmic
                ? LogarithmicTicks(count)
                : EvenTicks(Math.Min(Start, End), Math.Max(Start, End), count, Math.Pow(10, Exponent))
        ).Where(tick => Share(tick.Position) is >= -1e-9 and <= 1 + 1e-9);

    private static IEnumerable<(double Position, string? Label)> EvenTicks(
        double low,
        double high,
        double count,
        double unit
    )
    {
        double rough = (high - low) / count,
            decade = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        (int multiple, int parts) = (rough / decade) switch
        {
            < 1.42 => (1, 5),
            < 3.17 => (2, 4),
            < 7.08 => (5, 5),
            _ => (10, 5),
        };
        double step = multiple * decade,
            minor = step / parts;
        int decimals = Math.Max(0, (int)Math.Ceiling(-Math.Log10(step / unit) - 1e-9));
        for (long i = (long)Math.Floor(low / minor); i <= Math.Ceiling(high / minor); i++)
        {
            yield return (i * minor, i % parts == 0 ? Wording.Fixed(i * minor / unit, i == 0 ? 0 : decimals) : null);
        }
    }

    private IEnumerable<(double Position, string? Label)> LogarithmicTicks(double count)
    {
        if (Span < 0.8)
        {
            return EvenTicks(Math.Pow(10, Start), Math.Pow(10, End), count, 1)
                .Select(tick =>
                    (Math.Log10(tick.Position), tick.Label is null ? null : Wording.Number(tick.Position, 6))
                );
        }

        int stride = (int)Math.Ceiling(Span / (1.5 * count));
        return from power in Enumerable.Range((int)Math.Floor(Start), (int)Span + 2)
            from digit in Enumerable.Range(1, stride == 1 ? 9 : 1)
            let label = Span < 2.2
                ? digit is 1 or 2 or 5
                    ? Wording.Number(digit * Math.Pow(10, power))
                    : null
                : digit == 1 && power % stride == 0
                    ? Wording.PowerOfTen(power)
                    : null
            select (power + Math.Log10(digit), label);
    }
}
