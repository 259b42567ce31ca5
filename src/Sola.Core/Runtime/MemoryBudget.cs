namespace Sola;

/// <summary>How much memory any work may take.</summary>
internal static class MemoryBudget
{
    /// <summary>
    /// The size of a batch, where the split into batches affects rounding. It is a constant, so that results do not
    /// follow the machine.
    /// </summary>
    public const long Batch = 512L << 20;

    /// <summary>Work this small is not worth the collection that finding the free memory takes.</summary>
    private const long Negligible = 16L << 20;

    /// <summary>All the memory of the machine, the container or the job.</summary>
    public static long Total => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>The limit that was set, or else three quarters of what is free.</summary>
    public static long Of(long? limit) => limit ?? Free() / 4 * 3;

    /// <summary>Refuses work that cannot fit, before anything is allocated.</summary>
    /// <param name="what">The subject of the message, such as "These kernels".</param>
    /// <param name="remedy">A whole sentence.</param>
    /// <param name="limit">The user's -MemoryLimit.</param>
    public static void Check(double bytes, string what, string remedy, long? limit = null, string id = "TooLarge")
    {
        long budget = limit is null && bytes <= Negligible ? Negligible : Of(limit);
        if (bytes > budget)
        {
            throw SolaException.Limit(
                id,
                $"{what} would take {Describe(bytes)} of memory, and {Describe(budget)} "
                    + $"{(limit is null ? "can be spared" : "is allowed by -MemoryLimit")}. {remedy}"
            );
        }
    }

    public static string Describe(double bytes) =>
        bytes < 1 << 30
            ? InvariantText.Of($"{Math.Ceiling(bytes / (1 << 20))}MB")
            : InvariantText.Of($"{Math.Ceiling(10 * bytes / (1 << 30)) / 10}GB");

    /// <summary>
    /// A container's load includes cached files, which the system would drop. So half of what this process has left of
    /// the total counts as free whatever the load, as far as the machine itself has it.
    /// </summary>
    public static long Free(long total, long load, long own, long freeOnMachine) =>
        Math.Max(total - load, Math.Min((total - own) / 2, freeOnMachine));

    /// <summary>
    /// The runtime's figures follow container and job limits, and are brought up to date by a collection.
    /// </summary>
    private static long Free()
    {
        GC.Collect(0);
        GCMemoryInfo memory = GC.GetGCMemoryInfo();
        long total = memory.TotalAvailableMemoryBytes;
        return Free(total, memory.MemoryLoadBytes, Environment.WorkingSet, FreeOnLinux() ?? total / 8);
    }

    private static long? FreeOnLinux()
    {
        const string Path = "/proc/meminfo";
        string? line = File.Exists(Path)
            ? File.ReadLines(Path).FirstOrDefault(line => line.StartsWith("MemAvailable:", StringComparison.Ordinal))
            : null;
        return long.TryParse(line?.Where(char.IsAsciiDigit).ToArray(), out long kilobytes) ? kilobytes << 10 : null;
    }
}
