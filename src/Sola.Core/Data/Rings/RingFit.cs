namespace Sola.Data;

/// <summary>
/// One tile of a ring-diagram analysis, as an inversion's inputs in a 1 × 1 box. The measurements are the ux of every
/// mode that is used, and then their uy.
/// </summary>
public sealed class RingFit
{
    /// <summary>With a pixel of 1 Mm, a kernel per Mm³ has the values of the kernel per Mm of depth.</summary>
    private const double Pixel = 1;

    private const string Unit = "m/s";

    /// <param name="table">With each mode's final status.</param>
    /// <param name="model">The name of the solar model.</param>
    /// <param name="layers">The kernels' heights.</param>
    /// <param name="profiles">The kernel of each mode that is used, with unit integral. Tiles may share them.</param>
    internal RingFit(RingTable table, string model, Layers layers, IReadOnlyList<double[]> profiles)
    {
        (Table, Model, Profiles) = (table, model, profiles);
        Modes = new PrintableList<RingMode>(table.Modes);
        RingMode[] used = [.. Modes.Where(mode => mode.Status == RingModeStatus.Used)];
        var names = MeasurementNames.Of([.. used.Select(mode => $"ux_{mode}"), .. used.Select(mode => $"uy_{mode}")]);
        double[] velocities = [.. used.Select(mode => mode.Ux), .. used.Select(mode => mode.Uy)],
            errors =
            [.. used.Select(mode => UxErrorScale * mode.UxError), .. used.Select(mode => UyErrorScale * mode.UyError)];
        int count = names.Count;

        ComputedPlanes kernels = new(2L * count * layers.Count, 1, 1, (index, value) =>
        {
            (int pair, int z) = Math.DivRem(index, layers.Count);
            (int measurement, int quantity) = Math.DivRem(pair, 2);
            (int component, int mode) = Math.DivRem(measurement, used.Length);
            value[0] = component == quantity ? profiles[mode][z] : 0;
        });
        ComputedPlanes covariance = new((long)count * count, 1, 1, (index, value) =>
            value[0] = Math.DivRem(index, count) is var (a, b) && a == b ? errors[a] * errors[a] : 0
        );
        PhysicalQuantity[] quantities = [PhysicalQuantity.Named("vx"), PhysicalQuantity.Named("vy")];
        MapCoordinates where = MapCoordinates.Centred(Pixel, 1, 1) with { Cards = table.Place?.Cards ?? [] };
        Kernel = new(kernels, names, quantities, layers, Pixel, Box.Centred(1, 1), Unit, Source);
        Noise = new(covariance, names, Pixel, Box.Centred(1, 1), Unit, Source);
        TravelTime = new(new MemoryPlanes(velocities, 1, 1), names, where, Unit, Source);
    }

    /// <summary>For vx and vy.</summary>
    public KernelSet Kernel { get; }

    /// <summary>The squares of the fits' scaled errors, with no correlation between fits.</summary>
    public NoiseCovariance Noise { get; }

    /// <summary>The fitted velocities, in m/s.</summary>
    public TravelTimeMaps TravelTime { get; }

    /// <summary>Every row of the table, used or not.</summary>
    public IReadOnlyList<RingMode> Modes { get; }

    public int UsedCount => Profiles.Count;

    public int FailedCount => Modes.Count(mode => mode.Status == RingModeStatus.Failed);

    public int UntrappedCount => Modes.Count(mode => mode.Status == RingModeStatus.Untrapped);

    public int OutlierCount => Modes.Count(mode => mode.Status == RingModeStatus.Outlier);

    /// <summary>The scatter of the ux over their errors, where it is clearly more than 1. Otherwise 1.</summary>
    public double UxErrorScale => Table.ErrorScale.X;

    public double UyErrorScale => Table.ErrorScale.Y;

    /// <summary>Carrington, in degrees. Null where the table names no record.</summary>
    public double? Longitude => Table.Place?.Longitude;

    /// <summary>In degrees. Null where the table names no record.</summary>
    public double? Latitude => Table.Place?.Latitude;

    /// <summary>JSOC's name for the tile, if the table gives it.</summary>
    public string? Record => Table.Record;

    /// <summary>The name of the solar model that the kernels come from.</summary>
    public string Model { get; }

    /// <summary>The table's file.</summary>
    public string Source => Table.Source;

    internal RingTable Table { get; }

    internal IReadOnlyList<double[]> Profiles { get; }

    public override string ToString() => $"Ring fits of {Record ?? Path.GetFileName(Source)}";
}
