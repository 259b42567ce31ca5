namespace Sola.Formats.Storage;

/// <summary>Bytes that never change, in a file or in memory.</summary>
internal abstract class ByteSource(string path)
{
    /// <summary>The file that they came from.</summary>
    public string Path => path;

    /// <summary>How many of the first <paramref name="wanted"/> bytes exist.</summary>
    public abstract long Available(long wanted);

    /// <summary>Threads may share a source, but each opens a reader of its own.</summary>
    public abstract ByteReader Open();

    /// <summary>
    /// Called once a parser has seen all that it needs, for the checks that only the end of the data allows.
    /// </summary>
    public virtual void Finish() { }

    /// <summary>For the formats whose index is at the end.</summary>
    public abstract long WholeLength();

    public void Require(long end)
    {
        if (Available(end) < end)
        {
            throw FileErrors.Truncated(Path, end);
        }
    }

    public byte[] Read(long offset, int count)
    {
        Require(offset + count);
        var bytes = new byte[count];
        using ByteReader reader = Open();
        reader.Read(offset, bytes);
        return bytes;
    }

    /// <summary>The first bytes, or all where there are fewer.</summary>
    public byte[] Peek(int count) => Read(0, (int)Available(count));
}

internal abstract class ByteReader : IDisposable
{
    /// <summary>Fills <paramref name="bytes"/> from a range that the source is known to hold.</summary>
    public abstract void Read(long offset, Span<byte> bytes);

    public virtual void Dispose() { }
}
