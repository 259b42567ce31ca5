using ScottPlot;
using ScottPlot.Plottables;
using SkiaSharp;
using Sola.Plots.Figures;

namespace Sola.Plots.Drawing;

/// <summary>Draws one panel: its field, then ScottPlot's axes, curves and legend, then its titles.</summary>
internal sealed class PanelPainter(SKCanvas canvas, SKSize page, float scale)
{
    private const float BarGap = 9,
        BarWidth = 10,
        BarTip = 7;

    public void Draw(Placement place, string letter)
    {
        (Panel panel, SKRect frame, _, float titleWidth) = place;
        if (panel.Field is not null)
        {
            FieldPainter.Colours(canvas, frame, panel, scale);
        }

        if (panel.Coverage is not null)
        {
            FieldPainter.Outlines(canvas, frame, panel);
        }

        if (panel.Arrows is not null)
        {
            FieldPainter.Arrows(canvas, frame, panel);
        }

        using Plot plot = NewPlot(frame);
        SetAxis(plot.Axes.Bottom, panel.X, frame.Width / 55);
        SetAxis(plot.Axes.Left, panel.Y, frame.Height / 45);
        AddCurves(plot, panel);
        Render(plot);
        DrawLegend(plot, panel, frame);

        Lettering.Draw(
            canvas,
            panel.X.Label,
            new(frame.MidX, frame.Bottom + 34),
            frame.Width + 40,
            Lettering.Normal,
            align: SKTextAlign.Center
        );
        DrawUpright(panel.Y.Label, frame.Left - 20 - WidestTick(plot.Axes.Left), frame);
        float baseline = frame.Top - (panel.Notes.Count > 0 ? 8 + Layout.NoteLine * panel.Notes.Count : 9);
        Lettering.Draw(
            canvas,
            letter,
            new(frame.Left - 6, baseline),
            Layout.Left,
            Lettering.Normal,
            bold: true,
            SKTextAlign.Right
        );
        Lettering.Draw(canvas, panel.Title, new(frame.Left, baseline), titleWidth, Lettering.Normal);
        foreach (string note in panel.Notes)
        {
            Lettering.Draw(canvas, note, new(frame.Left, baseline += Layout.NoteLine), titleWidth, Lettering.Small);
        }
    }

    /// <summary>A pointed end says that some values lie beyond it.</summary>
    public void DrawColourBar(SKRect beside, ColourScale colours, bool below, bool above)
    {
        const int Steps = 255;
        Axis axis = colours.Axis;
        SKRect bar = new(
            beside.Right + BarGap,
            beside.Top + (above ? BarTip : 0),
            beside.Right + BarGap + BarWidth,
            beside.Bottom - (below ? BarTip : 0)
        );
        double[] values = [.. Enumerable.Range(0, Steps).Select(step => axis.At((step + 0.5) / Steps))];
        Field ramp = new(values, Cells.Pixels([0.5], 1), Cells.Pixels(values, axis.Span / Steps));
        FieldPainter.Colours(canvas, bar, new("", new(default, 0, 1), axis) { Field = ramp, Colours = colours }, scale);
        foreach (
            (bool shown, float edge, float tip, double value) in new[]
            {
                (above, bar.Top, beside.Top, axis.End),
                (below, bar.Bottom, beside.Bottom, axis.Start),
            }
        )
        {
            if (shown)
            {
                using SKPath point = new();
                point.AddPoly([new(bar.Left, edge), new(bar.MidX, tip), new(bar.Right, edge)]);
                using SKPaint fill = new() { Color = Palette.Of(colours, value).ToSKColor(), IsAntialias = true };
                canvas.DrawPath(point, fill);
            }
        }

        using Plot plot = NewPlot(bar);
        SetAxis(plot.Axes.Right, axis, bar.Height / 42, minorTicks: false);
        Render(plot);
        DrawUpright(axis.Label, bar.Right + 25 + WidestTick(plot.Axes.Right), beside);
    }

    private static float WidestTick(IAxis axis) =>
        axis.TickGenerator.Ticks.Select(tick => Lettering.Width(tick.Label, Lettering.Small)).DefaultIfEmpty().Max();

    private static void SetAxis(IAxis drawn, Axis axis, double tickCount, bool minorTicks = true)
    {
        drawn.Range.Set(axis.Start, axis.End);
        drawn.TickGenerator = new ScottPlot.TickGenerators.NumericManual([
            .. axis.Ticks(Math.Clamp(tickCount, 2, 8))
                .Where(tick => minorTicks || tick.Label is not null)
                .Select(tick => new Tick(tick.Position, tick.Label ?? "", tick.Label is not null)),
        ]);
    }

    private static void AddCurves(Plot plot, Panel panel)
    {
        foreach (Curve curve in panel.Curves.OrderByDescending(curve => curve.Broad))
        {
            Scatter line = plot.Add.Scatter(curve.X, curve.Y);
            line.LineStyle = Palette.Of(curve);
            line.LineStyle.IsVisible = curve.Joined;
            line.MarkerColor = line.LineColor;
            line.MarkerSize = curve.Markers && !curve.Broad ? 4.5f : 0;
            line.MarkerLineWidth = 0;
            if (curve.Errors is not null)
            {
                plot.Add.ErrorBar(curve.X, curve.Y, curve.Errors).Color = line.LineColor;
            }

            if (curve.Ringed is int point)
            {
                plot
                    .Add.Marker(curve.X[point], curve.Y[point], MarkerShape.OpenCircle, 12, Lettering.Ink)
                    .MarkerLineWidth = 1.2f;
            }
        }

        if (panel.Field is null)
        {
            plot.Grid.IsVisible = true;
            plot.Grid.MajorLineColor = new(232, 232, 232);
        }
    }

    private Plot NewPlot(SKRect frame)
    {
        Plot plot = new();
        plot.RenderManager.ClearCanvasBeforeEachRender = false;
        plot.RenderManager.Remove<ScottPlot.Rendering.RenderActions.RenderFigureBackground>();
        plot.RenderManager.Remove<ScottPlot.Rendering.RenderActions.RenderDataBackground>();
        plot.RenderManager.Remove<ScottPlot.Rendering.RenderActions.RenderLegends>();
        plot.RenderManager.Remove<ScottPlot.Rendering.RenderActions.AutoScaleUnsetAxes>();
        plot.Layout.Fixed(
            new PixelPadding(frame.Left, page.Width - frame.Right, page.Height - frame.Bottom, frame.Top)
        );
        plot.Grid.IsVisible = false;
        foreach (IAxis axis in plot.Axes.GetAxes())
        {
            axis.Range.Set(0, 1);
            axis.TickGenerator = new ScottPlot.TickGenerators.NumericManual();
            Lettering.Apply(axis.TickLabelStyle, Lettering.Small);
            axis.FrameLineStyle.Hairline = axis.MajorTickStyle.Hairline = axis.MinorTickStyle.Hairline = false;
            axis.FrameLineStyle.Color = axis.MajorTickStyle.Color = axis.MinorTickStyle.Color = Lettering.Ink;
            axis.FrameLineStyle.AntiAlias = axis.MajorTickStyle.AntiAlias = axis.MinorTickStyle.AntiAlias = true;
            axis.MinorTickStyle.Width = 0.6f;
        }

        return plot;
    }

    private void Render(Plot plot)
    {
        // ScottPlot draws a new plot twice, which would darken pale lines and thicken the ticks' labels.
        PixelRect whole = new(0, page.Width, page.Height, 0);
        using SKNoDrawCanvas rehearsal = new(1, 1);
        plot.Render(rehearsal, whole);
        using SKAutoCanvasRestore restore = new(canvas);
        plot.Render(canvas, whole);
    }

    private void DrawLegend(Plot plot, Panel panel, SKRect frame)
    {
        Legend legend = plot.Legend;
        foreach (Curve curve in panel.Curves.Where(curve => curve.Label.Length > 0 && panel.Legend != LegendPlace.None))
        {
            LegendItem item = new()
            {
                LabelText = Lettering.Fit(curve.Label, Layout.LongestLegend, Lettering.Small),
                LineStyle = Palette.Of(curve),
            };
            Lettering.Apply(item.LabelStyle, Lettering.Small);
            legend.ManualItems.Add(item);
        }

        if (legend.ManualItems.Count > 0)
        {
            bool inside = panel.Legend != LegendPlace.Beside;
            legend.OutlineStyle.IsVisible =
                legend.ShadowFillStyle.IsVisible =
                legend.BackgroundFillStyle.IsVisible =
                    false;
            legend.Margin = new(0);
            legend.Padding = new(inside ? 6 : 0);
            PixelRect room = inside
                ? new(frame.Left, frame.Right, frame.Bottom, frame.Top)
                : new(frame.Right + Layout.LegendGap, page.Width, page.Height, frame.Top);
            using Paint paint = Paint.NewDisposablePaint();
            legend.Render(
                canvas,
                paint,
                room,
                panel.Legend == LegendPlace.LowerRight ? Alignment.LowerRight
                    : inside ? Alignment.UpperRight
                    : Alignment.UpperLeft
            );
        }
    }

    private void DrawUpright(string text, float baseline, SKRect frame)
    {
        using SKAutoCanvasRestore restore = new(canvas);
        canvas.Translate(Math.Max(baseline, frame.Left - Layout.Left + 11), frame.MidY);
        canvas.RotateDegrees(-90);
        Lettering.Draw(canvas, text, SKPoint.Empty, frame.Height + 40, Lettering.Normal, align: SKTextAlign.Center);
    }
}
