using System.Runtime.InteropServices;
using System.Text;

namespace Sola.Formats.Numpy;

/// <summary>Writes one float64 array in NumPy's format 1.0.</summary>
internal static class NpyWriter
{
    public static void Write(Stream stream, Image image, RunContext context)
    {
        string fields = $"{{'descr': '<f8', 'fortran_order': False, 'shape': ({string.Join(", ", image.Shape)},), }}";

        // With the ten bytes before it and its line feed, the header fills a multiple of 64 bytes.
        int length = (fields.Length + 11 + 63) / 64 * 64 - 10;
        stream.Write([0x93, .. "NUMPY"u8, 1, 0, (byte)length, (byte)(length >> 8)]);
        stream.Write(Encoding.ASCII.GetBytes(fields.PadRight(length - 1) + "\n"));
        image.Stream(context, (_, piece) => stream.Write(MemoryMarshal.AsBytes(piece.Span)));
    }
}
