using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Sola.Numerics;

/// <summary>Picks the vector width, and holds what hot loops have in common.</summary>
internal static class Simd
{
    /// <summary>Rows are padded to a multiple of this many doubles, which suits every width.</summary>
    public const int Alignment = 8;

    /// <summary>In bytes.</summary>
    public const int CacheLine = 64;

    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>
    /// For hot loops: optimised from the first call, and compiled alone so that they have every register.
    /// </summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    /// <summary>Doubles in the widest vector of this processor: 8 (AVX-512), 4 (AVX2) or 2 (Arm, or none).</summary>
    public static int Width =>
        Avx512F.IsSupported ? 8
        : Vector256.IsHardwareAccelerated && Avx.IsSupported ? 4
        : 2;

    /// <summary>
    /// Whether there are 32 vector registers (AVX-512, Arm) and not 16, which sets a register block's size.
    /// </summary>
    public static bool ManyRegisters
    {
        [MethodImpl(Inline)]
        get => Avx512F.IsSupported || AdvSimd.Arm64.IsSupported;
    }

    /// <summary>Runs work with this processor's widest vector of doubles, and returns it with any results.</summary>
    [MethodImpl(Inline)]
    public static TWork Run<TWork>(TWork work)
        where TWork : struct, IVectorWork, allows ref struct
    {
        switch (Width)
        {
            case 8:
                work.Run<Simd512>();
                break;
            case 4:
                work.Run<Simd256>();
                break;
            default:
                work.Run<Simd128>();
                break;
        }

        return work;
    }

    /// <summary>Runs work with the widest vector of <typeparamref name="TReal"/>, which is float or double.</summary>
    public static void Run<TReal, TWork>(TWork work)
        where TWork : struct, ILaneWork
    {
        if (typeof(TReal) == typeof(double))
        {
            Run(new InDoubles<TWork>(work));
        }
        else if (typeof(TReal) == typeof(float))
        {
            Run(new InSingles<TWork>(work));
        }
        else
        {
            throw new NotSupportedException($"There are no vectors of {typeof(TReal).Name}.");
        }
    }

    /// <summary>For floats whose layout is the work's own, and so suits vectors of 2 × <see cref="Width"/>.</summary>
    public static void RunWidestSingles<TWork>(TWork work)
        where TWork : struct, ILaneWork
    {
        if (Width == 8)
        {
            work.Run<Singles512>();
        }
        else
        {
            Run<float, TWork>(work);
        }
    }

    /// <summary>The first aligned vector of a stack buffer, which has one to spare.</summary>
    [MethodImpl(Inline)]
    public static unsafe T* Align<T>(T* room)
        where T : unmanaged => (T*)(((nint)room + sizeof(T) - 1) & -sizeof(T));

    /// <summary>For pieces too short and far apart for the processor to foresee. Any address is safe.</summary>
    [MethodImpl(Inline)]
    public static unsafe void Prefetch<T>(T* first, int count)
        where T : unmanaged
    {
        for (int at = 0; Sse.IsSupported && at < count * sizeof(T); at += CacheLine)
        {
            Sse.Prefetch0((byte*)first + at);
        }
    }

    public static int Pad(int count) => (count + Alignment - 1) / Alignment * Alignment;

    private struct InDoubles<TWork>(TWork work) : IVectorWork
        where TWork : struct, ILaneWork
    {
        public void Run<T>()
            where T : unmanaged, ISimd<T> => work.Run<T>();
    }

    private struct InSingles<TWork>(TWork work) : IVectorWork
        where TWork : struct, ILaneWork
    {
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            if (T.Width >= 4)
            {
                work.Run<Singles256>();
            }
            else
            {
                work.Run<Singles128>();
            }
        }
    }
}
