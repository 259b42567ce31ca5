namespace Sola.Formats.Storage;

/// <summary>
/// A range of a source as a stream, for the libraries that want one. It holds no handle between reads.
/// </summary>
internal sealed class ByteStream(ByteSource source, long start, long length) : Stream
{
    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => length;

    public override long Position { get; set; }

    public static Stream Buffered(ByteSource source, long start, long length) =>
        new BufferedStream(new ByteStream(source, start, length), 1 << 16);

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        int count = Position < 0 ? 0 : (int)Math.Clamp(length - Position, 0, buffer.Length);
        if (count > 0)
        {
            using ByteReader reader = source.Open();
            reader.Read(start + Position, buffer[..count]);
            Position += count;
        }

        return count;
    }

    public override long Seek(long offset, SeekOrigin origin) =>
        Position =
            offset
            + origin switch
            {
                SeekOrigin.Begin => 0,
                SeekOrigin.Current => Position,
                _ => length,
            };

    public override void Flush() { }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
