namespace Sola.Data;

/// <summary>Λ_ab(r) = Cov[n_a(r0 + r), n_b(r0)], in the square of the measurements' unit.</summary>
public sealed class NoiseCovariance
{
    internal NoiseCovariance(
        PlaneSource planes,
        MeasurementNames names,
        double? pixelSize,
        Box box,
        string? measurementUnit = null,
        string? source = null
    )
    {
        Names = names;
        Box = box;
        MeasurementUnit = measurementUnit;
        Source = source;
        PixelSize = pixelSize is double given ? Checks.Positive(given, $"The pixel size of {Label}") : null;
        Values = new(planes, names.Count, names.Count);
    }

    public IReadOnlyList<string> Measurements => Names.Names;

    /// <summary>In Mm. Null only for a 1 × 1 box that suits any pixel.</summary>
    public double? PixelSize { get; }

    public Box Box { get; }

    /// <summary>The unit of the measurements (not its square), usually "s"; null where none was stated.</summary>
    public string? MeasurementUnit { get; }

    /// <summary>The file that it was read from, if any.</summary>
    public string? Source { get; }

    /// <summary>[a, b, y, x]</summary>
    public NumericArray Values { get; }

    internal MeasurementNames Names { get; }

    internal string Label => Checks.Label("the noise", Source);

    /// <summary>A view of some measurements, in the order given.</summary>
    internal NoiseCovariance Select(int[] measurements)
    {
        long count = measurements.Length,
            all = Names.Count;
        SelectedPlanes planes = new(Values.Planes, count * count, plane =>
            measurements[plane / count] * all + measurements[plane % count]
        );
        return new(planes, Names.Select(measurements), PixelSize, Box, MeasurementUnit, Source);
    }

    /// <summary>A view in which each measurement's noise is a factor times as large: Λ_ab f_a f_b.</summary>
    /// <param name="factors">One for each measurement.</param>
    /// <param name="names">The same measurements with another provenance. Null keeps it.</param>
    internal NoiseCovariance Scaled(IReadOnlyList<double> factors, MeasurementNames? names = null)
    {
        double[] f = [.. factors];
        ArgumentOutOfRangeException.ThrowIfNotEqual(f.Length, Names.Count);
        SelectedPlanes planes = new(
            Values.Planes,
            Values.Planes.Count,
            plane => plane,
            plane => f[plane / f.Length] * f[plane % f.Length]
        );
        return new(planes, names ?? Names, PixelSize, Box, MeasurementUnit, Source);
    }

    /// <summary>
    /// The noise of the kernels' measurements, in their order, once pixels and units are seen to agree.
    /// </summary>
    /// <param name="kernels">The kernels.</param>
    /// <param name="context">Gets a warning if the two were made with different settings.</param>
    internal NoiseCovariance MatchedTo(KernelSet kernels, RunContext? context = null)
    {
        Checks.SamePixel(kernels.PixelSize, kernels.Label, PixelSize ?? kernels.PixelSize, Label);
        Checks.SameUnit(kernels.MeasurementUnit, kernels.Label, MeasurementUnit, Label);
        return Select(kernels.Names.FindIn(Names, kernels.Label, Label, context ?? RunContext.Default));
    }

    /// <summary>The error for a plane that holds NaN or infinity.</summary>
    internal SolaException NotFinite(long plane) =>
        SolaException.BadData(
            "NotFinite",
            $"The covariance of '{Measurements[(int)(plane / Names.Count)]}' with "
                + $"'{Measurements[(int)(plane % Names.Count)]}' in {Label} holds NaN or infinity. "
                + $"Mend the values, or leave the measurement out with -Exclude."
        );
}
