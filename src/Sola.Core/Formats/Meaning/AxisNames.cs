using System.Text.RegularExpressions;
using Sola.Formats.Coordinates;

namespace Sola.Formats.Meaning;

/// <summary>What a file's own names for its axes mean: netCDF's dimensions, HDF5's labels and FITS's CTYPEn.</summary>
internal static partial class AxisNames
{
    public const char Unknown = '?';

    /// <summary>
    /// A letter for each axis of the array, and <see cref="Unknown"/> where its name is not one of those wanted.
    /// </summary>
    /// <param name="wanted">The letters that this kind of data has.</param>
    public static string Letters(StoredArray array, string wanted)
    {
        int rank = array.Shape.Length;
        char[] letters =
            array.AxisNames is { } names ? [.. names.Select(Letter)]
            : array.IsImage ? FromTypes(array)
            : [.. Enumerable.Repeat(Unknown, rank)];
        foreach (char pair in wanted.Where(letter => letter is 'a' or 'b' && !letters.Contains(letter)))
        {
            if (Array.IndexOf(letters, 'm') is int index and >= 0)
            {
                letters[index] = pair;
            }
        }

        return string.Concat(
            letters.Select(letter =>
                wanted.Contains(letter, StringComparison.Ordinal) && letters.Count(letter) == 1 ? letter : Unknown
            )
        );
    }

    /// <summary>For a name such as "x", "lag_x" or "/run/Latitude".</summary>
    public static char Letter(string? name)
    {
        char[] meant =
        [
            .. Words()
                .Matches(name?.Split('/')[^1] ?? "")
                .Select(word => OfWord(word.Value))
                .Distinct()
                .Except([Unknown]),
        ];
        return meant switch
        {
            [char only] => only,
            ['m', var pair and ('a' or 'b')] => pair,
            _ => Unknown,
        };
    }

    /// <summary>
    /// In FITS the types only say which two axes span the map. Which of the two points west also depends on the matrix,
    /// so that is left to <see cref="Orientation"/>.
    /// </summary>
    private static char[] FromTypes(StoredArray array)
    {
        int rank = array.Shape.Length;
        char[] letters =
        [
            .. Enumerable
                .Range(0, rank)
                .Select(axis => WorldAxis.Of(array.Header, rank - axis))
                .Select(axis => axis.Direction ?? Letter(axis.Type)),
        ];
        (int x, int y) = (Array.IndexOf(letters, 'x'), Array.IndexOf(letters, 'y'));
        if (x < 0 || y < 0)
        {
            return Array.ConvertAll(letters, letter => letter is 'x' or 'y' ? Unknown : letter);
        }

        (letters[Math.Min(x, y)], letters[Math.Max(x, y)]) = ('y', 'x');
        return letters;
    }

    private static char OfWord(string word) =>
        word.ToLowerInvariant() switch
        {
            "x" or "dx" or "nx" or "lon" or "longitude" or "crln" or "hgln" => 'x',
            "y" or "dy" or "ny" or "lat" or "latitude" or "crlt" or "hglt" => 'y',
            "z" or "nz" or "height" or "heights" or "depth" or "depths" or "layer" or "layers" => 'z',
            "t" or "nt" or "time" or "utc" or "tai" or "frame" or "frames" => 't',
            "m" or "meas" or "measurement" or "measurements" => 'm',
            "q" or "quantity" or "quantities" => 'q',
            "a" => 'a',
            "b" => 'b',
            _ => Unknown,
        };

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Words();
}
