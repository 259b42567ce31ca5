using Sola.Data;
using Sola.Formats.Layout;
using Sola.Formats.Meaning;
using Sola.Formats.Storage;

namespace Sola.Formats;

/// <summary>
/// Turns an array into kernels, noise or travel times, from what its header and the caller say about it.
/// </summary>
internal static class Inputs
{
    public static KernelSet Kernels(StoredArray array, ReadOptions options, RunContext context)
    {
        Description about = new(array, options, FileKind.Kernel, context);
        IReadOnlyList<double> heights = HeightList.For(array, options, context);
        AxisLayout axes = AxisLayout.Resolve(
            about,
            ["mqzyx", "mzyx", "qzyx", "zyx", "mqz", "mz", "zm", "z", "yx"],
            new()
            {
                ['m'] = about.Names?.Count,
                ['q'] = about.Quantities?.Count,
                ['z'] = heights.Count,
            }
        );
        MeasurementNames names = about.NamesFor(axes.Length('m'));
        PhysicalQuantity[] quantities = about.QuantitiesFor(axes.Length('q'));
        PixelGrid grid = new(about, axes);
        (double pixel, Box box, Layers layers) = (grid.PixelSize ?? 1, grid.Box(), new(heights, array.Owner));
        (string? unit, double factor) = Units.OfKernels(about);
        return new(
            grid.Orient(axes.Planes()).Scaled(factor),
            names,
            quantities,
            layers,
            pixel,
            box,
            unit,
            array.File?.Path
        );
    }

    public static NoiseCovariance Noise(StoredArray array, ReadOptions options, RunContext context)
    {
        Description about = new(array, options, FileKind.Noise, context);
        AxisLayout axes = AxisLayout.Resolve(
            about,
            ["abyx", "ab", "yx", "a"],
            new() { ['a'] = about.Names?.Count, ['b'] = about.Names?.Count }
        );
        MeasurementNames names = about.NamesFor(axes.Length('a'));
        PixelGrid grid = new(about, axes);
        (double? pixel, Box box) = (grid.PixelSize, grid.Box());
        (string? unit, double factor) = Units.OfNoise(about);
        PlaneSource planes =
            (axes.Has('a') || array.Shape.Length == 0) && !axes.Has('b')
                ? NoiseForms.FromDeviations(axes.Planes(), names, about)
                : grid.Orient(axes.Planes());
        NoiseForms.Check(planes, names, box, about);
        return new(planes.Scaled(factor * factor), names, pixel, box, unit, array.File?.Path);
    }

    public static TravelTimeMaps TravelTimes(StoredArray array, ReadOptions options, RunContext context)
    {
        Description about = new(
            HmiCube.Recognise(array, options, context) ?? array,
            options,
            FileKind.TravelTime,
            context
        );
        AxisLayout axes = AxisLayout.Resolve(about, ["myx", "yx", "m"], new() { ['m'] = about.Names?.Count });
        MeasurementNames names = about.NamesFor(axes.Length('m'));
        PixelGrid grid = new(about, axes);
        MapCoordinates coordinates = grid.Coordinates();
        (string? unit, double factor) = Units.OfTravelTimes(about);
        return new(grid.Orient(axes.Planes()).Scaled(factor), names, coordinates, unit, array.File?.Path)
        {
            Averaging = AveragingCards.Read(array),
        };
    }
}
