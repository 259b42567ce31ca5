using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Sola.Numerics;

/// <summary>
/// Doubles outside the managed heap: aligned for any vector, of any length, and returned at once on disposal.
/// </summary>
internal sealed unsafe partial class NativeBuffer : IDisposable
{
    private const int HugePage = 2 << 20;
    private const int AdviseHugePages = 14;

    private static long held;

    private nint address;
    private bool claimed;

    /// <param name="length">In doubles.</param>
    /// <param name="clear">False leaves the contents undefined, for a caller that fills all of it.</param>
    public NativeBuffer(long length, bool clear = true)
    {
        Length = length;
        nuint bytes = (nuint)Math.Max(length, 1) * sizeof(double);
        bool huge = bytes >= HugePage;
        try
        {
            address = (nint)NativeMemory.AlignedAlloc(bytes, huge ? HugePage : 64u);
        }
        catch (OutOfMemoryException)
        {
            throw SolaException.Limit(
                "OutOfMemory",
                $"The system refused {bytes / 1048576.0:F0} MiB of memory. "
                    + $"Lower -MemoryLimit, or make the problem smaller."
            );
        }

        Interlocked.Add(ref held, length);

        // Faulting in small pages can cost more than the arithmetic done on them. It is only advice, so failure is
        // harmless.
        if (huge && OperatingSystem.IsLinux())
        {
            _ = Advise(address, bytes, AdviseHugePages);
        }

        if (clear)
        {
            NativeMemory.Clear(Pointer, bytes);
        }
    }

    ~NativeBuffer() => Free();

    /// <summary>The doubles in all buffers that are not yet freed.</summary>
    public static long Held => Interlocked.Read(ref held);

    public long Length { get; }

    public double* Pointer => (double*)address;

    public Span<double> Slice(long start, int count)
    {
        Debug.Assert(address != 0 && start >= 0 && start + count <= Length);
        return new(Pointer + start, count);
    }

    /// <summary>
    /// For work whose first step writes all over a buffer that was not cleared. The system can take seconds to supply
    /// the pages, with no way to stop.
    /// </summary>
    public void ClaimPages(RunContext context)
    {
        const long Page = 4096 / sizeof(double),
            Piece = (32 << 20) / sizeof(double),
            QuickEnough = 16 * Piece;
        if (claimed || Length < QuickEnough)
        {
            return;
        }

        context.ForEach("Taking memory", (int)((Length + Piece - 1) / Piece), piece =>
        {
            for (long at = piece * Piece; at < Math.Min(Length, (piece + 1) * Piece); at += Page)
            {
                Pointer[at] = 0;
            }
        });
        claimed = true;
    }

    public void Dispose()
    {
        Free();
        GC.SuppressFinalize(this);
    }

    private void Free()
    {
        if (Interlocked.Exchange(ref address, 0) is not 0 and nint start)
        {
            NativeMemory.AlignedFree((void*)start);
            Interlocked.Add(ref held, -Length);
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nuint bytes, int advice);
}
