using Sola.Data;
using Sola.Forward;

namespace Sola.Observed;

/// <summary>The noise of some travel times: the model's, at the level that they themselves show.</summary>
public static class OwnNoise
{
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
        double own = NoiseFit.HoursOf(maps, hours);

        // A box that -Size cuts short, or another pixel, has another spectrum than the maps.
        ForwardModel whole = model with { Size = null, PixelSize = maps.PixelSize };
        bool isAsked = whole == model && (hours ?? own) == own;
        NoiseFit? fit =
            Math.Min(maps.Width, maps.Height) < LeastSide
                ? null
                : NoiseFit.Of([maps], [1], whole, own, isAsked ? context : context with { Warning = null });
        NoiseCovariance noise =
            isAsked && fit is not null
                ? fit.Noise
                : NoiseFit.Modelled(maps, model, hours ?? own, fit?.HasBackground == true, context);
        if (fit?.Levels.ShowNoise != true)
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

        double[] factors = fit.Levels.Factors();
        context.Tell(
            $"The noise of {maps.Label} is {factors.Min():F2} to {factors.Max():F2} times the model's"
                + $"{(fit.HasBackground ? ", with HMI's background added" : "")}."
        );
        return fit.Held(noise, hours ?? maps.Hours);
    }
}
