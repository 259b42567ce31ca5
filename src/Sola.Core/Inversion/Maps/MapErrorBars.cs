using Sola.Data;

namespace Sola.Inversion;

/// <summary>Keeps a map from carrying figures that hold only on another grid, duration or Sun.</summary>
internal static class MapErrorBars
{
    /// <summary>A covariance that was cut to a box is itself about this uncertain.</summary>
    private const double Allowance = 1.1;

    /// <summary>A rise in relative misfit that matters even beside a perfect match.</summary>
    private const double LeastMisfit = 0.01;

    /// <summary>
    /// Each inversion's figures, or those of its weights without wrapping where they are clearly worse.
    /// </summary>
    public static Estimate[] For(
        InversionResult[] inversions,
        TravelTimeMaps travelTimes,
        bool periodic,
        RunContext context
    )
    {
        Estimate OnThisMap(InversionResult inversion)
        {
            bool ownGrid =
                periodic && travelTimes.Width == inversion.GridSize && travelTimes.Height == inversion.GridSize;
            return !ownGrid && inversion.FindMapFigures(context) is var real
                ? inversion.Estimate with
                {
                    Noise = real.Noise,
                    Misfit = real.Misfit,
                    RelativeMisfit = real.RelativeMisfit,
                    CrossTalk = real.CrossTalk,
                    Expected = real.Expected,
                }
                : inversion.Estimate;
        }

        (Estimate Own, Estimate Real)[] both =
        [
            .. inversions.Select(inversion => (inversion.Estimate, OnThisMap(inversion))),
        ];
        if (both.FirstOrDefault(each => double.IsNaN(each.Real.Noise)).Own is Estimate unknown)
        {
            context.Warn(
                $"The figures of {unknown.Target} are known only on its periodic grid, so this map may be far noisier "
                    + $"than it says. Invert again, and without -GridSize for figures that hold on any map."
            );
        }

        var raised = both.Where(each => Excess(each) > 1).OrderByDescending(Excess).ToArray();
        if (raised is [var (own, worst), ..])
        {
            string others = raised.Length > 1 ? InvariantText.Of($" (and {raised.Length - 1} more)") : "";
            context.Warn(
                $"The weights of {own.Target}{others} have not died away at the edge of their grid, so the map gets "
                    + $"noise and false signal from half a grid away. "
                    + $"It carries the figures that it really has: noise {worst.Noise:G4} and relative misfit "
                    + $"{worst.RelativeMisfit:G3}, where the inversion has {own.Noise:G4} and {own.RelativeMisfit:G3}. "
                    + $"Invert without -GridSize, for weights that end."
            );
        }

        return
        [
            .. both.Select(each => Excess(each) > 1 ? each.Real : each.Own)
                .Select((each, i) => each with { Noise = each.Noise * ForHours(inversions[i].Names, travelTimes) }),
        ];
    }

    /// <summary>The travel times' noise over that of the covariance which came with some names.</summary>
    public static double ForHours(MeasurementNames names, TravelTimeMaps travelTimes) =>
        Math.Sqrt(names.Provenance.Hours / travelTimes.Hours ?? 1);

    /// <summary>
    /// A map that scatters clearly more than expected is taken to be of a livelier Sun, whose misfit is larger. Its
    /// expected correlation does not rise with that, since the excess may as well be a fault in the data.
    /// </summary>
    public static SolarMap MatchedToScatter(SolarMap map)
    {
        SignalMoments expected = map.Estimate.Expected;
        double noise = map.Noise * map.Noise,
            seen = map.Scatter * map.Scatter,
            width = double.MaxNumber(map.ReachedFwhm / map.PixelSize, 1);

        // A variance from so many independent spots is uncertain by √(2 / spots), and this allows twice that.
        double spots = map.TrustedPixels / (2 * width * width),
            clearly = Allowance * Allowance + 2 * Math.Sqrt(2 / spots);
        if (!(expected.Response > 0 && seen > clearly * (expected.Response + noise)))
        {
            return map;
        }

        double livelier = (seen - noise) / expected.Response,
            growth = (livelier * expected.Misfit + noise) / (expected.Misfit + noise);
        SignalMoments grown = new(
            growth * expected.Target,
            growth * expected.Shared,
            growth * (expected.Response + noise) - noise
        );
        return map.Copy(map.Estimate with { Expected = grown }, array => array.Planes, map.Inversion);
    }

    /// <summary>
    /// On a periodic map that is too narrow, compact weights go round and meet the same noise twice.
    /// </summary>
    /// <param name="magnitudes">For each inversion, Σ|w| over its measurements, on the square that holds them.</param>
    public static void WarnOfOverlap(
        InversionResult[] inversions,
        double[][] magnitudes,
        TravelTimeMaps travelTimes,
        RunContext context
    )
    {
        foreach ((InversionResult inversion, double[] plane) in inversions.Zip(magnitudes))
        {
            int side = inversion.Support().Rows;
            bool Fits(int at) =>
                2 * Math.Abs(at % side - side / 2) < travelTimes.Width
                && 2 * Math.Abs(at / side - side / 2) < travelTimes.Height;
            if (
                inversion.Settings.Reach is int reach
                && plane.Where((_, at) => Fits(at)).Sum() < SolarMap.TrustedCoverage * plane.Sum()
            )
            {
                context.Warn(
                    $"The weights of {inversion.Target} go round a periodic map of {travelTimes.Width} x "
                        + $"{travelTimes.Height} and overlap, so its noise can be far from the error bar. "
                        + $"Use a map at least {2 * reach + 1} pixels wide."
                );
                return;
            }
        }
    }

    private static double Excess((Estimate Own, Estimate Real) each) =>
        double.MaxNumber(
            each.Real.Noise / (Allowance * each.Own.Noise),
            each.Real.RelativeMisfit / (Allowance * each.Own.RelativeMisfit + LeastMisfit)
        );
}
