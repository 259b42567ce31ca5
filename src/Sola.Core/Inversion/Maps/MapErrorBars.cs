using Sola.Data;

namespace Sola.Inversion;

/// <summary>Keeps a map from carrying an error bar that holds only on the inversion's periodic grid.</summary>
internal static class MapErrorBars
{
    /// <summary>A covariance that was cut to a box is itself about this uncertain.</summary>
    private const double Allowance = 1.1;

    /// <summary>Each inversion's figures, with its <see cref="InversionResult.MapNoise"/> as the noise where that is clearly larger.</summary>
    public static Estimate[] For(InversionResult[] inversions, TravelTimeMaps travelTimes, bool periodic, RunContext context)
    {
        bool IsRaised(InversionResult inversion) =>
            !(periodic && travelTimes.Width == inversion.GridSize && travelTimes.Height == inversion.GridSize)
            && inversion.FindMapNoise(context) > Allowance * inversion.Noise;

        InversionResult[] raised = [.. inversions.Where(IsRaised)];
        if (raised.MaxBy(inversion => inversion.MapNoise / inversion.Noise) is InversionResult worst)
        {
            string others = raised.Length > 1 ? FormattableString.Invariant($" (and less so for {raised.Length - 1} more)") : "";
            context.Warn($"The map of {worst.Target} has noise {worst.MapNoise:G4}, not the inversion's {worst.Noise:G4}{others}, because the weights have not died away at the edge of their grid. The maps carry the larger figure. To lower it, invert with {Remedy(worst.Settings.Method)}.");
        }

        return [.. inversions.Select(inversion => raised.Contains(inversion) ? inversion.Estimate with { Noise = inversion.MapNoise } : inversion.Estimate)];
    }

    private static string Remedy(InversionMethod method)
    {
        const string Spread = "-SpreadWeight (try Mu times 1 % of a measurement's variance)";
        return method switch
        {
            InversionMethod.LeastSquares => Spread,
            InversionMethod.RealSpace => $"-Unconstrained, fewer -Shifts or {Spread}",
            _ => $"-Unconstrained, a larger -GridSize or {Spread}",
        };
    }
}
