using System.IO.Compression;
using Sola.Data;
using Sola.Formats.Storage;

namespace Sola.Formats.Numpy;

/// <summary>
/// NumPy's zip archive of arrays. A stored member is read in place, and a compressed one is unpacked once it is chosen.
/// </summary>
internal static class NpzFile
{
    public static FileFormat Format { get; } =
        new(
            ".npz",
            source => source.Peek(4) is [(byte)'P', (byte)'K', 3, 4] or [(byte)'P', (byte)'K', 5, 6],
            file => Read(file.Source, file.Context)
        );

    private static FileContent Read(ByteSource source, RunContext context) => Guarded(source, () =>
        {
            ByteStream stream = new(source, 0, source.WholeLength());
            ZipArchive archive = new(stream);
            FileLimits.Check(archive.Entries.Count, FileLimits.Arrays, "members", $"'{source.Path}'");
            List<StoredArray> arrays = [];
            List<UnreadItem> unread = [];
            List<(string Name, Func<string[]> Read)> texts = [];
            foreach (ZipArchiveEntry entry in archive.Entries.Where(IsArray))
            {
                InflatedBytes bytes = new(entry.Open(), stream.Length, source.Path, context);
                NpyFile member = new(bytes, 0);
                if (member.HoldsNumbers)
                {
                    arrays.Add(
                        member.ToArray(entry.FullName[..^4], () =>
                            Guarded(source, () => Values(member, entry, source, stream, context))
                        )
                    );
                }
                else if (member.HoldsText)
                {
                    texts.Add((entry.FullName[..^4], () => Guarded(source, () => member.Texts(bytes))));
                }
                else
                {
                    unread.Add(new(entry.FullName[..^4], member.Content, "Save a plain array of real numbers."));
                }
            }

            return archive.Entries.Count == 0 || archive.Entries.Any(IsArray)
                ? new FileContent(arrays)
                {
                    Unread = unread,
                    Lists = isWanted =>
                        texts
                            .Where(list => isWanted(list.Name))
                            .Select(list => new Column(list.Name, ColumnType.Text) { Texts = list.Read() }),
                }
                : throw (
                    archive.GetEntry("[Content_Types].xml") is null
                        ? FileErrors.Unsupported(source.Path, $"a zip archive", "Unpack it, and give the files in it.")
                        : FileErrors.Unsupported(source.Path, $"an Office document", "Save the sheet as CSV.")
                );
        });

    private static bool IsArray(ZipArchiveEntry entry) =>
        entry.FullName.EndsWith(".npy", StringComparison.OrdinalIgnoreCase);

    private static PlaneSource Values(
        NpyFile member,
        ZipArchiveEntry entry,
        ByteSource source,
        ByteStream archive,
        RunContext context
    )
    {
        if (member.Size > entry.Length)
        {
            throw FileErrors.Truncated(source.Path, member.Size);
        }

        // ZipArchive does not say where a member lies, but reading a stored one leaves its stream there.
        if (entry.CompressedLength == entry.Length)
        {
            using Stream stored = entry.Open();
            long start = stored.ReadByte() >= 0 ? archive.Position - 1 : 0;
            if (
                source.Available(start + member.Size) == start + member.Size
                && source.Read(start, NpyFile.Magic.Length).SequenceEqual(NpyFile.Magic)
            )
            {
                return member.Values(source, start);
            }
        }

        InflatedBytes unpacked = new(
            entry.Open(),
            Math.Min(entry.CompressedLength, archive.Length),
            source.Path,
            context
        )
        {
            IsWhole = bytes => Checksums.Crc32(bytes.BlocksFrom(0)) == entry.Crc32,
        };
        PlaneSource values = member.Values(unpacked, 0);
        unpacked.Finish();
        return values;
    }

    private static T Guarded<T>(ByteSource source, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
            when (error is InvalidDataException or IOException or NotSupportedException or ArgumentException)
        {
            throw FileErrors.Damaged(
                source.Path,
                $"it is a truncated or unreadable zip archive ({error.Message.TrimEnd('.')})",
                error
            );
        }
    }
}
