using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using Sola.Data;

namespace Sola.Formats.Storage;

/// <summary>
/// A scratch file that holds arrays while the rest of a long pipeline arrives. It vanishes with the process.
/// </summary>
internal sealed class Spool : ByteSource, IDisposable
{
    private readonly SafeFileHandle handle;
    private long length;

    /// <param name="destination">
    /// The file being written. The scratch file lies beside it, since /tmp is often memory.
    /// </param>
    public Spool(string destination)
        : base(destination)
    {
        string scratch = AtomicFile.ScratchPath(destination);
        handle = File.OpenHandle(
            scratch,
            FileMode.CreateNew,
            FileAccess.ReadWrite,
            FileShare.Delete,
            FileOptions.DeleteOnClose
        );
        File.Delete(scratch);
    }

    /// <summary>The same values, read from now on from the scratch file.</summary>
    public PlaneSource Keep(NumericArray array, RunContext context)
    {
        long start = length;
        new Image("", new(), [], array.Planes).Stream(context, (_, piece) =>
        {
            RandomAccess.Write(handle, MemoryMarshal.AsBytes(piece.Span), length);
            length += (long)piece.Length * sizeof(double);
        });
        return new RawValues(
            this,
            start,
            array.Length,
            new(SampleKind.Float, sizeof(double), BigEndian: false)
        ).Reshaped(array.Planes.Rows, array.Planes.Columns);
    }

    public override long Available(long wanted) => Math.Min(wanted, length);

    public override long WholeLength() => length;

    public override ByteReader Open() => new Reader(handle);

    public void Dispose() => handle.Dispose();

    private sealed class Reader(SafeFileHandle handle) : ByteReader
    {
        public override void Read(long offset, Span<byte> bytes)
        {
            for (int count; !bytes.IsEmpty; offset += count, bytes = bytes[count..])
            {
                count = RandomAccess.Read(handle, bytes, offset) is int read and > 0
                    ? read
                    : throw new EndOfStreamException();
            }
        }
    }
}
