using Sola.Forward;

namespace Sola.Data;

/// <summary>One map for each measurement. NaN marks a missing pixel.</summary>
public sealed class TravelTimeMaps
{
    internal TravelTimeMaps(
        PlaneSource planes,
        MeasurementNames names,
        MapCoordinates coordinates,
        string? measurementUnit = null,
        string? source = null
    )
    {
        Names = names;
        Coordinates = coordinates.With(
            coordinates.Observation with
            {
                Hours = names.Provenance.Hours,
                Spectrum = names.Provenance.Waves?.Spectrum,
            }
        );
        MeasurementUnit = measurementUnit;
        Source = source;
        Values = new(planes, names.Count);
        Checks.Positive(coordinates.PixelSize, $"The pixel size of {Label}");
    }

    public IReadOnlyList<string> Measurements => Names.Names;

    /// <summary>In Mm.</summary>
    public double PixelSize => Coordinates.PixelSize;

    public int Width => Values.Planes.Columns;

    public int Height => Values.Planes.Rows;

    /// <summary>Usually "s"; null where none was stated.</summary>
    public string? MeasurementUnit { get; }

    /// <summary>The file that it was read from, if any.</summary>
    public string? Source { get; }

    /// <summary>
    /// The duration that counts for the noise, with gaps left out. A stack has that of all its cells. Null where the
    /// maps do not say.
    /// </summary>
    public double? Hours => Names.Provenance.Hours;

    /// <summary>What the maps were measured with, or null.</summary>
    public WaveSpectrum? Spectrum => Names.Provenance.Waves?.Spectrum;

    public Observation Observation => Coordinates.Observation;

    /// <summary>What a stack was averaged about. Other travel times have none.</summary>
    public IReadOnlyList<CellCentre> Centres => new PrintableList<CellCentre>(Averaging?.Centres ?? []);

    /// <summary>[measurement, y, x]</summary>
    public NumericArray Values { get; }

    internal MeasurementNames Names { get; }

    internal MapCoordinates Coordinates { get; }

    internal Averaging? Averaging { get; init; }

    /// <summary>How many separate measurements they are worth.</summary>
    internal double Pieces => Averaging?.Pieces ?? 1;

    internal IFileOrigin? Origin { get; private init; }

    internal string Label => Checks.Label("the travel times", Source);

    internal TravelTimeMaps From(IFileOrigin? origin) =>
        new(Values.Planes, Names, Coordinates, MeasurementUnit, Source) { Averaging = Averaging, Origin = origin };

    /// <summary>A view of some measurements, in the order given.</summary>
    internal TravelTimeMaps Select(int[] measurements) =>
        new(
            new SelectedPlanes(Values.Planes, measurements.Length, plane => measurements[plane]),
            Names.Select(measurements),
            Coordinates,
            MeasurementUnit,
            Source
        )
        {
            Averaging = Averaging,
        };
}
