using System;
using System.Diagnostics;
using System.Linq;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using System.Threading.Tasks;

/// <summary>
/// The most double-precision arithmetic that the cores can do: multiply-adds on registers, with nothing to wait for.
/// </summary>
public static class PeakRate
{
    private const int Steps = 50_000_000,
        Chains = 12;

    /// <summary>The instructions that Sola's hot loops take on this processor.</summary>
    public static string InstructionSet(bool allowWide) =>
        Avx512F.IsSupported && allowWide ? "AVX-512"
        : Avx2.IsSupported ? "AVX2"
        : AdvSimd.Arm64.IsSupported ? "Neon"
        : "128-bit vectors at most";

    public static double Gigaflops(int threads, bool wide) =>
        Enumerable
            .Range(0, 5)
            .Max(_ =>
            {
                long start = Stopwatch.GetTimestamp();
                Parallel.For(0, threads, thread => GC.KeepAlive(wide ? Wide(thread) : Narrow(thread)));
                int lanes = wide ? Vector512<double>.Count : Vector<double>.Count;
                return 2e-9 * Steps * Chains * lanes * threads / Stopwatch.GetElapsedTime(start).TotalSeconds;
            });

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Wide(double seed)
    {
        Vector512<double> x = Vector512.Create(1e-9 + seed),
            a = x,
            b = a + x,
            c = b + x,
            d = c + x,
            e = d + x,
            f = e + x;
        Vector512<double> g = f + x,
            h = g + x,
            i = h + x,
            j = i + x,
            k = j + x,
            l = k + x;
        for (int step = 0; step < Steps; step++)
        {
            (a, b, c, d, e, f) = (Add(a, x), Add(b, x), Add(c, x), Add(d, x), Add(e, x), Add(f, x));
            (g, h, i, j, k, l) = (Add(g, x), Add(h, x), Add(i, x), Add(j, x), Add(k, x), Add(l, x));
        }

        return (a + b + c + d + e + f + g + h + i + j + k + l)[0];

        static Vector512<double> Add(Vector512<double> sum, Vector512<double> x) =>
            Vector512.FusedMultiplyAdd(x, x, sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Narrow(double seed)
    {
        Vector<double> x = new(1e-9 + seed),
            a = x,
            b = a + x,
            c = b + x,
            d = c + x,
            e = d + x,
            f = e + x;
        Vector<double> g = f + x,
            h = g + x,
            i = h + x,
            j = i + x,
            k = j + x,
            l = k + x;
        for (int step = 0; step < Steps; step++)
        {
            (a, b, c, d, e, f) = (Add(a, x), Add(b, x), Add(c, x), Add(d, x), Add(e, x), Add(f, x));
            (g, h, i, j, k, l) = (Add(g, x), Add(h, x), Add(i, x), Add(j, x), Add(k, x), Add(l, x));
        }

        return (a + b + c + d + e + f + g + h + i + j + k + l)[0];

        static Vector<double> Add(Vector<double> sum, Vector<double> x) => Vector.FusedMultiplyAdd(x, x, sum);
    }
}
