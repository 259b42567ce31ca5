using Sola.Formats.Text;

namespace Sola.Formats.Meaning;

/// <summary>Finds the heights of kernels' layers, in Mm.</summary>
internal static class HeightList
{
    /// <summary>No model of the waves reaches this height, so such values are depths or are in another unit.</summary>
    private const double AboveAtmosphere = 3;
    private const double BeyondCentre = 700;

    public static IReadOnlyList<double> For(StoredArray kernels, ReadOptions options, RunContext context)
    {
        IReadOnlyList<double> heights = options.Heights
            ?? FromArray(
                options.HeightDataset is string name
                    ? kernels.File?.Find(name)
                        ?? throw SolaException.Argument(
                            "MissingHeight",
                            $"-Height is '{name}', which is neither a number, a file, nor an array of {kernels.Owner}."
                        )
                    : Unasked(kernels, context)
            );
        FileLimits.Check(heights.Count, FileLimits.Layers, "heights", kernels.Owner);
        if (heights.Any(height => height > AboveAtmosphere || height < -BeyondCentre))
        {
            context.Warn(
                $"The heights of {kernels.Owner} run from {heights.Min():G4} to {heights.Max():G4} Mm. "
                    + $"If they are depths, radii or in another unit, give -Height in Mm, negative below the surface."
            );
        }

        return heights;
    }

    /// <summary>From a text table, or from the HEIGHT or the only array of any other file.</summary>
    public static double[] FromFile(string path, RunContext context)
    {
        ArrayFile file = ArrayFile.Open(path, context, FileKind.Heights);
        StoredArray[] named =
        [
            .. file.Arrays.Where(array =>
                ColumnLabel.Parse(array.Name.Split('/')[^1]).Role is ColumnRole.Height or ColumnRole.Depth
            ),
        ];
        bool isOnly =
            file.Arrays is [StoredArray only]
            && ColumnLabel.Parse(only.Name).Role is not (ColumnRole.Sigma or ColumnRole.Variance or ColumnRole.Time);
        return named.Length == 1 || isOnly
            ? FromArray(named.FirstOrDefault() ?? file.Arrays[0])
            : throw SolaException.BadData(
                "MissingHeight",
                $"'{file.Path}' does not mark one list as its heights. "
                    + $"Call one column or array height, z or depth, or give numbers to -Height."
            );
    }

    /// <summary>A list that is called depth is positive downward.</summary>
    public static double[] FromArray(StoredArray array)
    {
        ColumnLabel label = ColumnLabel.Parse(array.Name.Split('/')[^1]);
        string? unit = array.Header.Stated("BUNIT") ?? label.Unit;
        double[] values = array.ToList(FileLimits.Layers, "heights");
        double factor = unit is null
            ? 1
            : Units.InMegametres(unit)
                ?? throw SolaException.BadData(
                    "UnknownUnit",
                    $"The heights in {array.Owner} are in '{FileErrors.Excerpt(unit)}', which is not Mm, km, m or cm. "
                        + $"Give them in Mm with -Height."
                );

        // CF marks the direction of a vertical coordinate.
        bool downward = array.Header.Stated("POSITIVE") is string direction
            ? direction.Equals("down", StringComparison.OrdinalIgnoreCase)
            : label.Role == ColumnRole.Depth;
        if (label.Role == ColumnRole.Radius || (downward && values.Sum() < 0))
        {
            string fault = downward
                ? "negative depths, but depth is positive downward"
                : "radii, and not the radius of the surface";
            throw SolaException.BadData(
                "BadHeights",
                $"{array.Owner} gives {fault}. Give heights with -Height, in Mm and negative below the surface."
            );
        }

        return Array.ConvertAll(values, value => (downward ? 0 - value : value) / Math.Round(1 / factor));
    }

    /// <summary>The list that the file itself calls its heights or depths.</summary>
    private static StoredArray Unasked(StoredArray kernels, RunContext context)
    {
        string? axis = kernels.AxisNames?.FirstOrDefault(name => AxisNames.Letter(name) == 'z');
        StoredArray? coordinate = axis is null ? null : kernels.File?.Find(axis);
        StoredArray list = (coordinate?.Header.Has("BUNIT") == true ? coordinate : null)
            ?? kernels.File?.Find("HEIGHT")
            ?? kernels.File?.Find("DEPTH")
            ?? throw (
                kernels.Header.Has("SOLATYPE")
                    ? SolaException.BadData(
                        "TruncatedFile",
                        $"{kernels.Owner} has no HEIGHT extension, so it is truncated or was changed. "
                            + $"Copy it again, or give the heights with -Height."
                    )
                    : SolaException.Argument(
                        "MissingHeight",
                        $"{kernels.Owner} does not give its layers' heights. "
                            + $"Give them with -Height, in Mm and negative below the surface: as numbers, as a file, "
                            + $"or as the name of an array in the same file."
                    )
            );
        if (list.Header.Stated("BUNIT") is null && !kernels.Header.Has("SOLATYPE"))
        {
            context.Warn(
                $"{kernels.Owner} does not give the unit of '{list.Name}'. "
                    + $"It is taken to be Mm: confirm that with -Height {list.Name}, or give the heights in Mm."
            );
        }

        return list;
    }
}
