using SkiaSharp;
using Sola.Data;
using Sola.Plots.Figures;
using Sola.Plots.Pictures;

namespace Sola.Tests.Plots;

/// <summary>Where things land in the PNG. The sample box spans x from −13 to 29 Mm and y from −19 to 11 Mm.</summary>
public class GeometryTests
{
    private static double Spots(double x, double y) =>
        (x, y) switch
        {
            (20, 6) => 1,
            (-8, -14) => -1,
            _ => 0,
        };

    private static double Across(double x) => (x + 13) / 42;

    private static double Down(double y) => (11 - y) / 30;

    [Theory]
    [InlineData("kernel")]
    [InlineData("noise")]
    [InlineData("travel times")]
    [InlineData("map")]
    public void X_runs_right_and_y_up_at_one_scale(string kind)
    {
        Rendered picture = new(
            kind switch
            {
                "kernel" => Samples.Kernel((x, y, _) => Spots(x, y)),
                "noise" => Samples.Noise(Spots),
                "travel times" => Samples.TravelTimes(Spots),
                _ => (object)Samples.Map("c2", Spots),
            }
        );

        Assert.Equal(1, picture.Sign(0, Across(20), Down(6)));
        Assert.Equal(-1, picture.Sign(0, Across(-8), Down(-14)));
        Assert.All(new[] { (22, 6), (18, 6), (20, 8), (20, 4) }, next =>
            Assert.Equal(0, picture.Sign(0, Across(next.Item1), Down(next.Item2)))
        );
        Assert.Equal(42.0 / 30, picture.Panels[0].Frame.Width / picture.Panels[0].Frame.Height, 0.01);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Depth_runs_down_and_layers_have_their_true_thickness(bool topFirst)
    {
        double[] heights = topFirst ? [.. Enumerable.Reverse(Samples.Heights)] : Samples.Heights;
        Rendered picture = new(
            Samples.Kernel(
                (x, _, depth) =>
                    x > 0
                        ? depth switch
                        {
                            1.5 => 1,
                            6 => -1,
                            _ => 0,
                        }
                        : 0,
                heights
            )
        );

        // Of 10 Mm, the layer at 1.5 Mm fills 1 to 2.25 and the one at 6 Mm fills 4.5 to 8.
        (double Depth, int Sign)[] expected =
        [
            (0.9, 0),
            (1.1, 1),
            (2.15, 1),
            (2.35, 0),
            (4.4, 0),
            (4.6, -1),
            (7.9, -1),
            (8.1, 0),
        ];
        Assert.Equal(expected, expected.Select(at => (at.Depth, picture.Sign(1, Across(10), at.Depth / 10))));
        Assert.Equal(0, picture.Sign(1, Across(-6), 0.6));
    }

    [Fact]
    public void The_ticks_of_a_depth_axis_count_downward()
    {
        Rendered picture = new(Samples.Kernel((_, _, depth) => depth));
        SKRect slice = picture.Panels[1].Frame;

        // "10" at the bottom is wider than "0" at the top.
        float Width(float y) =>
            picture.Ink(new(slice.Left - 20, y - 5, slice.Left - 6, y + 5), 180) is var ink
                ? ink.Max(at => at.X) - ink.Min(at => at.X)
                : 0;
        Assert.InRange(Width(slice.Top), 3, 7);
        Assert.InRange(Width(slice.Bottom), 9, 14);
    }

    [Fact]
    public void A_kernel_s_map_is_its_trapezoid_integral_or_the_layer_asked_for()
    {
        KernelSet kernel = Samples.Kernel((_, _, depth) => depth);

        Assert.Equal(50, new Rendered(kernel).Panels[0].Panel.Field!.Peak, 1e-12);
        Assert.Equal(6, new Rendered(new PlotRequest { Depth = 5 }, kernel).Panels[0].Panel.Field!.Peak);
    }

    [Fact]
    public void A_small_kernel_in_a_large_box_is_shown_without_the_white_around_it()
    {
        static double Blob(double x, double y, double depth) =>
            Math.Abs(x - 4) <= 4 && Math.Abs(y) <= 2 && depth <= 1.5 ? 1 : 0;
        Box box = Box.Centred(61, 61);
        KernelSet small = Samples.Kernel(Blob, box: box);
        Panel slice = new Rendered(small).Panels[1].Panel;

        // The blob ends at x = 9 and at depth 2.25, and the box at 61 and 10.
        Assert.InRange(slice.X.End, 9, 15);
        Assert.InRange(slice.Y.Start, 2.25, 3);
        Assert.All(new Rendered(small, Samples.Kernel((x, _, _) => x, box: box)).Panels, place =>
            Assert.Equal(61, place.Panel.X.End)
        );
    }

    [Fact]
    public void A_slice_goes_where_the_kernel_is()
    {
        Assert.Contains("y = 0", new Rendered(Samples.Kernel((x, _, _) => x)).Words());
        Assert.Contains("x = 0", new Rendered(Samples.Kernel((_, y, _) => y)).Words());
        Assert.Contains("y = 6 Mm", new Rendered(Samples.Kernel((x, y, _) => Math.Max(0, Spots(x, y)))).Words());
    }

    [Fact]
    public void Zero_is_white_and_opposite_values_have_one_strength_however_lopsided_the_data()
    {
        Rendered picture = new(Samples.Map("c2", (x, _) => x switch
                {
                    < -4 => -3,
                    < 4 => 0,
                    < 12 => 3,
                    < 20 => double.NaN,
                    _ => 9,
                }));

        Assert.Equal(SKColors.White, picture.At(0, Across(0), 0.5));
        Assert.Equal(SKColor.Parse("#9CC6E3"), picture.At(0, Across(-8), 0.5), Alike);
        Assert.Equal(SKColor.Parse("#F4B093"), picture.At(0, Across(8), 0.5), Alike);
        Assert.Equal(new SKColor(170, 170, 170), picture.At(0, Across(16), 0.5));

        // The colour bar, just right of the frame, agrees with the map at 3, 0 and −3 of ±9.
        double bar = 1 + 14 / picture.Panels[0].Frame.Width;
        Assert.Equal(picture.At(0, Across(8), 0.5), picture.At(0, bar, 1 / 3.0), Alike);
        Assert.Equal(SKColors.White, picture.At(0, bar, 0.5), Alike);
        Assert.Equal(picture.At(0, Across(-8), 0.5), picture.At(0, bar, 2 / 3.0), Alike);
    }

    [Fact]
    public void A_value_within_rounding_of_the_limit_has_the_last_colour() =>
        Assert.Equal(
            SKColor.Parse("#7F1020"),
            new Rendered(Samples.Map("c2", (x, _) => x < 0 ? 1 : 1 - 2e-16)).At(0, 0.8, 0.5)
        );

    [Fact]
    public void A_map_finer_than_the_picture_is_averaged()
    {
        Rendered picture = new(Samples.TravelTimes((x, y) => (x + y) % 4 == 0 ? 1 : -1, box: Box.Centred(1680, 1680)));

        Assert.Equal(0, picture.Sign(0, 0.3, 0.6));
    }

    [Theory]
    [InlineData(3, 1)]
    [InlineData(-1, 3)]
    [InlineData(-3, -2)]
    public void Arrows_point_along_the_flow(double vx, double vy)
    {
        bool Here(double x, double y) => (x, y) == (20, 6);
        Rendered picture = new(
            Samples.Map("vy", (x, y) => Here(x, y) ? vy : 0),
            Samples.Map("vz", (_, _) => 0),
            Samples.Map("vx", (x, y) => Here(x, y) ? vx : 0)
        );
        SKRect frame = Assert.Single(picture.Panels).Frame;
        SKPoint[] ink = picture.Ink(SKRect.Inflate(frame, -3, -3));

        double length = double.Hypot(vx, vy);
        double[] along = [.. ink.Select(at => (at.X * vx - at.Y * vy) / length)],
            aside = [.. ink.Select(at => (at.X * vy + at.Y * vx) / length)];
        Assert.Equal(frame.Left + Across(20) * frame.Width, ink.Average(at => at.X), 12.0);
        Assert.Equal(frame.Top + Down(6) * frame.Height, ink.Average(at => at.Y), 12.0);

        // The heads put more of the ink at the front, and an arrow's ink lies along it.
        Assert.True(along.Average() > (along.Min() + along.Max()) / 2 + 0.5);
        Assert.True(along.Max() - along.Min() > aside.Max() - aside.Min());
    }

    [Fact]
    public void A_grey_veil_marks_where_the_map_is_not_to_be_trusted()
    {
        Rendered picture = new(Samples.Map("c2", (_, _) => 0, coverage: (x, y) => x > 8 && y > 0 ? 0.79 : 0.81));

        Assert.Equal(new SKColor(229, 229, 229), picture.At(0, Across(10), Down(2)), Alike);
        Assert.Equal(SKColors.White, picture.At(0, Across(8), Down(2)));
        Assert.Equal(SKColors.White, picture.At(0, Across(10), Down(0)));
        Assert.Empty(picture.Ink(SKRect.Inflate(picture.Panels[0].Frame, -3, -3)));
    }

    [Fact]
    public void A_mask_has_an_outline_and_no_arrows()
    {
        static double Coverage(double x, double y) => x is > 3 and < 17 && y is > -5 and < 5 ? 0 : 1;
        Rendered picture = new(
            Samples.Map("vx", (_, _) => 1, coverage: Coverage),
            Samples.Map("vy", (_, _) => 0, coverage: Coverage),
            Samples.Map("vz", (_, _) => 0, coverage: Coverage)
        );
        SKRect frame = picture.Panels[0].Frame;
        float X(double x) => frame.Left + (float)Across(x) * frame.Width;
        float Y(double y) => frame.Top + (float)Down(y) * frame.Height;

        Assert.Empty(picture.Ink(new(X(3) + 9, Y(5) + 3, X(17) - 9, Y(-5) - 3), grey: 200));
        Assert.All([-4, -1, 2, 4], y => Assert.True(picture.At(0, Across(17), Down(y)).Red < 100));
        Assert.NotEmpty(picture.Ink(new(X(-6), Y(5), X(1), Y(-5))));
    }

    [Fact]
    public void Weights_have_zero_offset_at_half_the_grid_and_end_at_the_last_shift()
    {
        Rendered picture = new(Samples.Inversion((x, y) => (x, y) == (4, -6) ? 1 : 0, shifts: 3));

        Assert.Equal((-7, 7), (picture.Panels[0].Panel.X.Start, picture.Panels[0].Panel.X.End));
        Assert.Equal(1, picture.Sign(0, 11 / 14.0, 13 / 14.0));
    }

    [Fact]
    public void An_averaging_kernel_stands_between_its_target_and_its_cross_talk_on_one_scale()
    {
        Rendered picture = new(Samples.Averaging((x, _, _) => x > 0 ? 0.002 : 0, (x, _, _) => x < 0 ? -0.001 : 0));

        Assert.Equal(
            ["Target: vx at 3 Mm", "Averaging kernel", "Cross-talk from vz"],
            picture.Panels.Take(3).Select(place => place.Panel.Title)
        );
        Assert.Equal(
            [1, 0, 1, -1, 0],
            [
                picture.Sign(0, 0.52, 0.5),
                picture.Sign(1, 0.3, 0.5),
                picture.Sign(1, 0.7, 0.5),
                picture.Sign(2, 0.3, 0.5),
                picture.Sign(2, 0.7, 0.5),
            ]
        );
        Assert.Single(picture.Panels.Select(place => place.Panel.Colours).OfType<object>().Distinct());
    }

    [Fact]
    public void The_ring_is_at_the_corner_of_an_L_curve()
    {
        Rendered picture = new(Samples.LCurve(null, 0.01));
        SKRect frame = picture.Panels[0].Frame;
        SKPoint[] ring = picture.Ink(SKRect.Inflate(frame, -3, -3));

        // Both axes span 1 + 10^∓1.5 with margins of 6 %, and the corner is at 2.
        double share = (0.06 + Math.Log10(2 / (1 + Math.Pow(10, -1.5))) / 1.5) / 1.12;
        Assert.Equal(frame.Left + share * frame.Width, ring.Average(at => at.X), 1.0);
        Assert.Equal(frame.Bottom - share * frame.Height, ring.Average(at => at.Y), 1.0);
    }

    private static bool Alike(SKColor a, SKColor b) =>
        Math.Abs(a.Red - b.Red) + Math.Abs(a.Green - b.Green) + Math.Abs(a.Blue - b.Blue) < 10;
}
