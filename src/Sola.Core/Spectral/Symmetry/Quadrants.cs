using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>
/// Reads the planes of a centred box, and folds each onto its quadrant x, y ≥ 0. Each thread has its own.
/// </summary>
internal sealed unsafe class Quadrants : IDisposable
{
    /// <summary>The doubles read at once, few enough to stay in the core's cache.</summary>
    private const int Piece = 16 << 10;

    private readonly Box box;
    private readonly PlaneSource source;
    private readonly PlaneReader reader;
    private readonly int stride,
        capacity;

    // A row's last vector is read past both of its ends, so the planes have zeros around them.
    private readonly double[] planes;

    // How many pixels each column of the quadrant stands for, and the patterns as [y, pattern, x]. Padding has zeros.
    private readonly double[] counts,
        patterns;
    private long first,
        end;

    public Quadrants(PlaneSource source, Box box)
    {
        (this.box, stride, capacity) = (box, Simd.Pad(box.CentreX + 1), Math.Max(1, Piece / box.Area));
        planes = new double[capacity * box.Area + 2 * Simd.Alignment];
        counts =
        [
            .. Enumerable
                .Range(0, stride)
                .Select(x =>
                    x == 0 ? 1.0
                    : x <= box.CentreX ? 2
                    : 0
                ),
        ];
        patterns = new double[4 * stride * (box.CentreY + 1)];
        for (int i = 0; i < patterns.Length; i++)
        {
            (int y, int pattern, int x) = (i / stride / 4, i / stride % 4, i % stride);
            patterns[i] =
                x > box.CentreX ? 0
                : pattern < 2 ? Irregular(x, y, pattern)
                : Irregular(y, x, pattern - 2);
        }

        (this.source, reader) = (source, source.Open());
    }

    public static bool IsCentred(Box box) => box.Width == 2 * box.CentreX + 1 && box.Height == 2 * box.CentreY + 1;

    /// <summary>The bytes that one of them takes, at most.</summary>
    public static long Bytes(Box box) => sizeof(double) * (Piece + 3L * (box.Width + 16) * (box.Height + 1));

    /// <param name="following">How many planes from this one on will be asked for next, which saves reads.</param>
    [MethodImpl(Simd.Hot)]
    public Signature Sign(long plane, int following)
    {
        if (source.Polar(plane) is PolarPlane polar)
        {
            return Signature.Of(polar);
        }

        fixed (double* all = planes)
        {
            Load(plane, following);
            double* centre = Centre(all, plane);
            ReadOnlySpan<double> values = new(centre - box.Area / 2, box.Area);
            return Vectors.LengthBeforeZeros(values) == 0
                ? default
                : Simd.Run(new Signing(this, centre)).Result with
                {
                    IsSingle = AreSingles(values),
                };
        }
    }

    /// <summary>
    /// Writes the quadrant of a plane's part of one parity, as [y, x].
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Fold(long plane, int following, Parity parity, ComplexMatrix quadrant)
    {
        if (source.Polar(plane) is { Parity: Parity own } polar)
        {
            Elementwise.Clear(quadrant);
            (own == parity ? polar : PolarPlane.Zero).DrawQuadrant(quadrant);
            return;
        }

        Load(plane, following);
        fixed (double* all = planes)
        {
            Simd.Run(new Folding(this, Centre(all, plane), parity, quadrant));
        }
    }

    public void Dispose() => reader.Dispose();

    /// <summary>
    /// Between −1 and 1, with no pattern that a kernel could share: the bits of its place, well stirred.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static double Irregular(int x, int y, int pattern)
    {
        const ulong GoldenRatio = 0x9E3779B97F4A7C15;
        ulong bits = ((ulong)x << 32) + ((ulong)y << 2) + (ulong)pattern + 1;
        for (int round = 0; round < 3; round++)
        {
            bits *= GoldenRatio;
            bits ^= bits >> 31;
        }

        return (long)bits / (double)long.MaxValue;
    }

    /// <summary>Whether none of them uses the 29 bits that a double has beyond a single.</summary>
    [MethodImpl(Simd.Hot)]
    private static bool AreSingles(ReadOnlySpan<double> values)
    {
        const long Beyond = (1 << 29) - 1;
        ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(values);
        int i = 0;
        while (
            i + Vector<long>.Count <= bits.Length
            && (new Vector<long>(bits[i..]) & new Vector<long>(Beyond)) == Vector<long>.Zero
        )
        {
            i += Vector<long>.Count;
        }

        while (i < bits.Length && (bits[i] & Beyond) == 0)
        {
            i++;
        }

        return i == bits.Length;
    }

    private double* Centre(double* all, long plane) => all + Simd.Alignment + (plane - first) * box.Area + box.Area / 2;

    private void Load(long plane, int following)
    {
        if (plane < first || plane >= end)
        {
            int count = Math.Min(following, capacity);
            end = first = plane;
            reader.Read(plane, planes.AsSpan(Simd.Alignment, count * box.Area));
            end += count;
        }
    }

    [MethodImpl(Simd.Hot)]
    private Signature Sign<T>(double* centre)
        where T : unmanaged, ISimd<T>
    {
        T even = default,
            oddInX = default,
            oddInY = default,
            odd = default;
        T print0 = default,
            print1 = default,
            print2 = default,
            print3 = default;
        nint width = box.Width,
            columns = box.CentreX + 1,
            next = stride;
        fixed (
            double* count = counts,
                table = patterns
        )
        {
            for (nint y = 0; y <= box.CentreY; y++)
            {
                double* above = centre + y * width,
                    below = centre - y * width,
                    pattern = table + 4 * next * y;
                T rows = T.Broadcast(y == 0 ? 0.25 : 0.5);
                for (nint x = 0; x < columns; x += T.Width)
                {
                    T a = T.Load(above + x),
                        b = T.Reverse(T.Load(above - x - (T.Width - 1)));
                    T c = T.Load(below + x),
                        d = T.Reverse(T.Load(below - x - (T.Width - 1)));
                    T share = rows * T.Load(count + x),
                        evenAbove = a + b,
                        evenBelow = c + d,
                        oddAbove = a - b,
                        oddBelow = c - d;
                    T.AddProduct(ref even, share, T.Abs(evenAbove + evenBelow));
                    T.AddProduct(ref oddInX, share, T.Abs(oddAbove + oddBelow));
                    T.AddProduct(ref oddInY, share, T.Abs(evenAbove - evenBelow));
                    T.AddProduct(ref odd, share, T.Abs(oddAbove - oddBelow));
                    T.AddProduct(ref print0, a, T.Load(pattern + x));
                    T.AddProduct(ref print1, a, T.Load(pattern + next + x));
                    T.AddProduct(ref print2, a, T.Load(pattern + 2 * next + x));
                    T.AddProduct(ref print3, a, T.Load(pattern + 3 * next + x));
                }
            }
        }

        return new(
            Vector256.Create(T.Sum(even), T.Sum(oddInX), T.Sum(oddInY), T.Sum(odd)),
            Vector256.Create(T.Sum(print0), T.Sum(print1), T.Sum(print2), T.Sum(print3))
        );
    }

    [MethodImpl(Simd.Hot)]
    private void Fold<T>(double* centre, Parity parity, in ComplexMatrix quadrant)
        where T : unmanaged, ISimd<T>
    {
        T acrossX = T.Broadcast(1 - 2 * parity.AlongX()),
            acrossY = T.Broadcast(1 - 2 * parity.AlongY());
        nint width = box.Width,
            columns = box.CentreX + 1;
        for (nint y = 0; y <= box.CentreY; y++)
        {
            double* above = centre + y * width,
                below = centre - y * width,
                to = quadrant.Re + y * quadrant.Stride;
            for (nint x = 0; x < columns; x += T.Width)
            {
                T right = T.MultiplyAdd(acrossY, T.Load(below + x), T.Load(above + x));
                T left = T.MultiplyAdd(acrossY, T.Load(below - x - (T.Width - 1)), T.Load(above - x - (T.Width - 1)));
                T.Store(T.MultiplyAdd(acrossX, T.Reverse(left), right) * T.Broadcast(0.25), to + x);
            }
        }
    }

    private struct Signing(Quadrants owner, double* centre) : IVectorWork
    {
        public Signature Result { get; private set; }

        public void Run<T>()
            where T : unmanaged, ISimd<T> => Result = owner.Sign<T>(centre);
    }

    private readonly struct Folding(Quadrants owner, double* centre, Parity parity, ComplexMatrix quadrant)
        : IVectorWork
    {
        public void Run<T>()
            where T : unmanaged, ISimd<T> => owner.Fold<T>(centre, parity, quadrant);
    }
}
