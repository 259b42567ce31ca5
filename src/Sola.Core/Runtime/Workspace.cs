using System.Collections.Concurrent;

namespace Sola;

/// <summary>
/// Scratch for innermost routines, one array a thread. Helper threads are short-lived, and under the shared array pool
/// each would leave a large array to the collector: here they hand theirs on.
/// </summary>
internal static class Workspace
{
    private const int LargestKept = 16 << 20;

    private static readonly ConcurrentStack<byte[]> Spare = new();

    [ThreadStatic]
    private static byte[]? own;

    /// <summary>At least so many bytes, not cleared. They last until this thread's next call.</summary>
    public static byte[] Take(int bytes)
    {
        if (bytes > LargestKept)
        {
            return GC.AllocateUninitializedArray<byte>(bytes);
        }

        if ((own is null && !Spare.TryPop(out own)) || own.Length < bytes)
        {
            own = GC.AllocateUninitializedArray<byte>(bytes + bytes / 4, pinned: true);
        }

        return own;
    }

    /// <summary>For a thread that is about to end.</summary>
    public static void HandOn()
    {
        if (own is not null)
        {
            Spare.Push(own);
            own = null;
        }
    }
}
