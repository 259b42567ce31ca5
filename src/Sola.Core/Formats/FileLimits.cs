namespace Sola.Formats;

/// <summary>
/// The sizes past which a file is refused, before anything is allocated for it. docs/formats.md lists them.
/// </summary>
internal static class FileLimits
{
    public const int Side = 8192;
    public const int Measurements = 100_000;
    public const int Layers = 100_000;
    public const int Quantities = 100;
    public const int Axes = 8;
    public const long Values = 1L << 40;
    public const int Arrays = 10_000;
    public const int HeaderCards = 250_000;
    public const int TableRows = 1_000_000;
    public const int TextBytes = 32 << 20;

    /// <summary>The most bytes of one file that are unpacked or rearranged in memory.</summary>
    public static long Memory { get; } = Math.Min(16L << 30, MemoryBudget.Total / 2);

    public static int Check(long count, int limit, string what, string owner) =>
        count <= limit
            ? (int)count
            : throw SolaException.Limit(
                "TooLarge",
                $"{owner} has {count:N0} {what}, and the limit is {limit:N0}. "
                    + $"Check that it is the right data, or split it."
            );

    public static void CheckMemory(long bytes, string purpose, string owner)
    {
        if (bytes > Memory)
        {
            throw SolaException.Limit(
                "TooLarge",
                $"{owner} needs {bytes >> 20:N0} MiB of memory {purpose}, and the limit here is {Memory >> 20:N0} MiB. "
                    + $"Save it uncompressed with x and y as its fastest axes: such a file is read in place, at any "
                    + $"size."
            );
        }
    }

    /// <summary>The number of values in an array whose axes a header claims.</summary>
    public static long CountValues(IReadOnlyList<long> shape, string owner)
    {
        Check(shape.Count, Axes, "axes", owner);
        long count = 1;
        foreach (long axis in shape)
        {
            if (axis < 0 || axis > int.MaxValue || (Int128)count * axis > Values)
            {
                throw SolaException.Limit(
                    "TooLarge",
                    $"{owner} claims an array of [{string.Join(", ", shape)}], and the limit is 2^40 values. "
                        + $"The file is probably damaged: copy it again."
                );
            }

            count *= axis;
        }

        return count;
    }
}
