namespace Sola.Data;

/// <summary>A Dopplergram of the Sun's disc, or of part of it. Its pixels stay in its file.</summary>
internal sealed record DiscFrame(string Path, double? Time) : FrameEntry(Path, Time)
{
    /// <summary>Null for a frame that is bad or unreadable.</summary>
    public DiscView? View { get; init; }

    public double? Cadence { get; init; }

    /// <summary>Fills the given boxes of the window, in the file's own unit, and reads no more than it must.</summary>
    public Action<PixelBox[], ImageWindow>? Read { get; init; }
}

/// <summary>How an observer saw the Sun. Angles are in radians and velocities in m/s.</summary>
internal sealed record DiscView
{
    /// <summary>On the scale of <see cref="FrameEntry.Time"/>.</summary>
    public required double Time { get; init; }

    public required int Width { get; init; }

    public required int Height { get; init; }

    /// <summary>The Sun's, in Mm.</summary>
    public required double Radius { get; init; }

    /// <summary>From the Sun's centre, in solar radii.</summary>
    public required double Distance { get; init; }

    /// <summary>The observer's Carrington longitude.</summary>
    public required double Longitude { get; init; }

    /// <summary>The observer's latitude, B0.</summary>
    public required double Latitude { get; init; }

    /// <summary>The helioprojective direction in which the image's plane touches the sky.</summary>
    public (double West, double North) Tangent { get; init; }

    /// <summary>The zero-based column as a function of the plane's coordinates, which are tangents of angles.</summary>
    public required (double Zero, double PerWest, double PerNorth) Column { get; init; }

    public required (double Zero, double PerWest, double PerNorth) Row { get; init; }

    /// <summary>The observer's, toward the Sun's west and north, and away from the Sun.</summary>
    public (double West, double North, double Away) Velocity { get; init; }

    /// <summary>What the instrument's team has already taken off every pixel.</summary>
    public double RemovedVelocity { get; init; }

    /// <summary>The m/s in one of the file's units.</summary>
    public double Unit { get; init; } = 1;

    /// <summary>The side of a pixel at the disc's centre, in Mm.</summary>
    public double PixelSize =>
        (Distance - 1) * Radius / Math.Sqrt(Math.Abs(Column.PerWest * Row.PerNorth - Column.PerNorth * Row.PerWest));
}
