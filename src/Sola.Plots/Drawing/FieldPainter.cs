using SkiaSharp;
using Sola.Plots.Figures;

namespace Sola.Plots.Drawing;

/// <summary>Draws what lies on a grid. ScottPlot's own heat map takes even cells only.</summary>
internal static class FieldPainter
{
    private const float ArrowSpacing = 11,
        KeyLength = 16;

    private static readonly SKColor Faint = new(150, 150, 150);

    /// <summary>
    /// Each device pixel takes the colour of the cell under it, or of the mean where it covers several.
    /// </summary>
    public static void Colours(SKCanvas canvas, SKRect frame, Panel panel, float scale)
    {
        Field field = panel.Field!;
        int width = (int)Math.Round(frame.Width * scale),
            height = (int)Math.Round(frame.Height * scale);
        int[][] columns = CellsUnder(field.X, panel.X, width),
            rows = CellsUnder(field.Y, panel.Y, height);
        var pixels = new SKColor[width * height];
        for (int y = 0; y < height; y++)
        {
            Span<SKColor> line = pixels.AsSpan((height - 1 - y) * width, width);
            for (int x = 0; x < width; x++)
            {
                double value = Mean(field, rows[y], columns[x]);
                ScottPlot.Color colour = Palette.Of(panel.Colours!, value);
                bool doubtful =
                    panel.Coverage is not null
                    && !double.IsNaN(value)
                    && Mean(panel.Coverage, rows[y], columns[x]) < Data.SolarMap.TrustedCoverage;
                line[x] =
                    rows[y].Length * columns[x].Length == 0
                        ? SKColors.White
                        : (doubtful ? Palette.Veiled(colour) : colour).ToSKColor();
            }
        }

        using SKBitmap bitmap = new(width, height, isOpaque: true) { Pixels = pixels };
        using SKImage image = SKImage.FromBitmap(bitmap);
        canvas.DrawImage(image, frame, new SKSamplingOptions(SKFilterMode.Nearest));
    }

    public static void Arrows(SKCanvas canvas, SKRect frame, Panel panel)
    {
        Flow flow = panel.Arrows!;
        using SKPath arrows = new(),
            doubtful = new(),
            key = new();
        foreach (
            (SKPoint at, int y, int x) in Lattice(frame, panel, flow).Where(at => panel.Coverage?[at.Y, at.X] != 0)
        )
        {
            // The canvas counts y downward.
            AddArrow(
                panel.Coverage?[y, x] < Data.SolarMap.TrustedCoverage ? doubtful : arrows,
                at,
                new(
                    (float)(KeyLength * flow.X[y, x] / flow.KeySpeed),
                    (float)(-KeyLength * flow.Y[y, x] / flow.KeySpeed)
                )
            );
        }

        using SKPaint pen = new()
        {
            Color = Faint,
            IsAntialias = true,
            IsStroke = true,
            StrokeWidth = 0.8f,
            StrokeCap = SKStrokeCap.Round,
        };
        using (new SKAutoCanvasRestore(canvas))
        {
            canvas.ClipRect(frame);
            canvas.DrawPath(doubtful, pen);
            pen.Color = Lettering.Ink.ToSKColor();
            canvas.DrawPath(arrows, pen);
        }

        SKPoint corner = new(frame.Left + Math.Max(frame.Width, Panel.Side), frame.Bottom + 34);
        AddArrow(key, corner - new SKPoint(KeyLength / 2, 4), new(KeyLength, 0));
        canvas.DrawPath(key, pen);
        Lettering.Draw(
            canvas,
            Wording.Amount(flow.KeySpeed, flow.Unit),
            corner - new SKPoint(KeyLength + 4, 0),
            70,
            Lettering.Small,
            align: SKTextAlign.Right
        );
    }

    /// <summary>A dark line round the pixels that have a value but no data of their own, as under a mask.</summary>
    public static void Outlines(SKCanvas canvas, SKRect frame, Panel panel)
    {
        Field coverage = panel.Coverage!;
        bool IsMasked(int y, int x) =>
            x >= 0
            && y >= 0
            && x < coverage.X.Count
            && y < coverage.Y.Count
            && coverage[y, x] == 0
            && !double.IsNaN(panel.Field![y, x]);
        SKPoint Corner(int y, int x) =>
            new(
                frame.Left + (float)panel.X.Share(coverage.X.Edges[x]) * frame.Width,
                frame.Bottom - (float)panel.Y.Share(coverage.Y.Edges[y]) * frame.Height
            );
        using SKPath outline = new();
        for (int y = 0; y <= coverage.Y.Count; y++)
        {
            for (int x = 0; x <= coverage.X.Count; x++)
            {
                if (IsMasked(y, x) != IsMasked(y - 1, x))
                {
                    outline.AddPoly([Corner(y, x), Corner(y, x + 1)], close: false);
                }

                if (IsMasked(y, x) != IsMasked(y, x - 1))
                {
                    outline.AddPoly([Corner(y, x), Corner(y + 1, x)], close: false);
                }
            }
        }

        using SKPaint pen = new()
        {
            Color = Lettering.Ink.ToSKColor(),
            IsAntialias = true,
            IsStroke = true,
            StrokeWidth = 1.2f,
            StrokeCap = SKStrokeCap.Square,
        };
        canvas.DrawPath(outline, pen);
    }

    private static IEnumerable<(SKPoint At, int Y, int X)> Lattice(SKRect frame, Panel panel, Flow flow)
    {
        IEnumerable<double> Shares(float length, float spacing) =>
            Enumerable.Range(0, (int)(length / spacing)).Select(i => (i + 0.5) / (int)(length / spacing));
        return from y in flow.OneToARow ? flow.X.Y.Centres.Select(panel.Y.Share) : Shares(frame.Height, ArrowSpacing)
            from x in Shares(frame.Width, flow.OneToARow ? KeyLength : ArrowSpacing)
            select (
                new SKPoint(frame.Left + (float)x * frame.Width, frame.Bottom - (float)y * frame.Height),
                flow.X.Y.Find(panel.Y.At(y)),
                flow.X.X.Find(panel.X.At(x))
            );
    }

    private static void AddArrow(SKPath path, SKPoint middle, SKPoint vector)
    {
        if (vector.Length is > 0.5f and < float.PositiveInfinity)
        {
            SKPoint half = new(vector.X / 2, vector.Y / 2),
                tip = middle + half;
            float head = Math.Min(0.4f, 3.5f / vector.Length);
            SKPoint back = tip - new SKPoint(head * vector.X, head * vector.Y),
                side = new(head * half.Y, -head * half.X);
            path.AddPoly([middle - half, tip], close: false);
            path.AddPoly([back + side, tip, back - side], close: false);
        }
    }

    private static int[][] CellsUnder(Cells cells, Axis axis, int pixels)
    {
        ILookup<int, int> centred = Enumerable
            .Range(0, cells.Count)
            .ToLookup(cell => (int)Math.Floor(axis.Share(cells.Centres[cell]) * pixels));
        return
        [
            .. Enumerable
                .Range(0, pixels)
                .Select(pixel =>
                    centred.Contains(pixel) ? [.. centred[pixel]]
                    : cells.Find(axis.At((pixel + 0.5) / pixels)) is >= 0 and int cell ? [cell]
                    : Array.Empty<int>()
                ),
        ];
    }

    private static double Mean(Field field, int[] rows, int[] columns)
    {
        double sum = 0;
        int count = 0;
        foreach (int y in rows)
        {
            foreach (int x in columns)
            {
                if (!double.IsNaN(field[y, x]))
                {
                    sum += field[y, x];
                    count++;
                }
            }
        }

        return sum / count;
    }
}
