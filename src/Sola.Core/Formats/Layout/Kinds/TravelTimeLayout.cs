using Sola.Data;
using Sola.Formats.Fits;

namespace Sola.Formats.Layout;

/// <summary>Sets of travel times, each an image with its own header.</summary>
internal sealed class TravelTimeLayout() : ObjectLayout<TravelTimeMaps>(FileKind.TravelTime)
{
    public override int MostInFile => FileLimits.Arrays;

    protected override Document Describe(TravelTimeMaps[] items)
    {
        // An earlier reader would give an average the noise of one long measurement.
        int version = items.Any(maps => maps.Averaging is not null) ? 3 : 1;
        List<Image> images = [];
        List<CellCentre> centres = [];
        foreach (TravelTimeMaps maps in items)
        {
            Header header = LayoutCards
                .Start(Kind, version)
                .WithSetCount(images.Count == 0 ? items.Length : 1)
                .WithCoordinates(maps.Coordinates)
                .Add("BUNIT", maps.MeasurementUnit)
                .WithAveraging(maps.Averaging, centres.Count)
                .WithNames(maps.Names);
            string name = images.Count == 0 ? Kind.Type : Header.Indexed(Kind.Type, images.Count + 1);
            images.Add(Documents.Whole(name, maps.Values, header));
            centres.AddRange(maps.Centres);
        }

        return new(images, AveragingCards.Table(centres));
    }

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
        new(keep(item.Values), item.Names, item.Coordinates, item.MeasurementUnit, item.Source)
        {
            Averaging = item.Averaging,
        };
}
