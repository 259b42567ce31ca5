using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sola.Numerics;

namespace Sola.Data;

/// <summary>The pixels of a centred square, in polar coordinates. About nine of them share each radius.</summary>
internal sealed unsafe class PixelRings
{
    private readonly ConcurrentDictionary<int, double[]> waves = [];
    private readonly int[] ringOf;

    public PixelRings(int size, double pixelSize)
    {
        (Size, PixelSize, ringOf) = (size, pixelSize, new int[size * size]);
        var ofSquare = new int[2 * (size / 2) * (size / 2) + 1];
        for (int pixel = 0; pixel < ringOf.Length; pixel++)
        {
            (int x, int y) = (pixel % size - size / 2, pixel / size - size / 2);
            ofSquare[ringOf[pixel] = x * x + y * y]++;
        }

        int count = ofSquare.Length - ofSquare.AsSpan().Count(0);
        (Radii, Counts) = (new double[count], new int[count]);
        for (int square = 0, ring = 0; square < ofSquare.Length; square++)
        {
            if (ofSquare[square] > 0)
            {
                (Radii[ring], Counts[ring]) = (Math.Sqrt(square) * pixelSize, ofSquare[square]);
                ofSquare[square] = ring++;
            }
        }

        foreach (ref int ring in ringOf.AsSpan())
        {
            ring = ofSquare[ring];
        }
    }

    public int Size { get; }

    public double PixelSize { get; }

    /// <summary>Rising, in Mm.</summary>
    public double[] Radii { get; }

    /// <summary>The pixels at each radius.</summary>
    public int[] Counts { get; }

    /// <summary>
    /// Adds a value for each radius, times a wave, to the square of pixels from <paramref name="first"/> to before
    /// <paramref name="end"/>.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Add(ReadOnlySpan<double> rings, AngularWave wave, int first, int end, double* to, nint stride)
    {
        nint size = Size,
            count = end - first;
        fixed (
            double* values = rings,
                factors = Tabulate(wave)
        )
        fixed (int* all = ringOf)
        {
            for (nint y = first; y < end; y++, to += stride)
            {
                double* angular = factors + y * size + first;
                int* ring = all + y * size + first;
                nint x = 0;
                for (; x + 1 < count; x += 2)
                {
                    Vector128<double> radial = Vector128.Create(values[ring[x]], values[ring[x + 1]]);
                    (Vector128.Load(to + x) + radial * Vector128.Load(angular + x)).Store(to + x);
                }

                if (x < count)
                {
                    to[x] += values[ring[x]] * angular[x];
                }
            }
        }
    }

    /// <summary>Its value at each pixel. The centre has no direction, and takes the mean over all.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private double[] Tabulate(AngularWave wave)
    {
        int key = wave.IsSine ? -wave.Order : wave.Order;
        if (waves.TryGetValue(key, out double[]? values))
        {
            return values;
        }

        values = new double[ringOf.Length];
        for (int pixel = 0; pixel < values.Length; pixel++)
        {
            double scale = ringOf[pixel] == 0 ? 0 : PixelSize / Radii[ringOf[pixel]];
            values[pixel] = wave.At(scale * (pixel % Size - Size / 2), scale * (pixel / Size - Size / 2));
        }

        return waves[key] = values;
    }
}
