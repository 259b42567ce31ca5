namespace Sola.Data;

/// <summary>
/// Dopplergrams of one patch of the Sun at even steps in time. The values are as they were stored, with their gaps,
/// spikes and trends, and may stay in a file that is larger than memory.
/// </summary>
public sealed class DopplerCube
{
    private readonly CubePlace place;
    private volatile object? dutyCycle;

    internal DopplerCube(
        PlaneSource frames,
        MapCoordinates coordinates,
        double cadence,
        string? unit = "m/s",
        string? source = null
    )
    {
        Coordinates = coordinates;
        Unit = unit;
        Source = source;
        Cadence = Checks.Positive(cadence, $"The cadence of {Label}");
        Checks.Positive(coordinates.PixelSize, $"The pixel size of {Label}");
        Values = new(frames, checked((int)frames.Count));
        place = CubePlace.Of(coordinates.Cards);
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
    public double? Longitude => place.Longitude;

    /// <summary>Of the centre, in degrees, if it is known.</summary>
    public double? Latitude => place.Latitude;

    /// <summary>
    /// The degrees on the Sun from the disc's centre to the cube's at the middle time, if they are known.
    /// </summary>
    public double? DiscAngle => place.DiscAngle;

    /// <summary>The sidereal rate at which Sola tracked it, in nHz. Flows are relative to that rotation.</summary>
    public double? RotationRate { get; internal init; }

    /// <summary>Usually "m/s"; null where none was stated.</summary>
    public string? Unit { get; }

    /// <summary>The file that it was read from, if any.</summary>
    public string? Source { get; }

    /// <summary>[t, y, x]</summary>
    public NumericArray Values { get; }

    internal MapCoordinates Coordinates { get; }

    /// <summary>The share of the frames that were observed, where a file says that the rest were made up.</summary>
    internal double? StatedCoverage { get; init; }

    internal string Label => Checks.Label("the cube", Source);

    public override string ToString() => $"Cube of {Frames} frames, {Width} x {Height}";

    internal double FindDutyCycle(RunContext context) =>
        (double)(dutyCycle ??= new CubeScreening(this, context).FindDutyCycle());

    /// <summary>Saves a pass over the values, for a caller that has just made one.</summary>
    internal void RememberDutyCycle(double share) => dutyCycle = share;
}
