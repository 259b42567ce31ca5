using System.Runtime.CompilerServices;
using Sola.Data;

namespace Sola.Formats;

/// <summary>
/// How travel times were read from one file, as plain data, so that another process can read them the same way.
/// </summary>
internal sealed record TravelTimeOrigin(string Path, ReadOptions Options, int[]? Selection)
{
    private static readonly ConditionalWeakTable<TravelTimeMaps, TravelTimeOrigin> Known = [];

    /// <summary>Null for maps that came from no file, or from several.</summary>
    public static TravelTimeOrigin? Of(TravelTimeMaps maps) =>
        Known.TryGetValue(maps, out TravelTimeOrigin? origin) ? origin : null;

    /// <summary>The maps of an array in a file, which remember where they came from.</summary>
    public static TravelTimeMaps Interpret(StoredArray array, ReadOptions options, RunContext context)
    {
        TravelTimeMaps maps = Inputs.TravelTimes(array, options, context);
        Known.Add(
            maps,
            new(
                array.File!.Path,
                array.File.OwnArrays.Length > 1 ? options with { Dataset = array.Name } : options,
                null
            )
        );
        return maps;
    }

    /// <summary>Some measurements of freshly read maps.</summary>
    public static TravelTimeMaps Select(TravelTimeMaps maps, int[] measurements)
    {
        TravelTimeMaps selected = maps.Select(measurements);
        if (Of(maps) is TravelTimeOrigin origin)
        {
            Known.Add(selected, origin with { Selection = measurements });
        }

        return selected;
    }

    public TravelTimeMaps Read(RunContext context)
    {
        TravelTimeMaps maps = SolaFile.ReadTravelTimes(Path, Options, context);
        return Selection is null ? maps
            : Selection.All(index => index >= 0 && index < maps.Names.Count) ? Select(maps, Selection)
            : throw FileErrors.Changed(Path);
    }
}
