using Sola.Data;
using Sola.Forward;
using Sola.Observed.Spectrum;
using Sola.Observed.TravelTimes;
using Sola.Observed.Waves;

namespace Sola.Observed;

/// <summary>Measures travel times on a Dopplergram cube, with the filters and windows of the kernels.</summary>
public static class CubeTravelTimes
{
    /// <summary>
    /// Maps of the cube's size, in s, which carry their definitions, spectrum and duration. Means are relative to their
    /// map's average. NaN marks a pixel that an edge or a hole spoils.
    /// </summary>
    /// <param name="cube">The waves.</param>
    /// <param name="measurements">One for each map.</param>
    /// <param name="spectrum">It places the filters and windows. By default it is fitted to the cube.</param>
    /// <param name="periodic">The cube repeats in x and y, so it is not tapered and has no edges.</param>
    /// <param name="memoryLimit">In bytes. By default, three quarters of what is free.</param>
    /// <param name="context">Threads, progress, warnings and cancellation.</param>
    public static TravelTimeMaps Measure(
        DopplerCube cube,
        IReadOnlyList<Measurement> measurements,
        WaveSpectrum? spectrum = null,
        bool periodic = false,
        long? memoryLimit = null,
        RunContext? context = null
    )
    {
        context ??= RunContext.Default;
        CubeChecks.Before(cube, ForwardSetup.CheckCount(measurements), periodic, context);
        CubeTaper taper = new(cube, periodic);
        WaveSettings band = CarriedWaves.Suiting(measurements, spectrum, cube.PixelSize);
        WaveVectorList vectors = new(
            cube,
            WaveSettings.LowEnd * band.MinimumWavenumber,
            band.HighestWavenumber(cube.PixelSize)
        );
        long limit = MemoryBudget.Of(memoryLimit);
        double held = CubeWaves.Bytes(cube, taper, vectors, measurements.DistinctBy(one => one.WaveFilter).Count());
        context = Measurer.WithinMemory(cube, measurements, held, limit, context);

        using CubeWaves waves = new(cube, taper, vectors, limit, context);
        FieldOfView view = new(waves, measurements.MaxBy(one => FieldOfView.Margin(one, cube.PixelSize))!, !periodic);
        double[][] power = waves.Power(null, context);
        spectrum ??= SpectrumFit.Of(waves, power, context);
        WaveSettings settings = CarriedWaves.Suiting(measurements, spectrum, cube.PixelSize);
        double hours = taper.Hours(waves.Coverage);

        using var stage = context.Stage("Measuring");
        ForwardSetup setup = new(measurements, SolarModel.BuiltIn, settings, cube.PixelSize, size: 1, context);
        CubeChecks.Duration(cube, hours, setup);
        FilteredWaves filtered = new(
            waves,
            power,
            view.Middle is null ? power : waves.Power(view.Middle, context),
            setup
        );
        float[][] maps = new Measurer(filtered, view, setup, context).Measure();
        return new(
            new SinglePlanes(maps, cube.Height, cube.Width),
            MeasurementText.Names(measurements, new(new CarriedWaves(settings), hours)),
            cube.Coordinates,
            "s"
        );
    }
}
