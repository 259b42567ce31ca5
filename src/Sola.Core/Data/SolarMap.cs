using System.Runtime.CompilerServices;

namespace Sola.Data;

/// <summary>An estimate of one quantity at one depth, on the travel times' pixels.</summary>
public sealed class SolarMap : ResolvedResult
{
    /// <summary>
    /// From this coverage up, what the missing data change in a flow map is under about a third of its noise.
    /// </summary>
    internal const double TrustedCoverage = 0.8;

    /// <summary>The maps that it is a sum of, once it has met arithmetic. A file does not keep them.</summary>
    internal MapArithmetic.Term[]? Terms;

    private StrongBox<PixelRegion>? trusted;

    internal SolarMap(
        Estimate estimate,
        PlaneSource values,
        PlaneSource coverage,
        MapCoordinates coordinates,
        bool periodic,
        string? travelTimeSource,
        PixelStatistics? statistics = null
    )
        : base(estimate)
    {
        Values = new(values);
        Coverage = new(coverage);
        Coordinates = coordinates;
        Periodic = periodic;
        TravelTimeSource = travelTimeSource;
        Statistics = statistics ?? PixelStatistics.Of(Values.AsSpan(), Coverage.AsSpan());
    }

    /// <summary>[y, x], in <see cref="TargetResult.Unit"/>.</summary>
    public NumericArray Values { get; }

    /// <summary>[y, x]: the share of each pixel's Σ|weights| that fell on real data, lowered near holes.</summary>
    public NumericArray Coverage { get; }

    /// <summary>
    /// The largest rectangle where the coverage is at least 0.8, and so the error bar and the kernel hold.
    /// </summary>
    public PixelRegion Trusted =>
        (trusted ??= new(PixelRegion.Largest(Coverage.ToArray(), Width, TrustedCoverage))).Value;

    /// <summary>
    /// [y, x]: each pixel's own standard deviation, for a joined map or one fitted by LSQR. Null where
    /// <see cref="TargetResult.Noise"/> holds for every pixel.
    /// </summary>
    public NumericArray? PixelNoise { get; internal init; }

    /// <summary>Of the pixels whose coverage is at least 0.8, or of all where there are none.</summary>
    public double Mean => Statistics.Mean;

    /// <summary>The standard deviation of the same pixels: signal and noise together.</summary>
    public double Scatter => Statistics.Scatter;

    /// <summary>In Mm.</summary>
    public double PixelSize => Coordinates.PixelSize;

    public int Width => Values.Planes.Columns;

    public int Height => Values.Planes.Rows;

    /// <summary>The file that the travel times were read from, if any.</summary>
    public string? TravelTimeSource { get; }

    /// <summary>The weights that made the map. Null for a map read from disk.</summary>
    public InversionResult? Inversion { get; internal init; }

    public Observation Observation => Coordinates.Observation;

    /// <summary>Carrington's, of the centre, in degrees. Like the next five, it is null where unknown.</summary>
    public double? Longitude => Observation.Longitude;

    public double? Latitude => Observation.Latitude;

    public DateTime? Start => Observation.Start;

    public DateTime? End => Observation.End;

    public double? Hours => Observation.Hours;

    /// <summary>In nHz: vx is relative to this sidereal rotation.</summary>
    public double? RotationRate => Observation.RotationRate;

    /// <summary>What arithmetic has made of the targets. Null for a plain map, and for a mean of such.</summary>
    public string? Formula { get; internal init; }

    internal MapCoordinates Coordinates { get; }

    internal bool Periodic { get; }

    internal PixelStatistics Statistics { get; }

    internal int TrustedPixels => Statistics.Trusted;

    /// <summary>See <see cref="DataOverlap"/>.</summary>
    internal IReadOnlyList<double> Fingerprints { get; init; } = [];

    /// <summary>Set with <see cref="Inversion"/> by the layer that can work out the noise that weights share.</summary>
    internal Func<(InversionResult, double)[], MapNoise>? NoiseOfSum { get; init; }

    public static SolarMap operator +(SolarMap left, SolarMap right) => MapArithmetic.Sum(left, 1, right);

    public static SolarMap operator -(SolarMap left, SolarMap right) => MapArithmetic.Sum(left, -1, right);

    public static SolarMap operator +(SolarMap map, double offset) => MapArithmetic.Linear(map, 1, offset);

    public static SolarMap operator -(SolarMap map, double offset) => MapArithmetic.Linear(map, 1, -offset);

    public static SolarMap operator +(double offset, SolarMap map) => MapArithmetic.Linear(map, 1, offset);

    public static SolarMap operator -(double offset, SolarMap map) => MapArithmetic.Linear(map, -1, offset);

    public static SolarMap operator *(SolarMap map, double factor) => MapArithmetic.Linear(map, factor, 0);

    public static SolarMap operator *(double factor, SolarMap map) => MapArithmetic.Linear(map, factor, 0);

    public static SolarMap operator /(SolarMap map, double divisor) => MapArithmetic.Linear(map, 1 / divisor, 0);

    public override string ToString() => $"Map of {Formula ?? Target.ToString()}";

    internal bool Is(string quantity) => string.Equals(Quantity, quantity, StringComparison.OrdinalIgnoreCase);

    /// <summary>For messages.</summary>
    internal string Name() =>
        $"{Formula ?? Target.ToString()} from {Checks.Label("the travel times", TravelTimeSource)}";

    /// <summary>What maps must share to be of one thing, or of its components, in different places or times.</summary>
    internal object Aim() =>
        (
            Unit,
            Settings.Method,
            Target.Shape,
            // A target that matches the kernels has another depth in every ring-diagram tile.
            Target.Shape == TargetShape.MatchKernel
                ? 0
                : Depth,
            Target.Fwhm,
            Target.DepthFwhm,
            Formula?.Replace(Quantity, "", StringComparison.Ordinal)
        );

    /// <summary>[y, x]: each pixel's standard deviation.</summary>
    internal double[] Deviations() => PixelNoise?.ToArray() ?? [.. Enumerable.Repeat(Noise, Width * Height)];

    /// <summary>The same map, with other figures or with its arrays kept elsewhere.</summary>
    internal SolarMap Copy(Estimate estimate, Func<NumericArray, PlaneSource> keep, InversionResult? inversion) =>
        new(estimate, keep(Values), keep(Coverage), Coordinates, Periodic, TravelTimeSource, Statistics)
        {
            PixelNoise = PixelNoise is null ? null : new(keep(PixelNoise)),
            Inversion = inversion,
            NoiseOfSum = inversion is null ? null : NoiseOfSum,
            Formula = Formula,
            Fingerprints = Fingerprints,
        };
}
