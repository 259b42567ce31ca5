using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.Arm;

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

    /// <summary>Frequencies in one pass, where there are 32 registers.</summary>
    private const int WidePass = 6;

    /// <summary>
    /// A result under this share of Σ|f| is rounding error, which a solver must not mistake for signal.
    /// </summary>
    private const double Rounding = 1e-15;

    private readonly int reachX,
        reachY,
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
        (this.reachX, this.reachY, firstX) = (reachX, reachY, waves[0].X);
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
        RowLength = 2 * (n / 2 + WidePass);
    }

    private int RowLength { get; }

    /// <summary>The doubles of scratch that one thread needs, at most.</summary>
    public static long ScratchLength(int reachX, int reachY, int n) =>
        4L * Lanes * ((n / 2 + WidePass + 1L) * (reachY + 2) + 2 * (reachX + 1));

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
        double* scratch = arena.Doubles(
            4L * Lanes * ((columns.Length + WidePass + 1L) * (reachY + 2) + 2 * (reachX + 1))
        );
        nint area = (2 * reachX + 1) * (2 * reachY + 1);
        for (int lane = 0; lane < Lanes; lane += Simd.Width)
        {
            Simd.Run(
                new Group(this, planes + lane * area, re + lane, im + lane, slotStride, magnitudes + lane, scratch)
            );
        }
    }

    /// <summary>[offset][frequency][cos, sin]. Folding counts offset 0 twice, so it has half weight.</summary>
    private static double[] Table(int reach, int n)
    {
        (double Sin, double Cos)[] turn = [.. Enumerable.Range(0, n).Select(i => double.SinCosPi(2.0 * i / n))];
        int frequencies = n / 2 + WidePass;
        var table = new double[(reach + 1) * frequencies * 2];
        for (int offset = 0, at = 0; offset <= reach; offset++)
        {
            for (int frequency = 0; frequency < frequencies; frequency++, at += 2)
            {
                (table[at + 1], table[at]) = offset == 0 ? (0, 0.5) : turn[offset * frequency % n];
            }
        }

        return table;
    }

    [MethodImpl(Simd.Inline)]
    private static int Pass<T>()
        where T : unmanaged, ISimd<T> => T.Width == 8 || AdvSimd.Arm64.IsSupported ? WidePass : 2;

    [MethodImpl(Simd.Hot)]
    private void Run<T>(double* planes, double* re, double* im, nint slotStride, double* magnitudes, T* scratch)
        where T : unmanaged, ISimd<T>
    {
        int width = 2 * reachX + 1,
            area = width * (2 * reachY + 1),
            columnLength = 4 * (reachY + 1) + 1;
        T* above = scratch,
            below = above + width,
            folded = below + width,
            sums = folded + 4 * (reachX + 1),
            halfway = sums + 4 * WidePass;
        T magnitude = default;
        fixed (
            double* tableX = alongX,
                tableY = alongY
        )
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
                for (int x = 0; x < columns.Length; x += Pass<T>())
                {
                    Project(
                        folded,
                        reachX + 1,
                        tableX + 2 * (firstX + x),
                        RowLength,
                        halfway + x * columnLength + 4 * y,
                        columnLength
                    );
                }
            }

            T.Store(magnitude, magnitudes);
            T floor = magnitude * T.Broadcast(Rounding);
            for (int x = 0; x < columns.Length; x++)
            {
                int[] slots = columns[x].Slots ?? [];
                for (int y = 0; 2 * y < slots.Length; y += Pass<T>())
                {
                    Project(
                        halfway + x * columnLength,
                        reachY + 1,
                        tableY + 2 * (columns[x].FirstY + y),
                        RowLength,
                        sums,
                        4
                    );
                    T* sum = sums;
                    for (int i = 2 * y; i < Math.Min(slots.Length, 2 * (y + Pass<T>())); i += 2, sum += 4)
                    {
                        // The sums go with cos x cos y, cos x sin y, sin x cos y and sin x sin y.
                        Put(sum[0] - sum[3], default(T) - sum[2] - sum[1], floor, re, im, slots[i], slotStride);
                        Put(sum[0] + sum[3], sum[1] - sum[2], floor, re, im, slots[i + 1], slotStride);
                    }
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Put<T>(T real, T imaginary, T floor, double* re, double* im, int slot, nint slotStride)
        where T : unmanaged, ISimd<T>
    {
        if (slot < 0)
        {
            return;
        }

        // Only a whole cache line gains by going past the cache.
        if (T.Width == Lanes)
        {
            T.Stream(T.ZeroBelow(real, floor), re + slot * slotStride);
            T.Stream(T.ZeroBelow(imaginary, floor), im + slot * slotStride);
        }
        else
        {
            T.Store(T.ZeroBelow(real, floor), re + slot * slotStride);
            T.Store(T.ZeroBelow(imaginary, floor), im + slot * slotStride);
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
    /// For a pass of frequencies, sums parts 0 and 1 against the cosine and parts 2 and 3 against the sine.
    /// It stores the middle two swapped, which is the order that the other axis needs.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static void Project<T>(T* parts, int count, double* table, nint rowLength, T* sums, nint sumStride)
        where T : unmanaged, ISimd<T>
    {
        Parts<T> s0 = default,
            s1 = default,
            s2 = default,
            s3 = default,
            s4 = default,
            s5 = default;
        for (; count > 0; count--, parts += 4, table += rowLength)
        {
            T a = parts[0],
                b = parts[1],
                c = parts[2],
                d = parts[3];
            s0.Add(a, b, c, d, table);
            s1.Add(a, b, c, d, table + 2);
            if (Pass<T>() == WidePass)
            {
                s2.Add(a, b, c, d, table + 4);
                s3.Add(a, b, c, d, table + 6);
                s4.Add(a, b, c, d, table + 8);
                s5.Add(a, b, c, d, table + 10);
            }
        }

        s0.Store(sums);
        s1.Store(sums + sumStride);
        if (Pass<T>() == WidePass)
        {
            s2.Store(sums + 2 * sumStride);
            s3.Store(sums + 3 * sumStride);
            s4.Store(sums + 4 * sumStride);
            s5.Store(sums + 5 * sumStride);
        }
    }

    /// <summary>
    /// The output slots of +Y and −Y for each |Y| from <paramref name="FirstY"/> on; −1 where one is not wanted.
    /// </summary>
    private readonly record struct Column(int FirstY, int[]? Slots);

    private struct Parts<T>
        where T : unmanaged, ISimd<T>
    {
        private T first,
            second,
            third,
            fourth;

        [MethodImpl(Simd.Inline)]
        public void Add(T a, T b, T c, T d, double* phase)
        {
            T cos = T.Broadcast(phase[0]),
                sin = T.Broadcast(phase[1]);
            first = T.MultiplyAdd(a, cos, first);
            second = T.MultiplyAdd(b, cos, second);
            third = T.MultiplyAdd(c, sin, third);
            fourth = T.MultiplyAdd(d, sin, fourth);
        }

        [MethodImpl(Simd.Inline)]
        public readonly void Store(T* sums)
        {
            sums[0] = first;
            sums[1] = third;
            sums[2] = second;
            sums[3] = fourth;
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
