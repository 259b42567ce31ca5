using System.Collections;
using Sola.Data;

namespace Sola.Inversion;

/// <summary>Travel times read onto a grid, with zero in every value that is left out.</summary>
/// <param name="Planes">For each measurement, [x, y].</param>
internal sealed record MaskedTimes(double[][] Planes, Gaps Gaps)
{
    /// <param name="measurements">Those to read, in the kernels' order.</param>
    public static MaskedTimes Read(
        TravelTimeMaps maps,
        int[] measurements,
        IReadOnlyList<bool>? mask,
        MapGrid grid,
        RunContext context
    )
    {
        int area = maps.Width * maps.Height;
        if (mask is not null && mask.Count != area && mask.Count != maps.Values.Length)
        {
            throw SolaException.Argument(
                "ShapeMismatch",
                $"The mask has {mask.Count} values, and {maps.Label} are {maps.Values}. "
                    + $"Give one for each pixel, or for each measurement and pixel."
            );
        }

        var planes = new double[measurements.Length][];
        var missing = new BitArray[measurements.Length];
        context.ForEach("Reading the travel times", planes.Length, maps.Values.Planes.Open, (a, reader) =>
        {
            var values = new double[area];
            reader.Read(measurements[a], values);
            (planes[a], missing[a]) = (new double[grid.Columns * grid.Height], new(area));
            int first = mask?.Count > area ? measurements[a] * area : 0;
            for (int pixel = 0; pixel < area; pixel++)
            {
                missing[a][pixel] = double.IsNaN(values[pixel]) || mask?[first + pixel] == true;
                planes[a][grid.InPlane(pixel)] =
                    missing[a][pixel] ? 0
                    : double.IsFinite(values[pixel]) ? values[pixel]
                    : throw SolaException.BadData(
                        "NotFinite",
                        $"Measurement '{maps.Measurements[measurements[a]]}' of {maps.Label} holds infinity. "
                            + $"Mark bad pixels with NaN, or put them under -Mask."
                    );
            }
        });

        Gaps gaps = new(grid, missing);
        if (gaps.Kept == 0)
        {
            throw SolaException.BadData(
                "NothingSelected",
                $"Every pixel of {maps.Label} is NaN or under -Mask. A mask is 0 or false where the data count."
            );
        }

        if (mask?.Count(hidden => hidden) is int masked && 2L * masked > mask.Count)
        {
            context.Warn(
                $"-Mask leaves out {100.0 * masked / mask.Count:F0} % of the pixels. If that is not meant, reverse "
                    + $"it: a mask is 0 or false where the data count."
            );
        }

        return new(planes, gaps);
    }
}
