using Sola.Data;
using Sola.Formats.Text;
using Sola.Forward;
using Sola.Inversion;
using Sola.Tests.Formats;

namespace Sola.Tests.Rings;

/// <summary>Writes tables of ring fits as JSOC does, and takes them through an inversion.</summary>
public abstract class RingScratch : Scratch
{
    protected const string Headings = "#n l k nu d_nu ux d_ux uy d_uy fit";

    private protected RingKernels Kernels { get; } = new(SolarModel.BuiltIn);

    protected static string RecordLine(double longitude, double latitude) =>
        InvariantText.Of(
            $"# output record = hmi.rdVfitsf_fd15[2096][240][{longitude:000.0}][{latitude:+00.0;-00.0}][-75.0]"
        );

    private protected static SolarMap[] Profile(RingFit fit, double mu, params Target[] targets) =>
        [.. MapMaker.Apply(Solver.Invert(fit.Kernel, fit.Noise, targets, TradeOff.FromMu(mu)), fit.TravelTime)];

    private protected RingFit Read(params IEnumerable<string> lines) =>
        ReadFile(Write("fit.out", string.Join('\n', lines)));

    private protected RingFit ReadFile(string path) => Kernels.Fit(RingFitReader.Read(path, Context), Context);

    /// <summary>The modes f to p6 from 1.8 to 5 mHz, as a tile has them.</summary>
    protected (int Order, double K, double Frequency)[] TileModes(int degreeStep) =>
        [
            .. from order in Enumerable.Range(0, 7)
            from i in Enumerable.Range(0, 1700 / degreeStep)
            let k = (140.0 + i * degreeStep) / 696
            let frequency = Kernels.Solve(order, k).Frequency
            where frequency is > 1.8 and < 5
            select (order, k, frequency),
        ];

    protected static string Row(
        (int Order, double K, double Frequency) mode,
        double ux,
        double dx,
        double uy,
        double dy
    ) =>
        InvariantText.Of(
            $"{mode.Order} {696 * mode.K:F3} {mode.K:F5} {1e3 * mode.Frequency:F3} 1.5 {ux:E4} {dx:E4} {uy:E4} {dy:E4} "
                + $"0"
        );
}
