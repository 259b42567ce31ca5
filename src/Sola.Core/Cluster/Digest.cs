using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;
using Sola.Data;

namespace Sola.Cluster;

/// <summary>SHA-256 digests, in hexadecimal, that tie a shard's result to what it was computed from.</summary>
internal static class Digest
{
    private const int ChunkValues = 1 << 18;

    public static string OfBytes(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    public static string OfFile(string path, RunContext context)
    {
        using FileStream stream = new(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.ReadWrite | FileShare.Delete,
            bufferSize: 1 << 20
        );
        return Convert.ToHexStringLower(
            SHA256.HashDataAsync(stream, context.Cancellation).AsTask().GetAwaiter().GetResult()
        );
    }

    /// <summary>Of the values and their meaning, so it is the same before and after a trip through a file.</summary>
    public static string OfInputs(IEnumerable<object> items, RunContext context) =>
        OfBytes(
            JsonSerializer.SerializeToUtf8Bytes(
                items.Select(item =>
                    item switch
                    {
                        KernelSet kernels => new object?[]
                        {
                            kernels.Measurements,
                            kernels.Names.AreGiven,
                            kernels.MeasurementUnit,
                            kernels.PixelSize,
                            kernels.Box,
                            kernels.Quantities,
                            kernels.Units,
                            kernels.Heights,
                            OfPlanes(kernels.Values.Planes, context),
                        },
                        NoiseCovariance noise =>
                        [
                            noise.Measurements,
                            noise.Names.AreGiven,
                            noise.MeasurementUnit,
                            noise.PixelSize,
                            noise.Box,
                            OfPlanes(noise.Values.Planes, context),
                        ],
                        InversionResult inversion =>
                        [
                            inversion.Measurements,
                            inversion.Names.AreGiven,
                            inversion.MeasurementUnit,
                            inversion.PixelSize,
                            inversion.Quantity,
                            inversion.Depth,
                            inversion.Mu,
                            inversion.Noise,
                            OfPlanes(inversion.Weights.Planes, context),
                        ],
                        PlaneSource profiles => [OfProfiles(profiles, context)],
                        _ => [item.GetType().Name],
                    }
                ),
                JobJson.Options
            )
        );

    /// <summary>Not of their pixels, which each kind of processor rounds in its own way.</summary>
    private static string OfProfiles(PlaneSource planes, RunContext context)
    {
        using var hash = SHA256.Create();
        using (CryptoStream stream = new(Stream.Null, hash, CryptoStreamMode.Write))
        {
            ProfileFile.Write(planes, stream, context);
        }

        return Convert.ToHexStringLower(hash.Hash!);
    }

    private static string OfPlanes(PlaneSource planes, RunContext context)
    {
        int each = Math.Max(1, ChunkValues / planes.Area),
            chunks = (int)((planes.Count + each - 1) / each);
        var digests = new byte[chunks * SHA256.HashSizeInBytes];
        context.ForEach(
            "Checking the inputs",
            chunks,
            () => new double[each * planes.Area],
            (chunk, buffer) =>
            {
                long first = (long)chunk * each;
                Span<double> values = buffer.AsSpan(0, (int)Math.Min(each, planes.Count - first) * planes.Area);
                using PlaneReader reader = planes.Open();
                reader.Read(first, values);
                SHA256.HashData(MemoryMarshal.AsBytes(values), digests.AsSpan(chunk * SHA256.HashSizeInBytes));
            }
        );
        return OfBytes(digests);
    }
}
