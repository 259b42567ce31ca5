using Sola.Data;
using Sola.Formats;

namespace Sola.Tests.Rings;

public sealed class RingTableTests : RingScratch
{
    private const string F = "0 703.125 1.01024 2652.611 1.5 3.5 9.25 -7.5 29.5 0",
        P2 = "2 375.000 0.53879 3017.868 1.4 46.5 18.5 -13.25 26.75 0";

    [Theory]
    [InlineData($"{Headings}\n{F}\n{P2}\n")]
    [InlineData($"Tile 7, by day\r\n\r\n{Headings}\r\n{F}\r\n\r\n# doubtful\r\n{P2}")]
    [InlineData("N;L;Ux (m/s);D Ux;Uy;D_Uy;\n0;703,125;3,5;9,25;-7,5;29,5;\n2;375;46,5;18,5;-13,25;26,75;\n")]
    [InlineData(
        "\"d_uy\",\"uy\",\"d_ux\",\"ux\",\"l\",\"#n\"\n29.5,-7.5,9.25,3.5,703.125,0\n26.75,-13.25,18.5,46.5,375,2"
    )]
    [InlineData("# n k ux d_ux uy d_uy\n0 1.010237 3.5D0 9.25 -7.5 29.5\n2 0.538793 4.65D1 18.5 -13.25 26.75")]
    [InlineData(
        "N,L,UX (M/S),D_UX,UY,D_UY,K (RAD/MM)\n0,703.125,3.5,9.25,-7.5,29.5,1.01\n2,375,46.5,18.5,-13.25,26.75,0.539"
    )]
    public void Columns_are_found_by_their_headings(string text)
    {
        RingFit fit = Read(text);

        Assert.Equal(["ux_f_703.125", "ux_p2_375", "uy_f_703.125", "uy_p2_375"], fit.Kernel.Measurements);
        Assert.Equal([3.5, 46.5, -7.5, -13.25], fit.TravelTime.Values.ToArray());
        Assert.Equal([0, 18.5 * 18.5, 0, 0], fit.Noise.Values.Slice(1).ToArray());
        Assert.Equal([0, 0, 29.5 * 29.5, 0], fit.Noise.Values.Slice(2).ToArray());
        Assert.Null(fit.Longitude);
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("1 500 0.71839 2865 1 900 5 900 5 2", RingModeStatus.Failed)]
    [InlineData("1 500 0.71839 2865 1 -nan 5 900 5 0", RingModeStatus.Failed)]
    [InlineData("1 500 0.71839 2865 1 900 5 900 ******** 0", RingModeStatus.Failed)]
    [InlineData("1 500 0.71839 2865 1 900 0 900 5 0", RingModeStatus.Failed)]
    [InlineData("1 500 0.71839 2865 1 900 5 900 inf 0", RingModeStatus.Failed)]
    [InlineData("0 0 0 0 0 0 0 0 0 0", RingModeStatus.Failed)]
    [InlineData("9 50 0.07184 2900 1 900 5 900 5 0", RingModeStatus.Untrapped)]
    [InlineData("5 700 1.00575 5800 1 900 5 900 5 0", RingModeStatus.Untrapped)]
    public void A_fit_that_cannot_be_used_is_left_out_and_counted(string row, RingModeStatus why)
    {
        RingFit fit = Read(Headings, F, row, P2);

        Assert.Equal([RingModeStatus.Used, why, RingModeStatus.Used], fit.Modes.Select(mode => mode.Status));
        Assert.Equal(
            why == RingModeStatus.Failed ? (2, 1, 0) : (2, 0, 1),
            (fit.UsedCount, fit.FailedCount, fit.UntrappedCount)
        );
        Assert.Equal([3.5, 46.5, -7.5, -13.25], fit.TravelTime.Values.ToArray());
        Assert.Equal(Read(Headings, F, P2).Kernel.Values.ToArray(), fit.Kernel.Values.ToArray());
    }

    /// <summary>With -2, each parameter has a second error, which has no heading.</summary>
    [Theory]
    [InlineData("")]
    [InlineData("77")]
    public void The_flags_and_columns_of_rdfitc_are_its_own(string second)
    {
        RingFit fit = Read(
            "#n l D_w0 Ux D_Ux Uy D_Uy qual bfgs A0 D_A0",
            $"0 700 1.5 3.5 9 {second} -7.5 29 {second} 0 0 1 2 {second}",
            $"1 500 1.5 900 5 {second} 900 5 {second} 1 0 1 2 {second}",
            $"2 375 1.5 900 5 {second} 900 5 {second} 0 100 1 2 {second}"
        );

        Assert.Equal(2, fit.FailedCount);
        Assert.Equal([3.5, -7.5], fit.TravelTime.Values.ToArray());
        Assert.Equal([81, 0, 0, 841], fit.Noise.Values.ToArray());
    }

    [Theory]
    [InlineData("", "EmptyFile", "empty")]
    [InlineData($"{F}\n{P2}", "NotRingFits", "headings")]
    [InlineData("n l ux d_ux uy\n0 700 1 1 1", "NotRingFits", "lack d_uy")]
    [InlineData(Headings, "NoUsableFits", "no fits")]
    [InlineData($"{Headings}\n0 703.125 1.01024 2652 1 3 9 -7 29 2", "NoUsableFits", "1 failed")]
    [InlineData($"{Headings}\n{F}\n2 375.000 0.53879 3017.868 1.4 46.5 18", "BadTable", "Line 3")]
    [InlineData($"{Headings}\n{F} 7\n{P2} 7", "BadTable", "11 columns")]
    [InlineData($"{Headings}\n{F}\n{P2}\n{F}", "BadTable", "mode of line 2")]
    [InlineData($"{Headings}\n{F}\n{Headings}\n{P2}", "BadTable", "second table")]
    [InlineData($"{Headings}\n0 703.125 1.01024 2652 1 3.O 9 -7 29 0", "BadTable", "'3.O' for ux")]
    [InlineData($"{Headings}\n1.5 703.125 1.01024 2652 1 3 9 -7 29 0", "BadTable", "n = 1.5")]
    [InlineData($"{Headings}\n0 703.125 0.16 2652 1 3 9 -7 29 0", "BadTable", "k = 0.16")]
    [InlineData("n,l,ux (km/s),d_ux,uy,d_uy\n0,700,1,1,1,1", "BadTable", "km/s")]
    public void A_bad_table_is_refused_with_its_cause(string text, string id, string words) =>
        Refused(id, () => Read(text), words, "fit.out");

    [Theory]
    [InlineData($"# number of modes fit = 3\n{Headings}\n{F}\n{P2}", "has 3 fits, and has 2")]
    [InlineData($"{Headings}\n{F}\n1 375.000 0.53879 3017.868 1 4 1 -1 2 0", "p1_375 has 3.018 mHz")]
    [InlineData("#n l Ux D_Ux Uy D_Uy bfgs\n0 700 1 1 1 1 0", "rdfitc")]
    public void A_doubtful_table_gets_a_warning(string text, string words)
    {
        Read(text);
        Assert.Contains(words, Assert.Single(Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("fits.fits")]
    [InlineData("fits.h5")]
    public void Saved_tiles_come_back_whole(string name)
    {
        RingFit[] tiles =
        [
            Read(RecordLine(7.5, -22.5), Headings, F, "1 500 0.71839 2865 1 nan 5 9 5 2", P2),
            Read(Headings, "9 50 0.07184 2900 1 900 5 900 5 0", P2),
        ];
        SolaFile.Save(PathOf(name), tiles);
        RingFit[] back = [.. SolaFile.Load(PathOf(name)).Cast<RingFit>()];

        Assert.Equal([(7.5, -22.5), (null, null)], back.Select(fit => (fit.Longitude, fit.Latitude)));
        foreach ((RingFit saved, RingFit loaded) in tiles.Zip(back))
        {
            Assert.Equal(saved.Modes, loaded.Modes);
            Assert.Equal((saved.Source, saved.Model, saved.Record), (loaded.Source, loaded.Model, loaded.Record));
            Assert.Equal(saved.Kernel.Heights, loaded.Kernel.Heights);
            Assert.Equal(saved.Kernel.Values.ToArray(), loaded.Kernel.Values.ToArray());
        }
    }
}
