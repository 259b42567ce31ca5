using System.Xml.Linq;
using SkiaSharp;
using Sola.Plots.Drawing;
using Sola.Plots.Figures;
using Sola.Plots.Pictures;

namespace Sola.Tests.Plots;

/// <summary>A picture read back from its PNG and its SVG.</summary>
internal sealed class Rendered
{
    private const int Scale = 2;

    private readonly Figure figure;
    private readonly Lazy<(SKColor[] Pixels, int Width)> png;

    public Rendered(params object[] items)
        : this(new PlotRequest(), items) { }

    public Rendered(PlotRequest request, params object[] items)
    {
        figure = Picture.Of(items, request);
        Panels = new Layout(figure).Placements;
        png = new(() =>
        {
            using MemoryStream file = new();
            FigureWriter.WritePng(figure, file, Scale, RunContext.Default);
            using SKBitmap bitmap = SKBitmap.Decode(file.ToArray());
            return (bitmap.Pixels, bitmap.Width);
        });
    }

    public IReadOnlyList<Placement> Panels { get; }

    public XElement Svg()
    {
        using MemoryStream file = new();
        FigureWriter.WriteSvg(figure, file, 1, RunContext.Default);
        return XElement.Load(new MemoryStream(file.ToArray()));
    }

    public string[] Words() => [.. Svg().Descendants().Attributes("aria-label").Select(label => label.Value)];

    /// <summary>The colour at shares of a panel's frame, counted from its top left as a reader sees it.</summary>
    public SKColor At(int panel, double across, double down)
    {
        SKRect frame = Panels[panel].Frame;
        return Pixel(
            (int)(Scale * (frame.Left + across * frame.Width)),
            (int)(Scale * (frame.Top + down * frame.Height))
        );
    }

    /// <summary>The places of the pixels in a rectangle that are darker than a grey level, in points.</summary>
    public SKPoint[] Ink(SKRect area, int grey = 100) =>
        [
            .. from y in Enumerable.Range((int)(Scale * area.Top), (int)(Scale * area.Height))
            from x in Enumerable.Range((int)(Scale * area.Left), (int)(Scale * area.Width))
            let colour = Pixel(x, y)
            where Math.Max(colour.Red, Math.Max(colour.Green, colour.Blue)) < grey
            select new SKPoint((x + 0.5f) / Scale, (y + 0.5f) / Scale),
        ];

    /// <summary>+1 for red, −1 for blue and 0 for white or grey.</summary>
    public int Sign(int panel, double across, double down) =>
        At(panel, across, down) is var colour && Math.Abs(colour.Red - colour.Blue) > 8
            ? Math.Sign(colour.Red - colour.Blue)
            : 0;

    private SKColor Pixel(int x, int y) => png.Value.Pixels[y * png.Value.Width + x];
}
