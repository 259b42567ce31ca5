namespace Sola.Plots.Figures;

/// <summary>What a picture shows, before anything is measured or drawn.</summary>
internal sealed class Figure
{
    public string? Title { get; init; }

    public string? Subtitle { get; set; }

    /// <summary>Each group starts a new row, unless all fit in one.</summary>
    public List<PanelGroup> Groups { get; } = [];

    /// <summary>Rows of line charts below the groups, each row sharing the figure's width.</summary>
    public List<Panel[]> Charts { get; } = [];

    public void Add(IEnumerable<Panel[]> stacks, int? columns = null)
    {
        if (stacks.ToArray() is { Length: > 0 } group)
        {
            Groups.Add(new(group, columns));
        }
    }
}

/// <summary>
/// Stacks of panels that flow from left to right, <paramref name="Columns"/> to a row if that is given.
/// </summary>
internal sealed record PanelGroup(IReadOnlyList<Panel[]> Stacks, int? Columns = null);

/// <summary>One pair of axes and what lies between them.</summary>
internal sealed record Panel(string Title, Axis X, Axis Y)
{
    public const float Side = 240;

    /// <summary>A second line under the title.</summary>
    public string Note { get; init; } = "";

    /// <summary>Lines under that.</summary>
    public IReadOnlyList<string> MoreNotes { get; init; } = [];

    public IReadOnlyList<string> Notes => Note.Length > 0 ? [Note, .. MoreNotes] : MoreNotes;

    public float Width { get; init; } = Side;

    public float Height { get; init; } = 0.75f * Side;

    public Field? Field { get; init; }

    public ColourScale? Colours { get; init; }

    public Flow? Arrows { get; init; }

    /// <summary>The map is veiled where this is too low to be trusted, and outlined where it is zero.</summary>
    public Field? Coverage { get; init; }

    public IReadOnlyList<Curve> Curves { get; init; } = [];

    public LegendPlace Legend { get; init; }

    /// <summary>A horizontal plane, with x and y at one scale unless it is a thin strip.</summary>
    public static Panel Map(string title, Field field, ColourScale colours, double reach = double.PositiveInfinity)
    {
        Axis x = Axis.Across("x", field.X, reach),
            y = Axis.Across("y", field.Y, reach);
        float aspect = (float)Math.Clamp(y.Span / x.Span, 0.25, 4);
        return new(title, x, y)
        {
            Field = field,
            Colours = colours,
            Width = Side * Math.Min(1, 1 / aspect),
            Height = Side * Math.Min(1, aspect),
        };
    }

    /// <summary>Curves whose y axis spans them.</summary>
    public static Panel Chart(string title, Axis x, Measure y, IReadOnlyList<Curve> curves) =>
        new(title, x, Axis.Around(y, curves.SelectMany(curve => curve.Y))) { Curves = curves };

    /// <summary>Curves whose y is depth. Where all have died away in the upper half, the rest is left off.</summary>
    public static Panel Profile(string title, Measure x, IReadOnlyList<Curve> curves)
    {
        static IEnumerable<double> Alive(Curve curve)
        {
            double floor = Figures.Field.PeakOf(curve.X) / 100;
            return curve.Y.Where((_, i) => Math.Abs(curve.X[i]) > floor);
        }

        Axis depth = Axis.Depth(curves.SelectMany(curve => curve.Y));
        double bottom = depth.End + 1.2 * (curves.SelectMany(Alive).DefaultIfEmpty(depth.Start).Max() - depth.End);
        bool isMostlyEmpty = bottom > depth.End && bottom < depth.At(0.5);
        return new(
            title,
            Axis.Around(x, curves.SelectMany(curve => curve.X)),
            isMostlyEmpty ? depth with { Start = bottom } : depth
        )
        {
            Curves = curves,
        };
    }
}

internal enum LegendPlace
{
    Beside,
    UpperRight,
    LowerRight,
    None,
}

internal sealed record Curve(string Label, double[] X, double[] Y)
{
    /// <summary>Chooses the colour and the dashes. Null is for a reference, such as a target.</summary>
    public int? Series { get; init; }

    /// <summary>Wide and pale, so that a curve that agrees with it still shows on top.</summary>
    public bool Broad { get; init; }

    public bool Markers { get; init; }

    /// <summary>False for points whose order means nothing.</summary>
    public bool Joined { get; init; } = true;

    /// <summary>Half the length of each point's error bar in y.</summary>
    public double[]? Errors { get; init; }

    /// <summary>The index of a point to ring.</summary>
    public int? Ringed { get; init; }
}

/// <summary>A vector field, and the speed that the key's arrow stands for.</summary>
internal sealed record Flow(Field X, Field Y, double KeySpeed, string Unit)
{
    /// <summary>For a field of few rows: one line of arrows lies on each.</summary>
    public bool OneToARow { get; init; }

    /// <summary>A speed rounded up to one significant digit.</summary>
    public static double Key(double speed) =>
        speed > 0 && Math.Pow(10, Math.Floor(Math.Log10(speed))) is var decade
            ? Math.Ceiling(speed / decade) * decade
            : 1;
}

/// <summary>
/// Colours from −limit to limit, or from zero for a magnitude. Panels that share one share a colour bar.
/// </summary>
internal sealed class ColourScale(Measure measure, double limit, bool signed = true)
{
    public Axis Axis { get; } = limit > 0 ? new(measure, signed ? -limit : 0, limit) : new(measure, signed ? -1 : 0, 1);

    public bool Signed => signed;
}
