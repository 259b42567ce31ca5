namespace Sola.Data;

/// <summary>
/// Dopplergrams of one patch of the Sun at even steps in time. The values are as they were stored, with their gaps,
/// spikes and trends, and may stay in a file that is larger than memory.
/// </summary>
public sealed class DopplerCube
{
    private volatile object? dutyCycle;

    internal DopplerCube(
        PlaneSource frames,
        MapCoordinates coordinates,
        double cadence,
        string? unit = "m/s",
        string? source = null
    )
    {
        Unit = unit;
        Source = source;
        Cadence = Checks.Positive(cadence, $"The cadence of {Label}");
        Checks.Positive(coordinates.PixelSize, $"The pixel size of {Label}");
        Values = new(frames, checked((int)frames.Count));
        Coordinates = coordinates.With(Lasting(coordinates.Observation, (Frames - 1) * cadence));
    }

    public int Width => Values.Planes.Columns;

    public int Height => Values.Planes.Rows;

    /// <summary>The steps in time, missing frames included.</summary>
    public int Frames => (int)Values.Planes.Count;

    /// <summary>In Mm.</summary>
    public double PixelSize => Coordinates.PixelSize;

    /// <summary>In s.</summary>
    public double Cadence { get; }

    public double Hours => Frames * Cadence / 3600;

    /// <summary>
    /// The share of the values that are neither missing nor spikes. The first call may read the whole cube.
    /// </summary>
    public double DutyCycle => FindDutyCycle(RunContext.Default);

    /// <summary>The Carrington longitude of the centre at the middle time, in degrees, if it is known.</summary>
    public double? Longitude => Observation.Longitude;

    /// <summary>Of the centre, in degrees, if it is known.</summary>
    public double? Latitude => Observation.Latitude;

    /// <summary>
    /// The degrees on the Sun from the disc's centre to the cube's at the middle time, if they are known.
    /// </summary>
    public double? DiscAngle => Observation.Inclination;

    /// <summary>The sidereal rate at which it was tracked, in nHz. Flows are relative to that rotation.</summary>
    public double? RotationRate
    {
        get => Observation.RotationRate;
        internal init =>
            Coordinates = Coordinates.With(Coordinates.Observation with { RotationRate = value ?? RotationRate });
    }

    public Observation Observation => Coordinates.Observation with { Hours = Hours * (StatedCoverage ?? 1) };

    /// <summary>Usually "m/s"; null where none was stated.</summary>
    public string? Unit { get; }

    /// <summary>The file that it was read from, if any.</summary>
    public string? Source { get; }

    /// <summary>[t, y, x]</summary>
    public NumericArray Values { get; }

    internal MapCoordinates Coordinates { get; private init; }

    /// <summary>The share of the frames that were observed, where a file says that the rest were made up.</summary>
    internal double? StatedCoverage { get; init; }

    internal IFileOrigin? Origin { get; private set; }

    internal string Label => Checks.Label("the cube", Source);

    public override string ToString() => $"Cube of {Frames} frames, {Width} x {Height}";

    internal DopplerCube From(IFileOrigin origin)
    {
        var copy = (DopplerCube)MemberwiseClone();
        copy.Origin = origin;
        return copy;
    }

    internal double FindDutyCycle(RunContext context) =>
        (double)(dutyCycle ??= new CubeScreening(this, context).FindDutyCycle());

    /// <summary>Saves a pass over the values, for a caller that has just made one.</summary>
    internal void RememberDutyCycle(double share) => dutyCycle = share;

    /// <summary>Cards that give only the start or the middle are completed from the frames.</summary>
    private static Observation Lasting(Observation stated, double seconds)
    {
        if (stated.Start is not DateTime time || stated.End > time || seconds > 1e9)
        {
            return stated;
        }

        DateTime start = stated.End is null ? time : time.AddSeconds(-seconds / 2);
        return stated with { Start = start, End = start.AddSeconds(seconds) };
    }
}
