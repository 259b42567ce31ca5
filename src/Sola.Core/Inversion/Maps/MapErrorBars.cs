using Sola.Data;

namespace Sola.Inversion;

/// <summary>Keeps a map from carrying figures that hold only on the inversion's periodic grid.</summary>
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
        double Excess(InversionResult inversion)
        {
            if (periodic && travelTimes.Width == inversion.GridSize && travelTimes.Height == inversion.GridSize)
            {
                return 0;
            }

            MapFigures real = inversion.FindMapFigures(context);
            return double.MaxNumber(
                real.Noise / (Allowance * inversion.Noise),
                real.RelativeMisfit / (Allowance * inversion.RelativeMisfit + LeastMisfit)
            );
        }

        InversionResult[] raised = [.. inversions.Where(inversion => Excess(inversion) > 1)];
        if (raised.MaxBy(Excess) is InversionResult worst)
        {
            string others = raised.Length > 1 ? InvariantText.Of($" (and {raised.Length - 1} more)") : "";
            context.Warn(
                $"The weights of {worst.Target}{others} have not died away at the edge of their grid, so the map gets "
                    + $"noise and false signal from half a grid away. "
                    + $"It carries the figures that it really has: noise {worst.MapNoise:G4} and relative misfit "
                    + $"{worst.MapRelativeMisfit:G3}, where the inversion has {worst.Noise:G4} and "
                    + $"{worst.RelativeMisfit:G3}. To lower them, invert with {Remedy(worst.Settings.Method)}."
            );
        }

        return
        [
            .. inversions.Select(inversion =>
                raised.Contains(inversion) && inversion.FindMapFigures(context) is var real
                    ? inversion.Estimate with
                    {
                        Noise = real.Noise,
                        Misfit = real.Misfit,
                        RelativeMisfit = real.RelativeMisfit,
                        CrossTalk = real.CrossTalk,
                    }
                    : inversion.Estimate
            ),
        ];
    }

    private static string Remedy(InversionMethod method)
    {
        const string Spread = "-SpreadWeight (from Mu times a measurement's variance, up by tens)";
        return method switch
        {
            InversionMethod.LeastSquares => Spread,
            InversionMethod.RealSpace => $"fewer -Shifts, or with {Spread} and -Unconstrained",
            _ => $"{Spread} and, if the map's mean does not matter, -Unconstrained",
        };
    }
}
