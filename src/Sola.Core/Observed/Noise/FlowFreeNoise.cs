using Sola.Data;
using Sola.Forward;

namespace Sola.Observed;

/// <summary>Tells the noise of travel times from the flows in them.</summary>
internal static class FlowFreeNoise
{
    /// <summary>
    /// Up to this many times the model's power at the size of supergranules may be noise that the model lacks.
    /// </summary>
    private const double MostExcess = 1.25;

    /// <summary>Maps of one patch that correlate this well at zero lag hold the same flows.</summary>
    private const double LeastCorrelation = 0.05;

    /// <summary>
    /// The maps' own covariance if they hold no flows, or else that of the differences of consecutive maps if those
    /// hold none, or else the model's at the maps' level.
    /// </summary>
    /// <param name="covariance">Of any maps, with all that is in them.</param>
    public static NoiseCovariance Of(
        TravelTimeMaps[] sets,
        int? size,
        Func<TravelTimeMaps[], NoiseCovariance> covariance,
        RunContext context
    )
    {
        TravelTimeMaps[] differences = [.. Differences(sets)];
        double[] Variances(TravelTimeMaps[] maps) => [.. maps.Select(map => sets[0].Hours / map.Hours ?? 1)];
        if (NoiseFit.TryOf(sets, Variances(sets), context) is not NoiseFit fit)
        {
            string left = differences.Length > 0 ? "changes of the flows between them" : "flows in them";
            context.Warn(
                $"Nothing in {MatchedSets.Label(sets, 0)} says how the maps were measured, so any {left} count as "
                    + $"noise. Name them as New-SolaMeasurement does with -Name, or give -KeepFlows if there are none."
            );
            return covariance(differences.Length > 0 ? differences : sets);
        }

        if (!fit.Levels.ShowFlows(MostExcess))
        {
            return covariance(sets);
        }

        if (
            differences.Length > 0
            && !new NoiseLevels(differences, Variances(differences), fit.Noise, context).ShowFlows(MostExcess)
        )
        {
            context.Tell($"The maps hold flows, which the differences of consecutive ones do not.");
            return covariance(differences);
        }

        context.Tell($"The maps hold flows, so the noise is the model's, at their level above the flows' wavenumbers.");
        ForwardModel sized = ForwardModel.For(sets[0]) with { Size = size };
        return fit.Held(
            size is null
                ? fit.Noise
                : NoiseFit.Modelled(sets[0], sized, NoiseFit.HoursOf(sets[0]), fit.HasBackground, context),
            sets[0].Hours
        );
    }

    /// <summary>Of consecutive maps that show the same flows in other hours, with the noise of the earlier.</summary>
    private static IEnumerable<TravelTimeMaps> Differences(TravelTimeMaps[] sets) =>
        from pair in sets.Zip(sets[1..])
        let a = pair.First
        let b = pair.Second
        where (a.Width, a.Height) == (b.Width, b.Height) && a.Observation.Overlaps(b.Observation) != true
        where Correlation(a, b) is > LeastCorrelation and < 1 - 1e-9
        let scale = 1 / Math.Sqrt(1 + (a.Hours / b.Hours ?? 1))
        select new TravelTimeMaps(new ComputedPlanes(a.Names.Count, a.Height, a.Width, (index, plane) =>
            {
                double[] first = a.Values.Slice(index).ToArray(),
                    second = b.Values.Slice(index).ToArray();
                for (int i = 0; i < first.Length; i++)
                {
                    plane[i] = scale * (first[i] - second[i]);
                }
            }), a.Names, a.Coordinates, a.MeasurementUnit ?? b.MeasurementUnit, a.Source);

    /// <summary>The highest of any measurement.</summary>
    private static double Correlation(TravelTimeMaps a, TravelTimeMaps b) =>
        Enumerable
            .Range(0, a.Names.Count)
            .Max(index =>
            {
                (double First, double Second)[] both =
                [
                    .. a
                        .Values.Slice(index)
                        .ToArray()
                        .Zip(b.Values.Slice(index).ToArray())
                        .Where(pair => double.IsFinite(pair.First + pair.Second)),
                ];
                return MathNet.Numerics.Statistics.Correlation.Pearson(
                    both.Select(pair => pair.First),
                    both.Select(pair => pair.Second)
                );
            });
}
