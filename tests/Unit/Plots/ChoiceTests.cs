using System.Xml.Linq;
using Sola.Data;
using Sola.Plots.Figures;
using Sola.Plots.Pictures;

namespace Sola.Tests.Plots;

/// <summary>Which picture an unusual input gets.</summary>
public class ChoiceTests
{
    [Fact]
    public void Too_many_kernels_give_the_first_and_a_warning()
    {
        List<string> warnings = [];
        KernelSet kernels = Samples.Kernel(
            (x, _, _) => x,
            names: [.. Enumerable.Range(1, 13).Select(number => $"m{number}")]
        );
        PlotRequest request = new() { Context = new() { Warning = warnings.Add } };

        Assert.Equal(24, new Rendered(request, kernels).Panels.Count);
        Assert.Equal(
            "m13, vx",
            new Rendered(request with { ShowsMeasurement = name => name == "m13" }, kernels).Panels[0].Panel.Title
        );
        Assert.StartsWith(
            "The picture shows the first 12 of 13 kernels.",
            Assert.Single(warnings),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Flows_pair_up_by_depth_and_a_lone_component_keeps_its_own_panel()
    {
        Rendered picture = new(
            Samples.Map("vx", (_, _) => 3, 1),
            Samples.Map("vx", (_, _) => 5, 2),
            Samples.Map("vy", (_, _) => -4, 1),
            Samples.Map("vy", (_, _) => 7, 4)
        );

        Assert.Equal(
            [("Flow at 1 Mm", 5, true), ("vx at 2 Mm", 5, false), ("vy at 4 Mm", 7.0, false)],
            picture.Panels.Select(place => (place.Panel.Title, place.Panel.Field!.Peak, place.Panel.Arrows is not null))
        );
    }

    [Fact]
    public void Maps_of_one_pixel_become_a_profile_with_error_bars()
    {
        Box pixel = Box.Centred(1, 1);
        Rendered picture = new(
            Samples.Map("omega", (_, _) => 463, 7, box: pixel),
            Samples.Map("omega", (_, _) => 457, 2, box: pixel)
        );
        Curve profile = Assert.Single(Assert.Single(picture.Panels).Panel.Curves);

        Assert.Equal(
            [
                [2, 7],
                [457, 463],
                [12.5, 12.5],
            ],
            [profile.X, profile.Y, profile.Errors!]
        );
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 9)]
    [InlineData(300, 2)]
    [InlineData(5, 5)]
    public void Odd_shapes_and_empty_values_still_give_a_picture(int width, int height)
    {
        Box box = Box.Centred(width, height);
        foreach (double value in new[] { 0, double.NaN, double.PositiveInfinity, -1e-200 })
        {
            Rendered picture = new(
                Samples.Kernel((_, _, _) => value, box: box),
                Samples.Kernel((_, _, _) => value, [-1], box),
                Samples.Noise((_, _) => value, box),
                Samples.TravelTimes((_, _) => value, box: box),
                Samples.Map("vx", (_, _) => value, box: box),
                Samples.Map("vy", (_, _) => value, box: box)
            );

            Assert.DoesNotContain(
                "NaN",
                string.Concat(
                    picture.Svg().Descendants().Attributes().Where(attribute => attribute.Name.LocalName != "href")
                ),
                StringComparison.Ordinal
            );
        }
    }

    [Fact]
    public void Labels_must_match_in_number_and_a_filter_must_match_something()
    {
        Assert.Equal(
            "LabelCount",
            Assert
                .Throws<SolaException>(() =>
                    new Rendered(new PlotRequest { Labels = ["a", "b"] }, Samples.LCurve(null, 1))
                )
                .Id
        );
        Assert.Equal(
            "NothingMatches",
            Assert
                .Throws<SolaException>(() =>
                    new Rendered(new PlotRequest { ShowsMeasurement = _ => false }, Samples.Noise((x, _) => x))
                )
                .Id
        );
    }
}
