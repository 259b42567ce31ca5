namespace Sola.Data;

/// <summary>Sensitivity kernels, in the measurements' unit per unit of the quantity per Mm³.</summary>
public sealed class KernelSet
{
    internal KernelSet(
        PlaneSource planes,
        MeasurementNames names,
        IReadOnlyList<PhysicalQuantity> quantities,
        Layers layers,
        double pixelSize,
        Box box,
        string? measurementUnit = null,
        string? source = null
    )
    {
        Names = names;
        PhysicalQuantities = quantities;
        Layers = layers;
        Box = box;
        MeasurementUnit = measurementUnit;
        Source = source;
        PixelSize = Checks.Positive(pixelSize, $"The pixel size of {Label}");
        Values = new(planes, names.Count, quantities.Count, layers.Count);
        if (
            quantities.DistinctBy(quantity => quantity.Name, StringComparer.OrdinalIgnoreCase).Count()
            < quantities.Count
        )
        {
            throw SolaException.BadData(
                "RepeatedQuantity",
                $"A quantity repeats in {Label}: {string.Join(", ", Quantities)}. "
                    + $"Give each its own name with -Quantity."
            );
        }
    }

    public IReadOnlyList<string> Measurements => Names.Names;

    public IReadOnlyList<string> Quantities =>
        new PrintableList<string>(PhysicalQuantities.Select(quantity => quantity.Name));

    /// <summary>The unit of each quantity.</summary>
    public IReadOnlyList<string> Units =>
        new PrintableList<string>(PhysicalQuantities.Select(quantity => quantity.Unit));

    /// <summary>In Mm, negative below the surface.</summary>
    public IReadOnlyList<double> Heights => Layers.Heights;

    /// <summary>In Mm.</summary>
    public double PixelSize { get; }

    public Box Box { get; }

    /// <summary>The unit of the measurements, usually "s"; null where none was stated.</summary>
    public string? MeasurementUnit { get; }

    /// <summary>The file that it was read from, if any.</summary>
    public string? Source { get; }

    /// <summary>[measurement, quantity, z, y, x]</summary>
    public NumericArray Values { get; }

    internal MeasurementNames Names { get; }

    internal IReadOnlyList<PhysicalQuantity> PhysicalQuantities { get; }

    internal Layers Layers { get; }

    internal int PlanesPerMeasurement => PhysicalQuantities.Count * Layers.Count;

    internal string Label => Checks.Label("the kernels", Source);

    /// <summary>A view of some measurements, in the order given.</summary>
    internal KernelSet Select(int[] measurements)
    {
        long each = PlanesPerMeasurement;
        SelectedPlanes planes = new(Values.Planes, measurements.Length * each, plane =>
            measurements[plane / each] * each + plane % each
        );
        return new(
            planes,
            Names.Select(measurements),
            PhysicalQuantities,
            Layers,
            PixelSize,
            Box,
            MeasurementUnit,
            Source
        );
    }

    /// <summary>Finds a quantity, ignoring case. Null stands for the only one.</summary>
    internal int IndexOfQuantity(string? name)
    {
        int index = name is null
            ? PhysicalQuantities.Count == 1
                ? 0
                : -1
            : Quantities.ToList().FindIndex(known => string.Equals(known, name, StringComparison.OrdinalIgnoreCase));
        return index >= 0
            ? index
            : throw SolaException.Argument(
                "UnknownQuantity",
                $"{(name is null ? "No quantity was chosen" : $"There is no quantity '{name}'")} in {Label}. "
                    + $"Give -Quantity one of: {string.Join(", ", Quantities)}."
            );
    }

    /// <summary>The error for a plane that holds NaN or infinity.</summary>
    internal SolaException NotFinite(long plane) =>
        SolaException.BadData(
            "NotFinite",
            $"Measurement '{Measurements[(int)(plane / PlanesPerMeasurement)]}' of {Label} holds NaN or infinity, in "
                + $"{Quantities[(int)(plane % PlanesPerMeasurement / Layers.Count)]} at height "
                + $"{Heights[(int)(plane % Layers.Count)]:G4} Mm. Mend the values, or leave it out with -Exclude."
        );
}
