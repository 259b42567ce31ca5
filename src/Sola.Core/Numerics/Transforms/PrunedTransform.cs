using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>
/// Σ f(r) e^(−i k·r) for small real planes, at chosen wave vectors of a larger grid. Each lane of a vector is a plane.
/// A plane is folded into its four parts that are even or odd in x and y, and each axis is then a real product with
/// cosines or sines, which beats an FFT when the box and the wave vectors kept are both well under the grid.
/// Threads may share it.
/// </summary>
internal sealed unsafe class PrunedTransform
{
    /// <summary>Planes in one call.</summary>
    public const int Lanes = Simd.Alignment;

    /// <summary>The most frequencies in one pass, which needs 32 registers.</summary>
    private const int WidePass = 6;

    /// <summary>
    /// A result under this share of Σ|f| is rounding error, which a solver must not mistake for signal.
    /// </summary>
    public const double Rounding = 1e-15;

    private readonly int reachX,
        reachY,
        n,
        firstX;
    private readonly double[] alongX,
        alongY;
    private readonly Column[] columns;

    /// <param name="reachX">Planes have 2 reachX + 1 columns, with zero offset in the middle.</param>
    /// <param name="reachY">The same for rows.</param>
    /// <param name="n">The side of the periodic grid.</param>
    /// <param name="waves">Some of <see cref="WaveVectors.HalfPlane"/>, in its order.</param>
    public PrunedTransform(int reachX, int reachY, int n, ReadOnlySpan<WaveVector> waves)
    {
        (this.reachX, this.reachY, this.n, firstX) = (reachX, reachY, n, waves[0].X);
        columns = new Column[waves[^1].X - firstX + 1];
        for (int start = 0, end = 0; start < waves.Length; start = end)
        {
            while (end < waves.Length && waves[end].X == waves[start].X)
            {
                end++;
            }

            int firstY = Math.Abs(waves[start].Y);
            var slots = new int[2 * (Math.Abs(waves[end - 1].Y) - firstY + 1)];
            Array.Fill(slots, -1);
            for (int slot = start; slot < end; slot++)
            {
                slots[2 * (Math.Abs(waves[slot].Y) - firstY) + (waves[slot].Y < 0 ? 1 : 0)] = slot;
            }

            columns[waves[start].X - firstX] = new(firstY, slots);
        }

        alongX = Table(reachX, n);
        alongY = Table(reachY, n);
    }

    /// <summary>The doubles of scratch that one thread needs, at most.</summary>
    public static long ScratchLength(int reachX, int reachY, int n) =>
        4L * Lanes * ((n / 2 + WidePass + 1L) * (reachY + 3) + 2 * (reachX + 1));

    /// <summary>Transforms <see cref="Lanes"/> consecutive planes.</summary>
    /// <param name="planes">The input.</param>
    /// <param name="re">Where the first wave vector's real parts go, aligned to a cache line.</param>
    /// <param name="im">The same for the imaginary parts.</param>
    /// <param name="slotStride">From one wave vector's output to the next.</param>
    /// <param name="magnitudes">Receives Σ|f| of each plane, which is not finite if any value is not.</param>
    /// <param name="arena">Scratch.</param>
    public void Run(double* planes, double* re, double* im, nint slotStride, double* magnitudes, Arena arena)
    {
        using Arena.Mark scope = arena.Scope();
        Debug.Assert((nint)re % 64 == 0 && (nint)im % 64 == 0 && slotStride % Lanes == 0);
        double* scratch = arena.Doubles(ScratchLength(reachX, reachY, n));
        Simd.Run(new Group(this, planes, re, im, slotStride, magnitudes, scratch));
    }

    /// <summary>[frequency][offset][cos, sin]. Folding counts offset 0 twice, so it has half weight.</summary>
    private static double[] Table(int reach, int n)
    {
        var turn = new (double Sin, double Cos)[n];
        for (int i = 0; i < n; i++)
        {
            turn[i] = double.SinCosPi(2.0 * i / n);
        }

        var table = new double[(n / 2 + WidePass) * (reach + 1) * 2];
        for (int frequency = 0, at = 0; at < table.Length; frequency++)
        {
            for (int offset = 0; offset <= reach; offset++, at += 2)
            {
                (table[at + 1], table[at]) = offset == 0 ? (0, 0.5) : turn[offset * frequency % n];
            }
        }

        return table;
    }

    /// <summary>
    /// A narrow vector takes the planes a few at a time. Their results are stored together, since only a whole cache
    /// line gains by going past the cache.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Run<T>(double* planes, double* re, double* im, nint slotStride, double* magnitudes, T* scratch)
        where T : unmanaged, ISimd<T>
    {
        nint groups = Lanes / T.Width,
            area = (2 * reachX + 1) * (2 * reachY + 1),
            columnLength = 4 * (reachY + 1) + 1,
            halfwayLength = (columns.Length + WidePass) * columnLength,
            sumsLength = 4 * (n / 2 + WidePass);
        T* sums = scratch + 8 * (reachX + 1),
            halfway = sums + groups * sumsLength;
        Debug.Assert(
            (double*)(halfway + groups * halfwayLength) - (double*)scratch <= ScratchLength(reachX, reachY, n)
        );
        for (nint group = 0; group < groups; group++)
        {
            T magnitude = AlongX(
                planes + group * T.Width * area,
                scratch,
                halfway + group * halfwayLength,
                columnLength
            );
            T.Store(magnitude, magnitudes + group * T.Width);
        }

        fixed (double* table = alongY)
        {
            for (int x = 0; x < columns.Length; x++)
            {
                int[] slots = columns[x].Slots ?? [];
                double* phases = table + 2 * (reachY + 1) * columns[x].FirstY;
                for (nint group = 0; group < groups; group++)
                {
                    Project(
                        halfway + group * halfwayLength + x * columnLength,
                        reachY + 1,
                        phases,
                        slots.Length / 2,
                        sums + group * sumsLength,
                        4
                    );
                }

                for (int i = 0; i < slots.Length; i++)
                {
                    if (slots[i] >= 0)
                    {
                        Put(
                            sums + i / 2 * 4,
                            sumsLength,
                            1 - i % 2 * 2,
                            magnitudes,
                            re + slots[i] * slotStride,
                            im + slots[i] * slotStride
                        );
                    }
                }
            }
        }
    }

    /// <summary>Transforms a vector of planes along x, into [column][y][part], and returns Σ|f|.</summary>
    [MethodImpl(Simd.Hot)]
    private T AlongX<T>(double* planes, T* scratch, T* halfway, nint columnLength)
        where T : unmanaged, ISimd<T>
    {
        int width = 2 * reachX + 1,
            area = width * (2 * reachY + 1);
        T* above = scratch,
            below = above + width,
            folded = below + width;
        T magnitude = default;
        fixed (double* table = alongX)
        {
            for (int y = 0; y <= reachY; y++)
            {
                Planes.Transpose<T, double>(
                    planes + (reachY + y) * width,
                    area,
                    (double*)above,
                    T.Width,
                    T.Width,
                    width
                );
                Planes.Transpose<T, double>(
                    planes + (reachY - y) * width,
                    area,
                    (double*)below,
                    T.Width,
                    T.Width,
                    width
                );
                magnitude += Fold(above + reachX, below + reachX, folded) * T.Broadcast(y == 0 ? 0.5 : 1);
                Project(
                    folded,
                    reachX + 1,
                    table + 2 * (reachX + 1) * firstX,
                    columns.Length,
                    halfway + 4 * y,
                    columnLength
                );
            }
        }

        return magnitude;
    }

    /// <summary>Stores a wave vector. Its sums go with cos x cos y, cos x sin y, sin x cos y and sin x sin y.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Put<T>(T* sums, nint groupStride, int signOfY, double* magnitudes, double* re, double* im)
        where T : unmanaged, ISimd<T>
    {
        T sign = T.Broadcast(signOfY),
            rounding = T.Broadcast(Rounding);
        for (int lane = 0; lane < Lanes; lane += T.Width, sums += groupStride)
        {
            T floor = T.Load(magnitudes + lane) * rounding;
            T.Stream(T.ZeroBelow(T.MultiplySubtract(sign, sums[3], sums[0]), floor), re + lane);
            T.Stream(T.ZeroBelow(T.MultiplySubtract(sign, sums[1], default(T) - sums[2]), floor), im + lane);
        }
    }

    /// <summary>
    /// For each x ≥ 0: the parts even in x (even, then odd in y), then those odd in x. Returns Σ|f| of both rows.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private T Fold<T>(T* above, T* below, T* folded)
        where T : unmanaged, ISimd<T>
    {
        T magnitude = default(T) - T.Abs(*above) - T.Abs(*below);
        for (nint x = 0; x <= reachX; x++, folded += 4)
        {
            T a = above[x],
                b = above[-x],
                c = below[x],
                d = below[-x];
            magnitude += T.Abs(a) + T.Abs(b) + (T.Abs(c) + T.Abs(d));
            T evenAbove = a + b,
                evenBelow = c + d,
                oddAbove = a - b,
                oddBelow = c - d;
            folded[0] = evenAbove + evenBelow;
            folded[1] = evenAbove - evenBelow;
            folded[2] = oddAbove + oddBelow;
            folded[3] = oddAbove - oddBelow;
        }

        return magnitude;
    }

    /// <summary>
    /// For each frequency, sums parts 0 and 1 against the cosine and parts 2 and 3 against the sine. It stores the
    /// middle two swapped, which is the order that the other axis needs. The last pass may run past the frequencies.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static void Project<T>(T* parts, nint count, double* table, nint frequencies, T* sums, nint sumStride)
        where T : unmanaged, ISimd<T>
    {
        for (nint pass; frequencies > 0; frequencies -= pass, table += 2 * count * pass, sums += pass * sumStride)
        {
            pass =
                Simd.ManyRegisters && frequencies > 3 ? Pass<T, Six>(parts, count, table, sums, sumStride)
                : frequencies is 1 or 2 or 4 ? Pass<T, Two>(parts, count, table, sums, sumStride)
                : Pass<T, Three>(parts, count, table, sums, sumStride);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static int Pass<T, TFrequencies>(T* parts, nint count, double* table, T* sums, nint sumStride)
        where T : unmanaged, ISimd<T>
        where TFrequencies : struct, ICount
    {
        // Cosines and sines take turns, so that three frequencies fit in 16 registers.
        Parts<T, TFrequencies> cosines = default,
            sines = default;
        nint next = 2 * count;
        for (T* end = parts + 4 * count; parts < end; parts += 4, table += 2)
        {
            cosines.Add(parts[0], parts[1], table, next);
            sines.Add(parts[2], parts[3], table + 1, next);
        }

        cosines.Store(sums, sumStride);
        sines.Store(sums + 1, sumStride);
        return TFrequencies.Value;
    }

    /// <summary>
    /// The output slots of +Y and −Y for each |Y| from <paramref name="FirstY"/> on; −1 where one is not wanted.
    /// </summary>
    private readonly record struct Column(int FirstY, int[]? Slots);

    /// <summary>Two parts at each frequency of a pass, in registers.</summary>
    private struct Parts<T, TFrequencies>
        where T : unmanaged, ISimd<T>
        where TFrequencies : struct, ICount
    {
        private VectorPair<T> s0,
            s1,
            s2,
            s3,
            s4,
            s5;

        [MethodImpl(Simd.Inline)]
        public void Add(T a, T b, double* phase, nint next)
        {
            s0.Add(T.Broadcast(phase[0]), a, b);
            s1.Add(T.Broadcast(phase[next]), a, b);

            if (TFrequencies.Value > 2)
            {
                s2.Add(T.Broadcast(phase[2 * next]), a, b);
            }

            if (TFrequencies.Value > 3)
            {
                s3.Add(T.Broadcast(phase[3 * next]), a, b);
                s4.Add(T.Broadcast(phase[4 * next]), a, b);
                s5.Add(T.Broadcast(phase[5 * next]), a, b);
            }
        }

        [MethodImpl(Simd.Inline)]
        public readonly void Store(T* sums, nint next)
        {
            s0.Store(sums, 2);
            s1.Store(sums + next, 2);

            if (TFrequencies.Value > 2)
            {
                s2.Store(sums + 2 * next, 2);
            }

            if (TFrequencies.Value > 3)
            {
                s3.Store(sums + 3 * next, 2);
                s4.Store(sums + 4 * next, 2);
                s5.Store(sums + 5 * next, 2);
            }
        }
    }

    private readonly struct Group(
        PrunedTransform transform,
        double* planes,
        double* re,
        double* im,
        nint slotStride,
        double* magnitudes,
        double* scratch
    ) : IVectorWork
    {
        public void Run<T>()
            where T : unmanaged, ISimd<T> => transform.Run(planes, re, im, slotStride, magnitudes, (T*)scratch);
    }
}
