using Sola.Data;

namespace Sola.Formats;

internal sealed record TravelTimeOrigin(string Path, ReadOptions Options, int[]? Selection) : IFileOrigin
{
    /// <summary>Null for maps that came from no file, or from several.</summary>
    public static TravelTimeOrigin? Of(TravelTimeMaps maps) => maps.Origin as TravelTimeOrigin;

    /// <summary>The maps of an array in a file, which remember where they came from.</summary>
    public static TravelTimeMaps Interpret(StoredArray array, ReadOptions options, RunContext context) =>
        Inputs
            .TravelTimes(array, options, context)
            .From(
                new TravelTimeOrigin(
                    array.File!.Path,
                    array.File.OwnArrays.Length > 1 ? options with { Dataset = array.Name } : options,
                    null
                )
            );

    /// <summary>Some measurements of freshly read maps.</summary>
    public static TravelTimeMaps Select(TravelTimeMaps maps, int[] measurements) =>
        maps.Select(measurements).From(Of(maps) is { } origin ? origin with { Selection = measurements } : null);

    public TravelTimeMaps Read(RunContext context)
    {
        TravelTimeMaps maps = SolaFile.ReadTravelTimes(Path, Options, context);
        return Selection is null ? maps
            : Selection.All(index => index >= 0 && index < maps.Names.Count) ? Select(maps, Selection)
            : throw FileErrors.Changed(Path);
    }
}
