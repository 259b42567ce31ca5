using SkiaSharp;
using Sola.Plots.Figures;

namespace Sola.Plots.Drawing;

/// <summary>A panel, the rectangle between its axes, and the width that its title may take.</summary>
internal sealed record Placement(Panel Panel, SKRect Frame, bool HasColourBar, float TitleWidth);

/// <summary>Where every panel of a figure goes, in points from the top left.</summary>
internal sealed class Layout
{
    public const float Left = 66,
        LegendGap = 10,
        NoteLine = 15,
        LongestLegend = 260;

    private const float Right = 12,
        ColourBar = 68,
        Below = 50,
        TitleLine = 28,
        Heading = 34;

    private readonly List<Placement> placements = [];

    public Layout(Figure figure)
    {
        Height = (figure.Title is null ? 4 : Heading) + (figure.Subtitle is null ? 0 : NoteLine + 4);
        List<Panel[]> all = [.. figure.Groups.SelectMany(group => group.Stacks)];
        if (all is [[Panel only]] && figure.Charts.Count == 0)
        {
            AddGrid(
                [
                    [only with { Width = 1.75f * only.Width, Height = 1.75f * only.Height }],
                ],
                1
            );
        }
        else
        {
            foreach (PanelGroup group in figure.Groups.Count > 1 && all.Count <= 4 ? [new(all)] : figure.Groups)
            {
                int count = group.Stacks.Count;
                AddGrid(
                    group.Stacks,
                    group.Columns
                        ?? (
                            group.Stacks.Any(stack => stack[0] is { Field: not null, Width: >= 2 * Panel.Side })
                                ? Math.Min(count, 2)
                            : count <= 4 ? count
                            : count is 5 or 6 or 9 ? 3
                            : 4
                        )
                );
            }
        }

        Width = figure.Charts.Select(row => row.Sum(chart => Margins(chart) + chart.Width)).Append(Width).Max();
        figure.Charts.ForEach(AddCharts);
    }

    public float Width { get; private set; }

    public float Height { get; private set; }

    /// <summary>In reading order.</summary>
    public IReadOnlyList<Placement> Placements => placements;

    public static float LegendWidth(Panel panel) =>
        panel.Legend == LegendPlace.Beside && panel.Curves.Any(curve => curve.Label.Length > 0)
            ? LegendGap
                + 42
                + panel.Curves.Max(curve =>
                    Lettering.Width(Lettering.Fit(curve.Label, LongestLegend, Lettering.Small), Lettering.Small)
                )
            : 0;

    private static float Margins(Panel chart) => Left + Right + LegendWidth(chart);

    private static float Above(IEnumerable<Panel?> row) =>
        TitleLine + NoteLine * row.Max(panel => panel?.Notes.Count ?? 0);

    private void AddGrid(IReadOnlyList<Panel[]> stacks, int columns)
    {
        Panel?[][] rows =
        [
            .. stacks
                .Chunk(columns)
                .SelectMany(band =>
                    Enumerable
                        .Range(0, band.Max(stack => stack.Length))
                        .Select(level =>
                            Enumerable
                                .Range(0, columns)
                                .Select(column => band.ElementAtOrDefault(column)?.ElementAtOrDefault(level))
                                .ToArray()
                        )
                ),
        ];
        static bool HasBar(Panel?[] row, int column) =>
            row[column]?.Colours is { } colours && colours != row.ElementAtOrDefault(column + 1)?.Colours;
        float[] widths =
        [
            .. Enumerable
                .Range(0, columns)
                .Select(column =>
                    rows.Max(row =>
                        row[column] is { } panel
                            ? Margins(panel) + Math.Max(panel.Width, Panel.Side) + (HasBar(row, column) ? ColourBar : 0)
                            : 0
                    )
                ),
        ];
        foreach (Panel?[] row in rows)
        {
            float top = Height + Above(row);
            for (int column = 0; column < columns; column++)
            {
                if (row[column] is { } panel)
                {
                    SKRect frame = SKRect.Create(
                        widths[..column].Sum() + Left,
                        top,
                        MathF.Round(panel.Width),
                        MathF.Round(panel.Height)
                    );
                    placements.Add(new(panel, frame, HasBar(row, column), widths[column] - Left - 4));
                }
            }

            Height = top + MathF.Round(row.Max(panel => panel?.Height ?? 0)) + Below;
        }

        Width = Math.Max(Width, widths.Sum());
    }

    private void AddCharts(Panel[] row)
    {
        float top = Height + Above(row),
            left = 0,
            width = MathF.Floor((Width - row.Sum(Margins)) / row.Length);
        float height = Math.Max(
            row.Max(chart => chart.Height),
            17 * row.Max(chart => chart.Curves.Count(curve => curve.Label.Length > 0))
        );
        foreach (Panel chart in row)
        {
            placements.Add(
                new(chart, SKRect.Create(left + Left, top, width, height), false, width + LegendWidth(chart))
            );
            left += width + Margins(chart);
        }

        Height = top + height + Below;
    }
}
