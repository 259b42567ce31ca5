using Sola.Data;
using Sola.Plots.Figures;
using Sola.Plots.Pictures;
using Sola.Tests.Plots;

namespace Sola.Tests.Maps;

public sealed class MapPictureTests
{
    [Fact]
    public void A_panel_states_its_errors_and_names_a_target_out_of_reach()
    {
        SolarMap map = With(Samples.Map("vz", (x, _) => x, 8), each =>
            each with
            {
                Noise = 3,
                Expected = new(25, 10, 11),
                Reached = new(3.5, 15, 2),
            }
        );

        Assert.Equal(
            ["noise 3 m/s", "total error 5 m/s", "gain 0.40; correlation 0.45", "out of reach: follows 3.5 Mm"],
            new Rendered(map).Panels[0].Panel.Notes
        );
    }

    [Fact]
    public void Neither_a_noisy_panel_nor_a_border_sets_the_scale_of_the_rest()
    {
        static SolarMap Wavy(double size, double noise, double depth) =>
            With(
                Samples.Map("vz", (x, y) => y > 4 ? 1e4 : size * Math.Sign(x - 9), depth, (_, y) => y > 4 ? 0.5 : 1),
                each => each with { Noise = noise }
            );

        Rendered picture = new(Wavy(40, 5, 1), Wavy(10, 5, 2), Wavy(900, 800, 8));

        Assert.Equal([40, 40, 900], picture.Panels.Select(place => place.Panel.Colours!.Axis.End));
    }

    [Fact]
    public void A_cut_has_a_row_for_each_depth_and_arrows_that_follow_the_stretched_flow()
    {
        object[] maps =
        [
            .. from depth in (double[])[4, 1, 2]
            from quantity in (string[])["vx", "vy", "vz"]
            select Samples.Map(
                quantity,
                (x, y) =>
                    quantity == "vz" ? depth
                    : quantity == "vy" ? x + 10 * y
                    : 999,
                depth
            ),
        ];

        Panel vz = new Rendered(new PlotRequest { Cut = 'y', CutAt = 6 }, maps).Panels[2].Panel;

        Field along = vz.Arrows!.X;
        Assert.Equal("vz along x = 6 Mm", vz.Title);
        Assert.Equal([1, 2, 4], vz.Field!.Column(0));
        Assert.Equal(along.X.Centres.Select(y => 6 + 10 * y), along.Row(1));
        Assert.Equal(2 * (vz.Height / vz.Y.Span) / (vz.Width / vz.X.Span), vz.Arrows.Y[1, 3], 1e-4);
        Assert.Equal((5, 0.5), (vz.Y.Start, vz.Y.End));
    }

    private static SolarMap With(SolarMap map, Func<Estimate, Estimate> change) =>
        map.Copy(change(map.Estimate), array => array.Planes, null);
}
