using System.Text;
using ScottPlot;
using SkiaSharp;

namespace Sola.Plots.Drawing;

/// <summary>All text is set in the embedded typeface, so that a picture is the same on every machine.</summary>
internal static class Lettering
{
    public const float Small = 11,
        Normal = 12.5f,
        Large = 16;

    private static readonly SKTypeface Regular = Load("Inter-Regular.ttf"),
        Bold = Load("Inter-Bold.ttf");

    public static Color Ink { get; } = new(25, 25, 25);

    public static SKFont Font(float size, bool bold = false) =>
        new(bold ? Bold : Regular, size) { Subpixel = true, Hinting = SKFontHinting.None };

    public static void Apply(LabelStyle style, float size, bool bold = false)
    {
        style.Font = bold ? Bold : Regular;
        style.FontSize = size;
        style.Bold = false;
        style.ForeColor = Ink;
    }

    public static float Width(string text, float size, bool bold = false)
    {
        using SKFont font = Font(size, bold);
        return font.MeasureText(text);
    }

    /// <summary>
    /// Text that can be drawn on one line of a given width: its middle gives way, since names differ at their ends.
    /// </summary>
    public static string Fit(string text, float width, float size, bool bold = false)
    {
        string whole = Legible(text),
            shown = whole;
        for (int kept = Math.Min(whole.Length / 2, (int)width); kept > 0 && Width(shown, size, bold) > width; kept--)
        {
            shown = $"{whole[..kept]}…{whole[^kept..]}";
        }

        return shown;
    }

    /// <summary>Draws one line from its baseline, in smaller letters where that saves shortening it.</summary>
    public static void Draw(
        SKCanvas canvas,
        string text,
        SKPoint at,
        float width,
        float size,
        bool bold = false,
        SKTextAlign align = SKTextAlign.Left
    )
    {
        size *= Math.Clamp(0.99f * width / Math.Max(1, Width(Legible(text), size, bold)), 0.8f, 1);
        using SKFont font = Font(size, bold);
        using SKPaint paint = new() { Color = Ink.ToSKColor(), IsAntialias = true };
        canvas.DrawText(Fit(text, width, size, bold), at, align, font, paint);
    }

    /// <summary>Spells out what the typeface cannot show, so that different names never look alike.</summary>
    private static string Legible(string text)
    {
        using SKFont font = Font(Normal);
        StringBuilder shown = new();
        foreach (Rune letter in text.EnumerateRunes())
        {
            shown.Append(
                letter.Value switch
                {
                    '\n' => @"\n",
                    '\r' => @"\r",
                    '\t' => @"\t",
                    _ when letter.IsBmp && !Rune.IsControl(letter) && font.ContainsGlyph(letter.Value) =>
                        letter.ToString(),
                    _ => $"<U+{letter.Value:X4}>",
                }
            );
        }

        return shown.ToString();
    }

    private static SKTypeface Load(string name)
    {
        using Stream file = typeof(Lettering).Assembly.GetManifestResourceStream(name)!;
        return SKTypeface.FromData(SKData.Create(file));
    }
}
