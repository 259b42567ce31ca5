using System.Globalization;
using System.Xml.Linq;
using SkiaSharp;

namespace Sola.Plots.Drawing;

/// <summary>
/// Skia's SVG names a font and hopes that the reader has it. This puts the letters' outlines in place of each text
/// element, and keeps the words as its label, where a search or a screen reader finds them.
/// </summary>
internal static class SvgOutlines
{
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";

    // Outlines are stored once at this size, and scaled where they are used.
    private const float GlyphSize = 1024;

    public static void Replace(XElement root)
    {
        XNamespace link = "http://www.w3.org/1999/xlink";
        SortedDictionary<string, XElement> glyphs = new(StringComparer.Ordinal);
        foreach (XElement text in root.Descendants(Svg + "text").ToList())
        {
            string words = text.Value.Trim('\n', '\t');
            bool bold = text.Attribute("font-weight") is not null;
            float scale = Numbers(text, "font-size")[0] / GlyphSize;
            float[] x = Numbers(text, "x"),
                y = Numbers(text, "y");
            XElement group = new(
                Svg + "g",
                new XAttribute("aria-label", words),
                text.Attribute("fill"),
                text.Attribute("transform")
            );
            foreach ((int i, char letter) in words.Index().Where(entry => entry.Item != ' '))
            {
                string id = $"{(bold ? "bold" : "regular")}-{(int)letter:x}";
                if (!glyphs.ContainsKey(id))
                {
                    using SKFont font = Lettering.Font(GlyphSize, bold);
                    using SKPath outline = font.GetTextPath(letter.ToString());
                    glyphs[id] = new(
                        Svg + "path",
                        new XAttribute("id", id),
                        new XAttribute("d", outline.ToSvgPathData())
                    );
                }

                group.Add(
                    new XElement(
                        Svg + "use",
                        new XAttribute(link + "href", $"#{id}"),
                        new XAttribute(
                            "transform",
                            InvariantText.Of(
                                $"translate({x[i]:0.##} {y[Math.Min(i, y.Length - 1)]:0.##}) scale({scale:0.######})"
                            )
                        )
                    )
                );
            }

            text.ReplaceWith(group);
        }

        root.AddFirst(new XElement(Svg + "defs", glyphs.Values));
    }

    private static float[] Numbers(XElement element, string attribute) =>
        [
            .. element
                .Attribute(attribute)!
                .Value.Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)
                .Select(number => float.Parse(number, CultureInfo.InvariantCulture)),
        ];
}
