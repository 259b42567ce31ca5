using System.Xml.Linq;
using SkiaSharp;
using Sola.Plots.Figures;

namespace Sola.Plots.Drawing;

internal static class FigureWriter
{
    private const double MostPixels = 200e6;

    // ScottPlot keeps its fonts in unguarded static tables.
    private static readonly Lock Gate = new();

    public static void WritePng(Figure figure, Stream stream, float scale, RunContext context)
    {
        Layout layout = Arrange(figure, scale);
        using SKBitmap bitmap = new(
            (int)Math.Ceiling(layout.Width * scale),
            (int)Math.Ceiling(layout.Height * scale),
            isOpaque: true
        );
        using (SKCanvas canvas = new(bitmap))
        {
            canvas.Clear(SKColors.White);
            canvas.Scale(scale);
            Draw(canvas, figure, layout, scale, context);
        }

        using SKData png = bitmap.Encode(SKEncodedImageFormat.Png, 100);
        png.SaveTo(stream);
    }

    public static void WriteSvg(Figure figure, Stream stream, float scale, RunContext context)
    {
        Layout layout = Arrange(figure, scale);
        SKRect page = SKRect.Create(MathF.Ceiling(layout.Width), MathF.Ceiling(layout.Height));
        using MemoryStream drawn = new();
        using (SKCanvas canvas = SKSvgCanvas.Create(page, drawn))
        {
            using SKPaint paper = new() { Color = SKColors.White };
            canvas.DrawRect(page, paper);
            Draw(canvas, figure, layout, scale, context);
        }

        drawn.Position = 0;
        XElement svg = XElement.Load(drawn);
        svg.SetAttributeValue("viewBox", InvariantText.Of($"0 0 {page.Width} {page.Height}"));
        SvgOutlines.Replace(svg);
        svg.Save(stream);
    }

    private static Layout Arrange(Figure figure, float scale)
    {
        Layout layout = new(figure);
        double pixels = (double)layout.Width * layout.Height * scale * scale;
        return pixels <= MostPixels
            ? layout
            : throw SolaException.Limit(
                "PictureTooLarge",
                $"The picture would have {pixels / 1e6:F0} million pixels, and the limit is {MostPixels / 1e6} "
                    + $"million. Lower -Scale, or plot fewer things."
            );
    }

    private static void Draw(SKCanvas canvas, Figure figure, Layout layout, float scale, RunContext context)
    {
        lock (Gate)
        {
            Lettering.Draw(
                canvas,
                figure.Title ?? "",
                new(layout.Width / 2, 24),
                layout.Width - 20,
                Lettering.Large,
                bold: true,
                SKTextAlign.Center
            );
            Lettering.Draw(
                canvas,
                figure.Subtitle ?? "",
                new(layout.Width / 2, figure.Title is null ? 18 : 44),
                layout.Width - 20,
                Lettering.Normal,
                align: SKTextAlign.Center
            );
            PanelPainter painter = new(canvas, new(layout.Width, layout.Height), scale);
            foreach ((int index, Placement place) in layout.Placements.Index())
            {
                context.Cancellation.ThrowIfCancellationRequested();
                painter.Draw(place, layout.Placements.Count is > 1 and <= 26 ? $"({(char)('a' + index)})" : "");
                if (place.HasColourBar)
                {
                    ColourScale colours = place.Panel.Colours!;
                    IEnumerable<double> shares = layout
                        .Placements.Where(other => other.Panel.Colours == colours)
                        .SelectMany(other => other.Panel.Field!.Values)
                        .Select(colours.Axis.Share);
                    painter.DrawColourBar(
                        place.Frame,
                        colours,
                        shares.Any(share => share < -1e-9),
                        shares.Any(share => share > 1 + 1e-9)
                    );
                }

                context.Progress?.Invoke("Drawing", (index + 1.0) / layout.Placements.Count);
            }
        }
    }
}
