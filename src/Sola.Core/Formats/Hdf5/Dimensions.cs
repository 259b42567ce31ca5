using Sola.Formats.Coordinates;
using Sola.Formats.Fits;
using Sola.Formats.Meaning;

namespace Sola.Formats.Hdf5;

/// <summary>
/// The names and coordinates of a dataset's axes, from HDF5's labels and dimension scales. netCDF-4's dimensions are
/// such scales.
/// </summary>
internal sealed class Dimensions(Hdf5Tree tree)
{
    /// <summary>In steps. It allows for coordinates that were rounded to single precision or to a few digits.</summary>
    private const double GreatestScatter = 0.02;

    private readonly Dictionary<long, Hdf5Entry> scales = tree
        .Entries.Where(entry => entry.Target is { IsScale: true, Space.Shape.Length: 1 })
        .DistinctBy(entry => entry.Target!.Address)
        .ToDictionary(entry => entry.Target!.Address);

    /// <summary>Null where no axis has a name.</summary>
    public string?[]? Names(Hdf5Object dataset)
    {
        string? Name(int axis)
        {
            Hdf5Entry? scale = ScaleOf(dataset, axis);
            string?[] names =
            [
                dataset.Labels.ElementAtOrDefault(axis),
                scale?.Path,
                scale?.Target is { IsPlaceholder: false } own ? own.Cards.Text("NAME") : null,
            ];
            return Array.Find(names, name => AxisNames.Letter(name) != AxisNames.Unknown);
        }

        string?[] all = [.. Enumerable.Range(0, dataset.Space!.Shape.Length).Select(Name)];
        return all.Any(name => name is not null) ? all : null;
    }

    /// <summary>The array, with cards for what its coordinates say and its own attributes do not.</summary>
    public StoredArray Describe(StoredArray array, Hdf5Object dataset, RunContext context)
    {
        Header header = new Header().Add(array.Header.Cards);
        for (int axis = 0; axis < array.Shape.Length; axis++)
        {
            if (
                ScaleOf(dataset, axis) is not { Target: { IsPlaceholder: false } scale } entry
                || scale.Space!.Shape[0] != array.Shape[axis]
            )
            {
                continue;
            }

            (char letter, int number) = (AxisNames.Letter(array.AxisNames?[axis]), array.Shape.Length - axis);
            if (scale.Type!.IsText)
            {
                string stem = letter == 'q' ? "QUANT" : "MEAS";
                bool isWanted = letter is 'q' or 'm' or 'a' || array.Shape.Length == 1;
                string[] names = isWanted && !header.Has(stem + "1") ? scale.Texts(entry.Path) : [];
                header.Add(names.Select((name, index) => new Card(Header.Indexed(stem, index + 1), name, true)));
            }
            else if (
                letter is 'x' or 'y'
                && scale.Type.Number is not null
                && LinearSteps.Along(array.Header, number) is null
                && !AddAxis(header, number, letter, entry, scale.Numbers(entry.Path))
            )
            {
                context.Warn(
                    $"The coordinates '{FileErrors.Excerpt(entry.Path)}' of {array.Owner} are not evenly spaced, so "
                        + $"they give no step and no direction. Sola needs an even grid: resample the data."
                );
            }
        }

        return array with
        {
            Header = header,
        };
    }

    /// <summary>False for coordinates that are not evenly spaced.</summary>
    private static bool AddAxis(Header header, int number, char letter, Hdf5Entry scale, double[] values)
    {
        double step = values.Length < 2 ? 0 : (values[^1] - values[0]) / (values.Length - 1);
        if (
            values
                .Where((value, i) => !(Math.Abs(value - values[0] - i * step) <= GreatestScatter * Math.Abs(step)))
                .Any()
        )
        {
            return false;
        }

        // Without a unit they may be mere indices, which show the direction and no more.
        string? unit = scale.Target!.Unit;
        if (step == 0)
        {
            return true;
        }

        header.Add(Header.Indexed("CDELT", number), step);
        if (unit is not null)
        {
            bool isAngle =
                unit.StartsWith("degrees_", StringComparison.Ordinal)
                || scale.Link.Name.StartsWith(letter == 'x' ? "lon" : "lat", StringComparison.OrdinalIgnoreCase);
            header
                .Add(
                    Header.Indexed("CTYPE", number),
                    !isAngle ? null
                        : letter == 'x' ? "LON"
                        : "LAT"
                )
                .Add(Header.Indexed("CUNIT", number), Units.IsDegrees(unit) ? "deg" : unit)
                .Add(Header.Indexed("CRPIX", number), 1.0)
                .Add(Header.Indexed("CRVAL", number), values[0]);
        }

        return true;
    }

    private Hdf5Entry? ScaleOf(Hdf5Object dataset, int axis) =>
        axis < dataset.Scales.Length ? scales.GetValueOrDefault(dataset.Scales[axis]) : null;
}
