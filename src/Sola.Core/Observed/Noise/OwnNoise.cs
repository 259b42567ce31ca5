using Sola.Data;
using Sola.Forward;

namespace Sola.Observed;

/// <summary>The noise of some travel times: the model's, at the level that they themselves show.</summary>
public static class OwnNoise
{
    /// <summary>For maps that do not say. The level that they show then sets the duration.</summary>
    private const double UsualHours = 8;

    /// <summary>In pixels. Smaller maps hold too little to tell a level.</summary>
    private const int LeastSide = 24;

    /// <summary>
    /// Each measurement is scaled to the maps' power at wavenumbers above the Sun's signal. A mean or a stack gets the
    /// noise that its averaging leaves.
    /// </summary>
    /// <param name="maps">They give the measurements and the level.</param>
    /// <param name="model">By default <see cref="ForwardModel.For"/> the maps.</param>
    /// <param name="hours">Of the maps if they do not say, or else of like maps that the noise is for.</param>
    /// <param name="context">Threads, progress, warnings and cancellation.</param>
    public static NoiseCovariance Of(
        TravelTimeMaps maps,
        ForwardModel? model = null,
        double? hours = null,
        RunContext? context = null
    )
    {
        (model, context) = (model ?? ForwardModel.For(maps), context ?? RunContext.Default);
        double own = maps.Hours ?? hours ?? UsualHours * maps.Pieces;
        NoiseCovariance noise = Modelled(maps, model, hours ?? own, context);

        // A box that -Size cuts short, or another pixel, has another spectrum than the maps.
        ForwardModel whole = model with { Size = null, PixelSize = maps.PixelSize };
        NoiseLevels? levels =
            Math.Min(maps.Width, maps.Height) < LeastSide
                ? null
                : new(
                    [maps],
                    [1],
                    whole == model && (hours ?? own) == own
                        ? noise
                        : Modelled(maps, whole, own, context with { Warning = null }),
                    context
                );
        if (levels?.ShowNoise != true)
        {
            context.Tell($"No noise shows in {maps.Label}, so it is the model's.");
            if ((maps.Hours ?? hours) is null)
            {
                context.Warn(
                    $"Nothing in {maps.Label} says how long they were measured for, so the noise is that of {own} "
                        + $"hours. Give -Hours."
                );
            }

            return noise;
        }

        double[] factors = levels.Factors();
        context.Tell($"The noise of {maps.Label} is {factors.Min():F2} to {factors.Max():F2} times the model's.");
        MeasurementNames names = noise.Names;
        return noise.Scaled(
            factors,
            names.With(names.Definitions, names.Provenance with { Hours = hours ?? maps.Hours })
        );
    }

    /// <summary>The model's noise for the maps. Null where they do not say how they were measured.</summary>
    internal static NoiseCovariance? Modelled(TravelTimeMaps maps, RunContext context, int? size = null)
    {
        try
        {
            ForwardModel model = ForwardModel.For(maps) with { Size = size };
            return Modelled(maps, model, maps.Hours ?? UsualHours * maps.Pieces, context with { Warning = null });
        }
        catch (SolaException error) when (error.Id == "NoDefinition")
        {
            return null;
        }
    }

    /// <summary>The model's noise for the maps, were they measured for so many hours in all.</summary>
    private static NoiseCovariance Modelled(TravelTimeMaps maps, ForwardModel model, double hours, RunContext context)
    {
        NoiseCovariance piece = model.Noise(Measurement.Of(maps), hours / maps.Pieces, context);
        if (maps.Averaging is not Averaging averaging)
        {
            return piece;
        }

        NoiseCovariance independent = piece.Scaled(
            [.. Enumerable.Repeat(1 / Math.Sqrt(maps.Pieces), piece.Names.Count)],
            piece.Names.With(piece.Names.Definitions, piece.Names.Provenance with { Hours = hours })
        );
        return StackNoise.Of(independent, averaging, model.PixelSize);
    }
}
