using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Observed.TravelTimes;

/// <summary>
/// Takes fields from wave vectors to a grid of pixels, multiplies them in pairs, and sums the products into maps. Rows
/// of the grid stay in the vector lanes throughout, and columns of wave vectors that hold nothing are skipped.
/// </summary>
/// <remarks>
/// Fields are given by their conjugates, which a forward transform takes to real space. Their wave vectors are moved to
/// the middle of the grid: that turns both factors alike, and cancels from a* b.
/// </remarks>
internal sealed unsafe class ProductGrid<T> : IDisposable
    where T : unmanaged, ILanes<T>
{
    /// <summary>Products wait until there are this many, so that the maps are swept once for them all.</summary>
    public const int Batch = 12;

    private const int MapsAtOnce = 4;

    private readonly WaveVectorList vectors;
    private readonly int width,
        height,
        groups,
        stripLength,
        lineLength,
        rowLength,
        mapCount;
    private readonly bool mean;
    private readonly LaneFft<float> alongX,
        alongY;
    private readonly int[] offsets;
    private readonly float[] amounts;
    private readonly NativeBuffer memory;

    // In vectors: [strip of kx][ky][re, im]; two lines; [group of y][x][re, im]; [group][product][x]; [group][map][x].
    private readonly T* strips,
        lines,
        first,
        products,
        maps;
    private int waiting,
        firstStrip,
        endStrip;

    /// <param name="vectors">The cube's wave vectors.</param>
    /// <param name="width">Of the grid, which spans the cube whatever its size.</param>
    /// <param name="height">Of the grid.</param>
    /// <param name="count">Of the maps.</param>
    /// <param name="mean">Products are Re(a* b), and not −Im(a* b).</param>
    [MethodImpl(Simd.Hot)]
    public ProductGrid(WaveVectorList vectors, int width, int height, int count, bool mean)
    {
        (this.vectors, this.width, this.height, this.mean) = (vectors, width, height, mean);
        (alongX, alongY) = (LaneFft.Of<float>(width), LaneFft.Of<float>(height));
        (groups, mapCount) = (Whole(height, T.Width) / T.Width, Whole(count, MapsAtOnce));

        // Two more than a power of two, so that strips and rows fall in different cache sets.
        stripLength = 2 * Whole(alongY.Room, T.Width) + 2;
        lineLength = Math.Max(stripLength, 2 * Whole(alongX.Room, T.Width) + 2);
        rowLength = Whole(width, 2) + 2;
        long stripsLength = (long)Whole(width, T.Width) / T.Width * stripLength,
            rows = (long)groups * rowLength;
        memory = new((stripsLength + 2 * lineLength + rows * (2 + Batch + mapCount)) * sizeof(T) / sizeof(double));
        strips = (T*)memory.Pointer;
        lines = strips + stripsLength;
        first = lines + 2 * lineLength;
        products = first + 2 * rows;
        maps = products + Batch * rows;
        amounts = new float[Batch * mapCount];
        offsets = new int[vectors.Count];
        for (int i = 0; i < offsets.Length; i++)
        {
            int x = vectors.X[i] + width / 2;
            offsets[i] = (x / T.Width * stripLength + 2 * (vectors.Y[i] + height / 2)) * T.Width + x % T.Width;
        }
    }

    /// <summary>
    /// Adds to the field that is being built: values for each wave vector, times one for each length.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Add(ReadOnlySpan<Vector2> conjugates, int firstLength, ReadOnlySpan<double> radial)
    {
        int end = firstLength + radial.Length;
        if (endStrip == 0)
        {
            int reach = Math.Min((int)(vectors.Lengths[end - 1] / vectors.StepX + 1e-6), (width - 1) / 2);
            (firstStrip, endStrip) = ((width / 2 - reach) / T.Width, (width / 2 + reach) / T.Width + 1);
            new Span<T>(strips + firstStrip * stripLength, (endStrip - firstStrip) * stripLength).Clear();
        }

        (int[] lengthOf, int[] places) = (vectors.LengthOf, offsets);
        float* field = (float*)strips;
        for (int i = vectors.Starts[firstLength], last = vectors.Starts[end]; i < last; i++)
        {
            float* place = field + places[i];
            Debug.Assert(
                place >= strips + firstStrip * stripLength && place + T.Width < strips + endStrip * stripLength
            );
            float factor = (float)radial[lengthOf[i] - firstLength];
            place[0] += factor * conjugates[i].X;
            place[T.Width] += factor * conjugates[i].Y;
        }
    }

    /// <summary>The field that was built becomes a, the first factor of the products that follow.</summary>
    [MethodImpl(Simd.Hot)]
    public void KeepAsFirst()
    {
        TransformStrips();
        for (int group = 0; group < groups; group++)
        {
            new Span<T>(TransformRows(group), 2 * width).CopyTo(new(first + 2L * group * rowLength, 2 * width));
        }

        endStrip = 0;
    }

    /// <summary>The field that was built is b. Each map gets an amount of the product.</summary>
    [MethodImpl(Simd.Hot)]
    public void Multiply(ReadOnlySpan<float> shares)
    {
        TransformStrips();
        for (int group = 0; group < groups; group++)
        {
            T* a = first + 2L * group * rowLength,
                b = TransformRows(group),
                product = products + ((long)group * Batch + waiting) * rowLength;
            for (T* end = product + width; product < end; product++, a += 2, b += 2)
            {
                *product = mean ? T.MultiplyAdd(a[1], b[1], a[0] * b[0]) : T.MultiplySubtract(a[1], b[0], a[0] * b[1]);
            }
        }

        shares.CopyTo(amounts.AsSpan(waiting * mapCount));
        endStrip = 0;
        if (++waiting == Batch)
        {
            Flush();
        }
    }

    /// <summary>One map, as [y, x].</summary>
    [MethodImpl(Simd.Hot)]
    public void Read(int map, Span<float> plane)
    {
        Flush();
        for (int y = 0; y < height; y++)
        {
            float* from = (float*)(maps + ((long)y / T.Width * mapCount + map) * rowLength) + y % T.Width;
            Span<float> row = plane.Slice(y * width, width);
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = from[x * T.Width];
            }
        }
    }

    public void Dispose() => memory.Dispose();

    private static int Whole(int count, int step) => (count + step - 1) / step * step;

    /// <summary>Four maps at two places each, which leaves registers for the products.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Accumulate(T* products, T* maps, nint rowLength, float* amounts, nint stride, int count)
    {
        for (T* end = maps + rowLength - 2; maps < end; maps += 2, products += 2)
        {
            T* second = maps + rowLength,
                third = second + rowLength,
                fourth = third + rowLength,
                product = products;
            (T a0, T a1, T b0, T b1) = (maps[0], maps[1], second[0], second[1]);
            (T c0, T c1, T d0, T d1) = (third[0], third[1], fourth[0], fourth[1]);
            for (float* amount = amounts, last = amounts + count * stride; amount < last; amount += stride)
            {
                (T left, T right, T factor) = (product[0], product[1], T.Repeat(amount));
                (a0, a1) = (T.MultiplyAdd(factor, left, a0), T.MultiplyAdd(factor, right, a1));
                factor = T.Repeat(amount + 1);
                (b0, b1) = (T.MultiplyAdd(factor, left, b0), T.MultiplyAdd(factor, right, b1));
                factor = T.Repeat(amount + 2);
                (c0, c1) = (T.MultiplyAdd(factor, left, c0), T.MultiplyAdd(factor, right, c1));
                factor = T.Repeat(amount + 3);
                (d0, d1) = (T.MultiplyAdd(factor, left, d0), T.MultiplyAdd(factor, right, d1));
                product += rowLength;
            }

            (maps[0], maps[1], second[0], second[1]) = (a0, a1, b0, b1);
            (third[0], third[1], fourth[0], fourth[1]) = (c0, c1, d0, d1);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Flush()
    {
        fixed (float* amount = amounts)
        {
            for (long group = 0; group < groups && waiting > 0; group++)
            {
                for (int map = 0; map < mapCount; map += MapsAtOnce)
                {
                    T* sums = maps + (group * mapCount + map) * rowLength;
                    Accumulate(products + group * Batch * rowLength, sums, rowLength, amount + map, mapCount, waiting);
                }
            }
        }

        waiting = 0;
    }

    [MethodImpl(Simd.Hot)]
    private void TransformStrips()
    {
        RunContext.Checkpoint();
        for (
            T* strip = strips + firstStrip * stripLength;
            strip < strips + endStrip * stripLength;
            strip += stripLength
        )
        {
            if (alongY.Transform(strip, lines) != strip)
            {
                new Span<T>(lines, 2 * height).CopyTo(new(strip, 2 * height));
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private T* TransformRows(int group)
    {
        int block = 2 * T.Width;
        new Span<T>(lines, firstStrip * block).Clear();
        new Span<T>(lines + endStrip * block, Math.Max(0, 2 * width - endStrip * block)).Clear();
        for (int strip = firstStrip; strip < endStrip; strip++)
        {
            T* from = strips + strip * stripLength + group * block,
                to = lines + strip * block;
            T.Transpose(from, block, to, block);
            T.Transpose(from + 1, block, to + 1, block);
        }

        return alongX.Transform(lines, lines + lineLength);
    }
}
