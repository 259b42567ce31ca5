namespace Sola;

/// <summary>Refuses work that cannot fit, before anything is allocated.</summary>
internal static class Memory
{
    public static void Check(double bytes, string what, string remedy)
    {
        double available = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2.0;
        if (bytes > available)
        {
            throw SolaException.Limit(
                "TooLarge",
                $"{what} would take {bytes / (1 << 30):F1} GiB, over half of this machine's memory "
                    + $"({available / (1 << 30):F1} GiB). {remedy}"
            );
        }
    }
}
