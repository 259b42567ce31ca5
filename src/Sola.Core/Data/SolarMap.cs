using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;

namespace Sola.Data;

/// <summary>An estimate of one quantity at one depth, on the travel times' pixels.</summary>
public sealed class SolarMap : ResolvedResult
{
    /// <summary>
    /// From this coverage up, what the missing data change in a flow map is under about a third of its noise.
    /// </summary>
    internal const double TrustedCoverage = 0.8;

    private StrongBox<PixelRegion>? trusted;

    internal SolarMap(
        Estimate estimate,
        PlaneSource values,
        PlaneSource coverage,
        MapCoordinates coordinates,
        bool periodic,
        string? travelTimeSource
    )
        : base(estimate)
    {
        Values = new(values);
        Coverage = new(coverage);
        Coordinates = coordinates;
        Periodic = periodic;
        TravelTimeSource = travelTimeSource;
        double[] pixels = Values.ToArray();
        pixels = double.IsNaN(pixels.Average()) ? Array.FindAll(pixels, value => !double.IsNaN(value)) : pixels;
        Mean = pixels.Length > 0 ? pixels.Average() : double.NaN;
        Scatter = pixels.PopulationStandardDeviation();
    }

    /// <summary>[y, x], in <see cref="TargetResult.Unit"/>.</summary>
    public NumericArray Values { get; }

    /// <summary>[y, x]: the share of each pixel's Σ|weights| that fell on real data.</summary>
    public NumericArray Coverage { get; }

    /// <summary>
    /// The largest rectangle where the coverage is at least 0.8, and so the error bar and the kernel hold.
    /// </summary>
    public PixelRegion Trusted =>
        (trusted ??= new(PixelRegion.Largest(Coverage.ToArray(), Width, TrustedCoverage))).Value;

    /// <summary>
    /// [y, x]: each pixel's own standard deviation, for a map joined from tiles or fitted by LSQR. Null where
    /// <see cref="TargetResult.Noise"/> holds for every pixel.
    /// </summary>
    public NumericArray? PixelNoise { get; internal init; }

    /// <summary>Of the pixels that are not NaN.</summary>
    public double Mean { get; }

    /// <summary>The standard deviation of the pixels about <see cref="Mean"/>: signal and noise together.</summary>
    public double Scatter { get; }

    /// <summary>In Mm.</summary>
    public double PixelSize => Coordinates.PixelSize;

    public int Width => Values.Planes.Columns;

    public int Height => Values.Planes.Rows;

    /// <summary>The file that the travel times were read from, if any.</summary>
    public string? TravelTimeSource { get; }

    /// <summary>The weights that made the map. Null for a map read from disk.</summary>
    public InversionResult? Inversion { get; internal init; }

    internal MapCoordinates Coordinates { get; }

    internal bool Periodic { get; }

    public override string ToString() => $"Map of {Target}";
}
