using Sola.Data;
using Sola.Formats.Fits;

namespace Sola.Formats.Layout;

/// <summary>Sets of travel times, each an image with its own header.</summary>
internal sealed class TravelTimeLayout() : ObjectLayout<TravelTimeMaps>(FileKind.TravelTime)
{
    public override int MostInFile => FileLimits.Arrays;

    protected override Document Describe(TravelTimeMaps[] items) =>
        new([.. items.Select((maps, index) => ImageOf(maps, index, items.Length))]);

    protected override Image Bare(TravelTimeMaps[] items) =>
        items.Length > 1 ? Documents.Stack("", new(), [.. items.Select(maps => maps.Values)]) : base.Bare(items);

    protected override IEnumerable<TravelTimeMaps> Load(SavedFile file) =>
        [.. file.Sets.Select(array => TravelTimeOrigin.Interpret(array, ReadOptions.None, file.Context))];

    protected override string? Obstacle(TravelTimeMaps first, TravelTimeMaps next, bool oneArray) =>
        oneArray
            ? Shapes(first.Values, next.Values) ?? Lists(first.Measurements, next.Measurements, "measurements")
            : null;

    protected override long HeldValues(TravelTimeMaps item) => item.Values.Length;

    protected override TravelTimeMaps Spooled(TravelTimeMaps item, Func<NumericArray, PlaneSource> keep) =>
        new(keep(item.Values), item.Names, item.Coordinates, item.MeasurementUnit, item.Source);

    private static Image ImageOf(TravelTimeMaps maps, int index, int count) =>
        Documents.Whole(
            index == 0 ? FileKind.TravelTime.Type : Header.Indexed(FileKind.TravelTime.Type, index + 1),
            maps.Values,
            LayoutCards
                .Start(FileKind.TravelTime)
                .WithSetCount(index == 0 ? count : 1)
                .WithCoordinates(maps.Coordinates)
                .Add("BUNIT", maps.MeasurementUnit)
                .WithNames(maps.Names)
        );
}
