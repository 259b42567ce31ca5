using ScottPlot;
using Sola.Plots.Figures;

namespace Sola.Plots.Drawing;

/// <summary>Colours that stay apart for readers with red-green colour blindness.</summary>
internal static class Palette
{
    // Even, so that zero has a colour of its own.
    private const int Steps = 192;

    private static readonly Color[] Series = Color.FromHex([
        "#0072B2",
        "#D55E00",
        "#009E73",
        "#CC79A7",
        "#E69F00",
        "#6A3D9A",
        "#56B4E9",
        "#333333",
    ]);
    private static readonly LinePattern[] Patterns = [LinePattern.Solid, LinePattern.DenselyDashed, LinePattern.Dotted];
    private static readonly Color[] Diverging = Ramp(
        "#123F7C",
        "#3A7FBF",
        "#9CC6E3",
        "#FFFFFF",
        "#F4B093",
        "#D2553F",
        "#7F1020"
    );
    private static readonly Color[] Rising = Ramp("#FFFFFF", "#FCE9A9", "#F6B85C", "#E57A3C");

    public static Color Missing { get; } = new(170, 170, 170);

    /// <summary>A colour as it shows through the veil over what is not to be trusted.</summary>
    public static Color Veiled(Color colour) => colour.MixedWith(new(215, 215, 215), 0.65);

    public static Color Of(ColourScale scale, double value) =>
        double.IsNaN(value)
            ? Missing
            : (scale.Signed ? Diverging : Rising)[(int)Math.Round(Steps * Math.Clamp(scale.Axis.Share(value), 0, 1))];

    public static LineStyle Of(Curve curve) =>
        curve.Series is int series
            ? new()
            {
                Color = curve.Broad ? Series[series % Series.Length].WithAlpha(0.45) : Series[series % Series.Length],
                Width = curve.Broad ? 5 : 1.5f,
                Pattern = curve.Broad ? LinePattern.Solid : Patterns[series / Series.Length % Patterns.Length],
            }
            : new()
            {
                Color = Lettering.Ink,
                Width = 1.2f,
                Pattern = LinePattern.DenselyDashed,
            };

    private static Color[] Ramp(params string[] stops)
    {
        ScottPlot.Colormaps.CustomInterpolated colours = new(Color.FromHex(stops));
        return [.. Enumerable.Range(0, Steps + 1).Select(step => colours.GetColor((double)step / Steps))];
    }
}
