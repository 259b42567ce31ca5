using Sola.Data;
using Sola.Forward;

namespace Sola.Observed;

/// <summary>A covariance, and how the noise in some sets of travel times compares with it.</summary>
/// <param name="Noise">For the first set, as yet unscaled.</param>
/// <param name="HasBackground">It was given a background that the maps' spectrum lacks.</param>
internal sealed record NoiseFit(NoiseCovariance Noise, NoiseLevels Levels, bool HasBackground = false)
{
    /// <summary>For maps that do not say. The level that they show then sets the duration.</summary>
    private const double UsualHours = 8;

    /// <summary>HMI's ridges stand about this many times as high as its background, here in rad/Mm.</summary>
    private const double Contrast = 30,
        ContrastAt = 0.7;

    public static double HoursOf(TravelTimeMaps maps, double? given = null) =>
        maps.Hours ?? given ?? UsualHours * maps.Pieces;

    /// <summary>Null where the sets do not say how they were measured.</summary>
    /// <param name="variances">Of each set, in units of the first.</param>
    public static NoiseFit? TryOf(TravelTimeMaps[] sets, double[] variances, RunContext context)
    {
        try
        {
            return Of(sets, variances, ForwardModel.For(sets[0]), HoursOf(sets[0]), context with { Warning = null });
        }
        catch (SolaException error) when (error.Id == "NoDefinition")
        {
            return null;
        }
    }

    /// <summary>
    /// Maps that are noisier than a spectrum without a background allows get the usual one. Scaling alone would leave
    /// the measurements sharing too much of their noise, and an inversion would count on its cancelling.
    /// </summary>
    public static NoiseFit Of(
        TravelTimeMaps[] sets,
        double[] variances,
        ForwardModel model,
        double hours,
        RunContext context
    )
    {
        NoiseFit With(bool background, RunContext told)
        {
            NoiseCovariance noise = Modelled(sets[0], model, hours, background, told);
            return new(noise, new(sets, variances, noise, context), background);
        }

        NoiseFit bare = With(background: false, context);
        return bare.Levels.AreHigh && model.Waves.Spectrum is { HasBackground: false }
            ? With(background: true, context with { Warning = null })
            : bare;
    }

    /// <summary>The model's noise for the maps, were they measured for so many hours in all.</summary>
    public static NoiseCovariance Modelled(
        TravelTimeMaps maps,
        ForwardModel model,
        double hours,
        bool background,
        RunContext context
    )
    {
        WaveSettings waves = background ? model.Waves with { Spectrum = Raised(model.Waves.Spectrum!) } : model.Waves;
        NoiseCovariance piece = (model with { Waves = waves }).Noise(
            Measurement.Of(maps),
            hours / maps.Pieces,
            context
        );
        Provenance made = piece.Names.Provenance with { Waves = new CarriedWaves(model.Waves), Hours = hours };
        NoiseCovariance independent = piece.Scaled(
            [.. Enumerable.Repeat(1 / Math.Sqrt(maps.Pieces), piece.Names.Count)],
            piece.Names.With(piece.Names.Definitions, made)
        );
        return maps.Averaging is { } stack ? StackNoise.Of(independent, stack, model.PixelSize) : independent;
    }

    /// <summary>A noise of the same measurements at the sets' level, and known to be for so many hours.</summary>
    public NoiseCovariance Held(NoiseCovariance noise, double? hours) =>
        noise.Scaled(
            Levels.Factors(),
            noise.Names.With(noise.Names.Definitions, noise.Names.Provenance with { Hours = hours })
        );

    /// <summary>On a background that falls as the square of the frequency, and is blurred like the waves.</summary>
    private static WaveSpectrum Raised(WaveSpectrum spectrum)
    {
        SpectrumSlice slice = spectrum.At(ContrastAt);
        double level = slice.Ridges.Max(ridge => ridge.Height) / Contrast;
        IEnumerable<double> OnBackground(double[] knot)
        {
            double middle = level * Math.Pow(knot[0] / slice.Transfer, 2);
            return [knot[0], 4 * middle, middle, middle / 4, .. knot[(1 + SpectrumSlice.LevelCount)..]];
        }

        return new(
            spectrum.Name,
            [.. spectrum.Numbers.Chunk(WaveSpectrum.NumbersPerKnot).SelectMany(OnBackground)],
            spectrum.MaximumWavenumber,
            spectrum.MaximumFrequency
        );
    }
}
