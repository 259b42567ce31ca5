using System.Globalization;
using System.Xml.Linq;
using Sola.Data;
using Sola.Plots.Drawing;
using Sola.Plots.Figures;
using Sola.Plots.Pictures;

namespace Sola.Tests.Plots;

public class TextTests
{
    [Fact]
    public void A_png_has_ink_where_its_title_ticks_and_labels_belong()
    {
        Rendered picture = new(Samples.TravelTimes((x, _) => x));
        SkiaSharp.SKRect frame = picture.Panels[0].Frame;

        Assert.Equal("Inter", Lettering.Font(10).Typeface.FamilyName);
        Assert.True(picture.Ink(new(frame.Left, frame.Top - 20, frame.Right, frame.Top - 3)).Length > 100);
        Assert.True(picture.Ink(new(frame.Left, frame.Bottom + 7, frame.Right, frame.Bottom + 20)).Length > 100);
        Assert.True(picture.Ink(new(frame.Left, frame.Bottom + 22, frame.Right, frame.Bottom + 40)).Length > 100);
    }

    [Fact]
    public void An_svg_carries_the_outline_of_every_letter_and_names_no_font()
    {
        XElement svg = new Rendered(
            new PlotRequest { Title = "A title" },
            [Samples.Kernel((x, _, _) => 1e-5 * x), .. Samples.LCurve(5, 0.1)]
        ).Svg();
        Dictionary<string, string> outlines = svg.Descendants()
            .Where(element => element.Attribute("id") is not null && element.Attribute("d") is not null)
            .ToDictionary(path => $"#{path.Attribute("id")!.Value}", path => path.Attribute("d")!.Value);
        XElement[] texts = [.. svg.Descendants().Where(element => element.Attribute("aria-label") is not null)];

        Assert.DoesNotContain(svg.Descendants(), element =>
            element.Name.LocalName == "text" || element.Attribute("font-family") is not null
        );
        Assert.Superset(
            new HashSet<string>
            {
                "A title",
                "f_ew_14, vx",
                "x (Mm)",
                "depth (Mm)",
                "noise (m/s)",
                "vx at 3 Mm (corner μ = 1)",
                "∫K dz (10⁻³ s (m/s)⁻¹ Mm⁻²)",
            },
            texts.Select(text => text.Attribute("aria-label")!.Value).ToHashSet()
        );
        Assert.All(texts, text =>
            Assert.Equal(
                text.Attribute("aria-label")!.Value.Count(letter => letter != ' '),
                text.Elements()
                    .Count(use =>
                        outlines[use.Attributes().Single(link => link.Name.LocalName == "href").Value].Length > 10
                    )
            )
        );
        Assert.Contains("#bold-41", outlines.Keys);
    }

    [Theory]
    [InlineData("\"a\" & 'b' <script>x</script>", null)]
    [InlineData("]]><!-- &amp; {0} $x_1$", null)]
    [InlineData("=Švanda's δτ, волна", null)]
    [InlineData("two\r\nlines\t\0", @"two\r\nlines\t<U+0000>")]
    [InlineData("日\U0001F31E", "<U+65E5><U+1F31E>")]
    public void Names_stay_text(string name, string? shown)
    {
        Assert.Contains(shown ?? name, new Rendered(Samples.TravelTimes((x, _) => x, name)).Words());
        Assert.Contains(
            $"{shown ?? name} (corner μ = 1)",
            new Rendered(new PlotRequest { Labels = [name] }, Samples.LCurve(null, 0.1)).Words()
        );
    }

    [Fact]
    public void A_tick_is_drawn_once() => Assert.Single(new Rendered(Samples.TravelTimes((_, _) => 1)).Words(), "20");

    [Fact]
    public void Sound_speed_has_its_symbol() =>
        Assert.Superset(
            new HashSet<string> { "δc²/c² at 3 Mm", "δc²/c²" },
            new Rendered(Samples.Map("c2", (_, _) => 1)).Words().ToHashSet()
        );

    [Fact]
    public void Results_are_named_by_the_settings_that_apply_to_them()
    {
        InversionSettings[] settings =
        [
            new(),
            new() { CrossTalkWeight = 100 },
            new() { Method = InversionMethod.LeastSquares },
        ];

        Assert.Equal(
            ["SOLA, cross-talk weight 1", "SOLA, cross-talk weight 100", "least squares"],
            Captions.Of([
                .. settings.Select(each => new LCurvePoint(Samples.Estimate() with { Settings = each }, false)),
            ])
        );
    }

    [Fact]
    public void A_long_name_keeps_both_its_ends() =>
        Assert.Contains(
            new Rendered(Samples.TravelTimes((x, _) => x, $"first{new string('-', 5000)}last")).Words(),
            words =>
                words.StartsWith("first-", StringComparison.Ordinal)
                && words.EndsWith("-last", StringComparison.Ordinal)
                && words.Length < 200
        );

    [Fact]
    public void The_culture_changes_nothing()
    {
        static string Draw(string culture)
        {
            CultureInfo before = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = new(culture);
            string words = string.Join(
                '|',
                new Rendered([Samples.Map("vx", (x, _) => x / 50, 1.5), .. Samples.LCurve(null, 0.1)]).Words()
            );
            CultureInfo.CurrentCulture = before;
            return words;
        }

        Assert.Contains("|noise 12.5 m/s|", Draw("de-DE"), StringComparison.Ordinal);
        Assert.Equal(Draw(""), Draw("de-DE"));
    }

    [Fact]
    public void Every_tick_says_its_own_position()
    {
        Random random = new(4);
        for (int trial = 0; trial < 500; trial++)
        {
            double size = Math.Pow(10, random.Next(-9, 9)),
                start = size * (20 * random.NextDouble() - 10),
                end = start + size * (random.NextDouble() + 0.01) * (trial % 2 * 2 - 1);
            Axis axis = new(new("q"), start, end);
            int power = Enumerable
                .Range(-15, 30)
                .SingleOrDefault(power => axis.Label == $"q ({Wording.PowerOfTen(power)})");
            var labelled = axis.Ticks(4).Where(tick => tick.Label is not null).ToArray();

            Assert.InRange(labelled.Length, 2, 7);
            Assert.All(labelled, tick =>
                Assert.Equal(
                    tick.Position,
                    double.Parse(tick.Label!.Replace('−', '-'), CultureInfo.InvariantCulture) * Math.Pow(10, power),
                    1e-9 * size
                )
            );
        }
    }

    [Theory]
    [InlineData(-4.2, 0.3, "10⁻⁴ 10⁻³ 10⁻² 10⁻¹ 10⁰")]
    [InlineData(-1.8, -0.2, "0.02 0.05 0.1 0.2 0.5")]
    [InlineData(1, 1.3, "10 12 14 16 18")]
    public void Logarithmic_axes_are_labelled_at_any_span(double start, double end, string labels) =>
        Assert.Equal(
            labels,
            Wording.Join(
                " ",
                new Axis(default, start, end) { Logarithmic = true }
                    .Ticks(5)
                    .Select(tick => tick.Label)
            )
        );

    [Fact]
    public void L_curves_are_told_apart_by_what_differs_in_any_order()
    {
        LCurvePoint[] points = [.. Samples.LCurve(5, 0.3), .. Samples.LCurve(20, 0.1), .. Samples.LCurve(null, 0.05)];
        IReadOnlyList<Curve> curves = new Rendered([.. points.OrderByDescending(point => point.Mu)])
            .Panels[0]
            .Panel
            .Curves;

        Assert.Equal(
            ["5 shifts (corner μ = 1)", "20 shifts (corner μ = 1)", "Fourier (corner μ = 1)"],
            curves.Select(curve => curve.Label)
        );
        Assert.Equal(points.Select(point => Math.Log10(point.RelativeMisfit)), curves.SelectMany(curve => curve.X));
    }
}
