using Sola.Data;

namespace Sola.Forward;

/// <summary>
/// Dopplergrams of a periodic Sun whose flow is known. Randomly excited, damped modes are stepped in time, and the flow
/// carries and scatters them to every order. No kernel, Green's function or travel time is used.
/// </summary>
public sealed record CubeSimulation
{
    private const int SmallestSide = 8,
        LargestSide = 2048,
        MostInclined = 80;

    public double Hours { get; init; } = 8;

    /// <summary>In s.</summary>
    public double Cadence { get; init; } = 45;

    /// <summary>In pixels.</summary>
    public int Width { get; init; } = SyntheticTravelTimes.DefaultSize;

    /// <summary>In pixels.</summary>
    public int Height { get; init; } = SyntheticTravelTimes.DefaultSize;

    /// <summary>In Mm.</summary>
    public double PixelSize { get; init; } = 1.46;

    /// <summary>The same seed gives the same sources, whatever the flow. Null draws one.</summary>
    public int? Seed { get; init; }

    /// <summary>
    /// The rms of noise like the granulation's, over that of the waves. By default the ridges stand about 30 times as
    /// high as it, as HMI's do.
    /// </summary>
    public double Background { get; init; } = 1.3;

    /// <summary>Of the line of sight to the vertical, in degrees.</summary>
    public double Inclination { get; init; }

    /// <summary>Toward which the line of sight leans, in degrees from +x toward +y.</summary>
    public double Azimuth { get; init; }

    public WaveSettings Waves { get; init; } = new();

    public SolarModel Model { get; init; } = SolarModel.BuiltIn;

    internal int Frames => (int)Math.Round(Hours * 3600 / Cadence);

    /// <param name="perturbation">Centred on pixel (width div 2, height div 2). Null is the quiet Sun.</param>
    /// <param name="context">Threads, progress, warnings and cancellation.</param>
    public DopplerCube Run(Perturbation? perturbation = null, RunContext? context = null)
    {
        Check();
        context ??= RunContext.Default;
        return Run(perturbation is null ? null : LayeredFlow.Of(perturbation, this, context), context);
    }

    /// <param name="planes">[quantity, z, y, x], of the cube's width and height.</param>
    /// <param name="quantities">Some of vx, vy, vz and c2.</param>
    /// <param name="heights">In Mm.</param>
    /// <param name="context">Threads, progress, warnings and cancellation.</param>
    internal DopplerCube Run(PlaneSource planes, string[] quantities, double[] heights, RunContext context)
    {
        Check();
        return Run(LayeredFlow.Of(planes, quantities, heights, this, context), context);
    }

    private DopplerCube Run(LayeredFlow? flow, RunContext context)
    {
        using var stage = context.Stage("Simulating");
        float[][] frames = WaveStepper.Run(this, flow, Seed ?? Random.Shared.Next(), context);
        MapCoordinates coordinates = MapCoordinates.Centred(PixelSize, Width, Height);
        if (Inclination > 0)
        {
            coordinates = coordinates.With(new() { StatedSight = new(Inclination, Angles.Positive(Azimuth)) });
        }

        return new(new SinglePlanes(frames, Height, Width), coordinates, Cadence);
    }

    private void Check()
    {
        Waves.Check();
        Checks.NotNegative(Background, "-Background");
        if (Inclination is not (>= 0 and <= MostInclined) || !double.IsFinite(Azimuth))
        {
            throw SolaException.Argument(
                "OutOfRange",
                $"-Inclination is {Inclination} and -Azimuth is {Azimuth}. Give both in degrees, the first from 0 to "
                    + $"{MostInclined}."
            );
        }

        if (Math.Min(Width, Height) < SmallestSide || Math.Max(Width, Height) > LargestSide)
        {
            throw SolaException.Limit(
                "BadSize",
                $"The cube would be {Width} x {Height} pixels. Give -Size from {SmallestSide} to {LargestSide}."
            );
        }

        if (Checks.Positive(PixelSize, "-PixelSize") > 10 || Math.Min(Width, Height) * PixelSize < 10)
        {
            throw SolaException.Argument(
                "BadSize",
                $"{Width} x {Height} pixels of {PixelSize} Mm hold none of the waves. "
                    + $"Give -PixelSize in Mm, 10 at most, and a -Size that spans 10 Mm or more."
            );
        }

        if (Cadence is not (>= 1 and <= 180))
        {
            throw SolaException.Argument("OutOfRange", $"-Cadence is {Cadence}. Give it in seconds, from 1 to 180.");
        }

        double frames = Checks.Positive(Hours, "-Hours") * 3600 / Cadence;
        if (frames is < 1.5 or > 1e6)
        {
            throw SolaException.Argument(
                "OutOfRange",
                $"-Hours is {Hours}, which makes {frames:F0} frames of {Cadence} s. Give from 2 to a million frames."
            );
        }

        // Beside the frames, the waves and the flow take about as much as 600 more.
        MemoryBudget.Check(sizeof(float) * (frames + 600) * Width * Height, "This cube", "Lower -Size or -Hours.");
    }
}
