using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sola.Numerics;
using Sola.Observed.Waves;

namespace Sola.Observed.TravelTimes;

/// <summary>
/// Takes fields from wave vectors to a grid of pixels, multiplies them in pairs, and sums the products into maps. The
/// columns of a few fields are transformed first. Each group of rows then goes from there to the maps within the cache.
/// </summary>
/// <remarks>
/// Products are taken pixel by pixel, so the pixels may stay mirrored and in the order that the transforms leave, until
/// a map is read. The wave vectors are moved to start at zero: that turns both factors alike, and cancels from a* b.
/// </remarks>
internal sealed unsafe class ProductGrid<T> : IDisposable
    where T : unmanaged, ILanes<T>
{
    /// <summary>Products wait until there are this many, so that the maps are swept once for them all.</summary>
    private const int Batch = 6;

    /// <summary>The vectors of a map's row that are summed at once.</summary>
    private const int Run = 4;

    private const int StripsAhead = 3,
        RunsAhead = 12;

    private readonly WaveVectorList vectors;
    private readonly int width,
        height,
        groups,
        runs,
        mapCount,
        stripLength,
        lineLength;
    private readonly nint fieldLength;
    private readonly LaneFft<float> alongX,
        alongY;
    private readonly NativeBuffer memory;
    private readonly bool[] isMean = new bool[Batch];

    /// <summary>For each map, the waiting products that it takes, and [map, product] how much of each.</summary>
    private readonly (int First, int End)[] taken;
    private readonly float[] amounts;

    // In vectors: [field][strip][y][re, im]; three lines; [y]; [run][product][x]; [group of y][run][map][x].
    private readonly T* fields,
        lines,
        gains,
        products,
        maps;
    private T* waves;
    private double lowest,
        highest;
    private int built,
        firstStrip,
        endStrip;
    private bool isBuilding;

    /// <param name="width">Of the grid, which spans the cube whatever its size.</param>
    /// <param name="height">Of the grid.</param>
    /// <param name="count">Of the maps.</param>
    public ProductGrid(WaveVectorList vectors, int width, int height, int count)
    {
        Debug.Assert(T.Width == WaveVectorList.Lanes);
        (this.vectors, this.width, this.height, mapCount) = (vectors, width, height, count);
        (alongX, alongY) = (LaneFft.Of<float>(width), LaneFft.Of<float>(height));
        (groups, runs) = (Blocks(height, T.Width), Blocks(width, Run));

        // Two more than a power of two, so that strips and lines fall in different cache sets.
        stripLength = 2 * T.Width * Blocks(alongY.Room, T.Width) + 2;
        lineLength = Math.Max(stripLength, 2 * T.Width * Blocks(alongX.Room, T.Width) + 2);
        fieldLength = (nint)Math.Min(Blocks(width, T.Width), vectors.Strips.Length) * stripLength;
        long sums = (long)groups * runs * count * Run;
        memory = new(
            ((1 + Batch) * fieldLength + 3 * lineLength + height + runs * Batch * Run + sums)
                * sizeof(T)
                / sizeof(double)
        );
        fields = (T*)memory.Pointer;
        lines = fields + (1 + Batch) * fieldLength;
        gains = lines + 3 * lineLength;
        products = gains + height;
        maps = products + runs * Batch * Run;
        (taken, amounts) = (new (int, int)[count], new float[count * Batch]);
    }

    /// <summary>The fields that follow are made of these waves, between two wavenumbers.</summary>
    public void Begin(float* amplitudes, (double Lowest, double Highest) band)
    {
        waves = (T*)amplitudes;
        (lowest, highest, built) = (band.Lowest, band.Highest, 0);
        int reach = Math.Min((int)(highest / vectors.StepX + 1e-6), vectors.ReachX);
        (firstStrip, endStrip) = ((vectors.ReachX - reach) / T.Width, (vectors.ReachX + reach) / T.Width + 1);
    }

    /// <summary>
    /// Adds to the field that is being built: the waves, times a factor for each length and one for each slot. The
    /// first field since <see cref="Begin"/> is a, the first factor of the products that follow.
    /// </summary>
    /// <param name="isLast">The field is then whole.</param>
    [MethodImpl(Simd.Hot)]
    public void Add(float[] radial, float[]? factors, bool isLast)
    {
        RunContext.Checkpoint();
        int middle = Math.Min(vectors.RowsWithin(highest, 0), vectors.ReachY);
        for (int index = firstStrip; index < endStrip; index++)
        {
            WaveVectorList.Strip strip = vectors.Strips[index];
            int outer = Math.Min(vectors.RowsWithin(highest, strip.Nearest), strip.Reach),
                inner = Math.Min(vectors.RowsWithin(lowest, strip.Farthest), outer);
            T* column = Column(built, index),
                centre = column + 2 * middle;
            if (!isBuilding)
            {
                new Span<T>(column, 2 * (middle - outer)).Clear();
                new Span<T>(centre + 2 - 2 * inner, Math.Max(0, 4 * inner - 2)).Clear();
                new Span<T>(centre + 2 + 2 * outer, 2 * (height - middle - outer - 1)).Clear();
            }

            Gather(radial, strip.Centre, inner, outer);
            fixed (float* all = factors)
            {
                T* own = all is null ? null : (T*)all + 2 * strip.Centre;
                Scale(waves + 2 * strip.Centre, own, centre, inner, outer, 1);
                Scale(waves + 2 * strip.Centre, own, centre, Math.Max(1, inner), outer, -1);
            }

            if (isLast)
            {
                alongY.Scramble(column, lines);
            }
        }

        (built, isBuilding) = isLast ? (built + 1, false) : (built, true);
    }

    /// <summary>The field that was built is b. Some consecutive maps each get an amount of the product.</summary>
    /// <param name="mean">The product is Re(a* b), and not −Im(a* b).</param>
    [MethodImpl(Simd.Hot)]
    public void Multiply(bool mean, int firstMap, ReadOnlySpan<float> shares)
    {
        int product = built - 2;
        isMean[product] = mean;
        for (int map = firstMap; map < firstMap + shares.Length; map++)
        {
            amounts[map * Batch + product] = shares[map - firstMap];
            taken[map] = (taken[map].End == 0 ? product : taken[map].First, product + 1);
        }

        if (built > Batch)
        {
            Flush();
        }
    }

    /// <summary>Takes the waiting products to the maps.</summary>
    [MethodImpl(Simd.Hot)]
    public void Flush()
    {
        for (int group = 0; group < groups && built > 1; group++)
        {
            TransformRows(0, group, lines);
            for (int product = 0; product < built - 1; product++)
            {
                TransformRows(1 + product, group, lines + lineLength);
                Multiply(lines, lines + lineLength, products + product * Run, isMean[product]);
            }

            Accumulate(maps + (nint)group * runs * mapCount * Run);
        }

        built = Math.Min(built, 1);
        Array.Clear(taken);
    }

    /// <summary>One map, as [y, x].</summary>
    [MethodImpl(Simd.Hot)]
    public void Read(int map, Span<float> plane)
    {
        int[] columns = [.. Enumerable.Range(0, width).Select(x => (width - alongX.IndexAt(x)) % width)];
        for (int y = 0; y < height; y++)
        {
            float* from = (float*)(maps + ((nint)y / T.Width * runs * mapCount + map) * Run) + y % T.Width;
            Span<float> row = plane.Slice((height - alongY.IndexAt(y)) % height * width, width);
            for (int x = 0; x < columns.Length; x++)
            {
                row[columns[x]] = from[(x / Run * mapCount * Run + x % Run) * T.Width];
            }
        }
    }

    public void Dispose() => memory.Dispose();

    private static int Blocks(int count, int size) => (count + size - 1) / size;

    private T* Column(int field, int strip) => fields + field * fieldLength + (strip - firstStrip) * stripLength;

    /// <summary>The radial factors of a strip's cells from one ky to another, which also serve at −ky.</summary>
    [MethodImpl(Simd.Hot)]
    private void Gather(float[] radial, int centre, int inner, int outer)
    {
        fixed (float* table = radial)
        fixed (int* lengthOf = vectors.LengthOf)
        {
            int* index = lengthOf + (centre + inner) * T.Width;
            for (float* to = (float*)(gains + inner), end = (float*)(gains + outer + 1); to < end; to += 4, index += 4)
            {
                Vector128.Create(table[index[0]], table[index[1]], table[index[2]], table[index[3]]).Store(to);
            }
        }
    }

    /// <summary>The pointers are to ky = 0.</summary>
    [MethodImpl(Simd.Hot)]
    private void Scale(T* from, T* factors, T* to, nint inner, nint outer, nint sign)
    {
        bool adds = isBuilding;
        for (nint y = inner, at = 2 * sign * y; y <= outer; y++, at += 2 * sign)
        {
            T gain = gains[y],
                re = from[at],
                im = from[at + 1];
            if (factors is not null)
            {
                T turned = T.MultiplySubtract(im, factors[at + 1], re * factors[at]);
                im = T.MultiplyAdd(re, factors[at + 1], im * factors[at]);
                re = turned;
            }

            to[at] = adds ? T.MultiplyAdd(gain, re, to[at]) : gain * re;
            to[at + 1] = adds ? T.MultiplyAdd(gain, im, to[at + 1]) : gain * im;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void TransformRows(int field, int group, T* line)
    {
        int block = 2 * T.Width,
            filled = (endStrip - firstStrip) * block;
        T* from = Column(field, firstStrip) + group * block;
        for (T* to = line; to < line + filled; to += block, from += stripLength)
        {
            Simd.Prefetch(from + StripsAhead * stripLength, block);
            T.Transpose(from, block, to, block);
            T.Transpose(from + 1, block, to + 1, block);
        }

        new Span<T>(line + filled, Math.Max(0, 2 * width - filled)).Clear();
        alongX.Scramble(line, lines + 2 * lineLength);
    }

    [MethodImpl(Simd.Hot)]
    private void Multiply(T* a, T* b, T* product, bool mean)
    {
        for (T* end = a + 2 * Run * runs; a < end; product += (Batch - 1) * Run)
        {
            for (T* last = product + Run; product < last; product++, a += 2, b += 2)
            {
                *product = mean ? T.MultiplyAdd(a[1], b[1], a[0] * b[0]) : T.MultiplySubtract(a[0], b[1], a[1] * b[0]);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Accumulate(T* sums)
    {
        fixed (float* all = amounts)
        {
            for (T* run = products, end = run + runs * Batch * Run; run < end; run += Batch * Run)
            {
                float* amount = all;
                foreach ((int first, int last) in taken)
                {
                    if (last > first)
                    {
                        Simd.Prefetch(sums + RunsAhead * mapCount * Run, Run);
                        T a = sums[0],
                            b = sums[1],
                            c = sums[2],
                            d = sums[3];
                        for (int i = first; i < last; i++)
                        {
                            T factor = T.Repeat(amount + i);
                            a = T.MultiplyAdd(factor, run[i * Run], a);
                            b = T.MultiplyAdd(factor, run[i * Run + 1], b);
                            c = T.MultiplyAdd(factor, run[i * Run + 2], c);
                            d = T.MultiplyAdd(factor, run[i * Run + 3], d);
                        }

                        sums[0] = a;
                        sums[1] = b;
                        sums[2] = c;
                        sums[3] = d;
                    }

                    sums += Run;
                    amount += Batch;
                }
            }
        }
    }
}
