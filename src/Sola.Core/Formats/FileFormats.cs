using Sola.Formats.Storage;

namespace Sola.Formats;

/// <summary>The one place where a format is registered.</summary>
internal static class FileFormats
{
    /// <summary>
    /// The first that recognises a file reads it, so text comes last, and HDF5 before MATLAB, whose -v7.3 it is.
    /// </summary>
    private static readonly FileFormat[] All =
    [
        Fits.FitsFile.Format,
        Numpy.NpyFile.Format,
        Numpy.NpzFile.Format,
        Hdf5.Hdf5File.Format,
        Matlab.MatFile.Format,
        Octave.OctaveFile.Format,
        Text.TextArrays.Format,
    ];

    public static FileFormat Of(ByteSource source) =>
        Array.Find(All, format => format.Recognises(source))
        ?? throw Unread(source)
            ?? SolaException.BadData(
                "UnknownFormat",
                $"'{source.Path}' is in none of the formats that Sola reads: "
                    + $"{string.Join(", ", All.Select(format => format.Name))}. "
                    + $"Check that it is the right file, and save text as UTF-8."
            );

    /// <summary>The formats that are known but not read.</summary>
    private static SolaException? Unread(ByteSource source)
    {
        SolaException Refusal(string what, string remedy) => FileErrors.Unsupported(source.Path, $"{what}", remedy);
        return source.Peek(4) switch
        {
            [(byte)'S', (byte)'R', 0, 4 or 6] => Refusal("IDL's SAVE format", "Write the array with WRITEFITS."),
            [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5] => Refusal(
                "classic netCDF",
                "Convert it with nccopy -k nc4."
            ),
            [14, 3, 19, 1] => Refusal("HDF4", "Convert it with h4toh5."),
            [0xD0, 0xCF, 0x11, 0xE0] => Refusal("an Office document", "Save the sheet as CSV."),
            [(byte)'B', (byte)'Z', (byte)'h', _] or [0xFD, (byte)'7', (byte)'z', _] or [0x28, 0xB5, 0x2F, 0xFD] =>
                Refusal("data packed by bzip2, xz or zstd", "Unpack it first."),
            _ when source.Peek(262).AsSpan().EndsWith("ustar"u8) => Refusal(
                "a tar archive",
                "Unpack it with tar -xf, and give the files in it."
            ),
            _ when source.Peek(1024) is var start
                    && start.Count(letter => letter is < 9 or (> 13 and < 32) or > 126) * 10 < start.Length => Refusal(
                "text with control characters in it, such as colour codes",
                "Remove them."
            ),
            _ => null,
        };
    }
}
