using Sola.Data;

namespace Sola.Inversion;

/// <summary>How much memory a solver may take.</summary>
internal static class MemoryBudget
{
    /// <summary>The limit that was set, or else three quarters of what is free.</summary>
    public static long Of(InversionSettings settings) => settings.MemoryLimit ?? Free() / 4 * 3;

    public static string Describe(double bytes) =>
        bytes < 1 << 30 ? FormattableString.Invariant($"{Math.Ceiling(bytes / (1 << 20))}MB") : FormattableString.Invariant($"{Math.Ceiling(10 * bytes / (1 << 30)) / 10}GB");

    /// <summary>The runtime's figures follow container and job limits, and are brought up to date by a collection.</summary>
    private static long Free()
    {
        GC.Collect(0);
        GCMemoryInfo memory = GC.GetGCMemoryInfo();

        // A container's load includes cached files, which the system would drop, so it can overstate what is taken.
        return Math.Max(memory.TotalAvailableMemoryBytes - memory.MemoryLoadBytes, (memory.TotalAvailableMemoryBytes - Environment.WorkingSet) / 8);
    }
}
