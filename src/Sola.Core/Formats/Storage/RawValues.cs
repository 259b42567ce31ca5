using System.Buffers;
using System.Runtime.CompilerServices;
using Sola.Data;

namespace Sola.Formats.Storage;

/// <summary>Numbers that lie one after another in a source of bytes, as planes of one value each.</summary>
internal sealed class RawValues : PlaneSource
{
    /// <summary>Small enough that the bytes are still in the core's own cache when they are decoded.</summary>
    private const int PieceBytes = 128 << 10;

    private readonly ByteSource source;
    private readonly long start;
    private readonly SampleFormat format;

    public RawValues(ByteSource source, long start, long count, SampleFormat format)
        : base(count, 1, 1)
    {
        source.Require(start + count * format.Size);
        (this.source, this.start, this.format) = (source, start, format);
    }

    public override PlaneReader Open() => new Reader(source.Open(), start, Count, format);

    private sealed class Reader(ByteReader bytes, long start, long total, SampleFormat format) : PlaneReader
    {
        private byte[]? piece = ArrayPool<byte>.Shared.Rent(PieceBytes);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Read(long first, Span<double> planes)
        {
            ArgumentOutOfRangeException.ThrowIfNegative(first);
            ArgumentOutOfRangeException.ThrowIfGreaterThan(first + planes.Length, total);
            for (int count; !planes.IsEmpty; first += count, planes = planes[count..])
            {
                count = Math.Min(planes.Length, PieceBytes / format.Size);
                Span<byte> raw = piece.AsSpan(0, count * format.Size);
                bytes.Read(start + first * format.Size, raw);
                format.Decode(raw, planes[..count]);
            }
        }

        public override void Dispose()
        {
            bytes.Dispose();
            if (Interlocked.Exchange(ref piece, null) is byte[] rented)
            {
                ArrayPool<byte>.Shared.Return(rented);
            }

            base.Dispose();
        }
    }
}
