namespace Sola.Formats;

/// <summary>What a file does not say about itself, or says wrongly. Each setting overrides the file.</summary>
public sealed record ReadOptions
{
    /// <summary>In Mm.</summary>
    public double? PixelSize { get; init; }

    /// <summary>The seconds between a cube's frames.</summary>
    public double? Cadence { get; init; }

    /// <summary>Of a cube's line of sight to the vertical, in degrees.</summary>
    public double? Inclination { get; init; }

    /// <summary>Toward which that line leans, in degrees from +x toward +y.</summary>
    public double? Azimuth { get; init; }

    /// <summary>Of the kernels' layers, in Mm, negative below the surface.</summary>
    public IReadOnlyList<double>? Heights { get; init; }

    /// <summary>Of the measurements, in the file's order.</summary>
    public IReadOnlyList<string>? Names { get; init; }

    /// <summary>Of the kernels, in the file's order.</summary>
    public IReadOnlyList<string>? Quantities { get; init; }

    /// <summary>The unit of the measurements in the file. Times are converted to seconds.</summary>
    public string? Unit { get; init; }

    /// <summary>
    /// The array's axes as NumPy shows them, from measurement, quantity, z, y and x; a and b for noise.
    /// </summary>
    public IReadOnlyList<string>? AxisOrder { get; init; }

    /// <summary>The variable, dataset or extension to read from a file that has several.</summary>
    public string? Dataset { get; init; }

    /// <summary>The zero-based x and y of the pixel that has zero offset, in kernels and noise.</summary>
    public IReadOnlyList<int>? Centre { get; init; }

    /// <summary>The array of the same file that holds the heights.</summary>
    internal string? HeightDataset { get; init; }

    internal static ReadOptions None { get; } = new();
}
