using System.Collections;
using System.Management.Automation;
using Sola.Data;
using Sola.Formats;

namespace Sola.PowerShell.Binding;

/// <summary>Turns -Mask, which is an array, a map or a file, into the pixels that are left out.</summary>
internal static class MaskArgument
{
    /// <summary>The full path of a file, or else the array. It needs the cmdlet's own thread.</summary>
    public static object Resolve(PSCmdlet cmdlet, object given) =>
        ArrayBinding.Unwrap(given) switch
        {
            FileSystemInfo file => file.FullName,
            PathInfo path => Paths.Resolve(cmdlet, path.Path),
            string path => Paths.Resolve(cmdlet, path),
            SolarMap map => StoredArray.Of(map.Values, "-Mask"),
            TravelTimeMaps maps => StoredArray.Of(maps.Values, "-Mask"),
            var array => ArrayBinding.ToArray(WithNumbers(array), "-Mask"),
        };

    /// <summary>True wherever the mask is not zero.</summary>
    /// <param name="resolved">From <see cref="Resolve"/>.</param>
    public static bool[] Read(object resolved, TravelTimeMaps travelTimes, RunContext context)
    {
        // A file is read as travel times are, so that the same header turns both the same way.
        StoredArray array = resolved is string path
            ? StoredArray.Of(
                Inputs
                    .TravelTimes(
                        ArrayFile.Open(path, context).Choose(null),
                        new() { PixelSize = travelTimes.PixelSize },
                        context
                    )
                    .Values,
                $"-Mask '{path}'"
            )
            : (StoredArray)resolved;
        (int count, int height, int width) = (travelTimes.Measurements.Count, travelTimes.Height, travelTimes.Width);
        int[] shape = array.Shape.Length == 2 ? [1, .. array.Shape] : array.Shape;
        if (
            shape is not [int planes, int rows, int columns]
            || (rows, columns) != (height, width)
            || (planes != 1 && planes != count)
        )
        {
            throw SolaException.Argument(
                "ShapeMismatch",
                $"{array.Owner} is {array.ShapeText}, which does not suit {travelTimes.Label}. "
                    + $"Give [y, x] = [{height}, {width}], or [measurement, y, x] = [{count}, {height}, {width}]."
            );
        }

        var values = new double[array.Length];
        using PlaneReader reader = array.ToPlanes(context).Open();
        reader.Read(0, values);
        return Array.ConvertAll(values, value => value != 0);
    }

    /// <summary>The same array, with 1 and 0 for true and false.</summary>
    private static object? WithNumbers(object? item)
    {
        switch (ArrayBinding.Unwrap(item))
        {
            case bool flag:
                return flag ? 1.0 : 0.0;
            case Array { Rank: > 1 } block:
                IEnumerable<object?> parts = block.Cast<object?>().Select(WithNumbers);
                for (int axis = block.Rank - 1; axis > 0 && block.Length > 0; axis--)
                {
                    parts = parts.Chunk(block.GetLength(axis));
                }

                return parts.ToArray();
            case IList list:
                return list.Cast<object?>().Select(WithNumbers).ToArray();
            case var other:
                return other;
        }
    }
}
