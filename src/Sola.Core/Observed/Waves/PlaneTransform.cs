using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Observed.Waves;

/// <summary>Between a complex plane of pixels and the waves of a band. It holds scratch: one a thread.</summary>
internal sealed unsafe class PlaneTransform : IDisposable
{
    private readonly WaveVectorList vectors;
    private readonly int width,
        height,
        stride,
        reach;
    private readonly NativeBuffer memory;
    private readonly float[] line;

    public PlaneTransform(WaveVectorList vectors)
    {
        (this.vectors, width, height, reach) = (vectors, vectors.Width, vectors.Height, vectors.ReachX);

        // An odd number of cache lines between rows keeps a column out of its own cache sets.
        stride = (width + 31) / 32 * 32 + 16;
        memory = new((long)stride * height + vectors.Slots);
        line = new float[vectors.Strips.Length * WaveVectorList.Lanes];
    }

    private Span<float> Re => new(Part(0), stride * height);

    private Span<float> Im => new(Part(1), stride * height);

    /// <summary>The waves of a plane, after a factor on each pixel.</summary>
    public void ToWaves(float* re, float* im, float[] factors, float* waves)
    {
        Multiply(re, width, factors, Part(0));
        Multiply(im, width, factors, Part(1));
        ToWaves(waves);
    }

    /// <summary>
    /// Waves as a factor on each pixel leaves them, times the pixels' number. They last until the next call.
    /// </summary>
    public float* Window(float* waves, float[] factors)
    {
        new Span<float>(Part(0), 2 * stride * height).Clear();
        Copy(waves, intoWaves: false);
        Columns(Im, Re);
        Fft.Inverse(Re, Im, Lines.Rows(height, width, stride));
        Multiply(Part(0), stride, factors, Part(0));
        Multiply(Part(1), stride, factors, Part(1));
        ToWaves(Part(2));
        return Part(2);
    }

    public void Dispose() => memory.Dispose();

    private float* Part(int index) => (float*)memory.Pointer + (long)index * stride * height;

    private void ToWaves(float* waves)
    {
        Fft.Forward(Re, Im, Lines.Rows(height, width, stride));
        Columns(Re, Im);
        Copy(waves, intoWaves: true);
    }

    /// <summary>Transforms only those within the band.</summary>
    private void Columns(Span<float> re, Span<float> im)
    {
        Fft.Forward(re, im, Lines.Columns(height, reach + 1, stride));
        Fft.Forward(re[(width - reach)..], im[(width - reach)..], Lines.Columns(height, reach, stride));
    }

    [MethodImpl(Simd.Hot)]
    private void Multiply(float* from, int fromStride, float[] factors, float* to)
    {
        for (int y = 0; y < height; y++, from += fromStride, to += stride)
        {
            int x = 0;
            for (; x + Vector<float>.Count <= width; x += Vector<float>.Count)
            {
                (Vector.Load(from + x) * new Vector<float>(factors, y * width + x)).Store(to + x);
            }

            for (; x < width; x++)
            {
                to[x] = from[x] * factors[y * width + x];
            }
        }
    }

    /// <summary>Each row goes by way of a line in which kx rises from the band's one end to its other.</summary>
    [MethodImpl(Simd.Hot)]
    private void Copy(float* waves, bool intoWaves)
    {
        int lanes = WaveVectorList.Lanes;
        Span<float> negative = line.AsSpan(0, reach),
            positive = line.AsSpan(reach, reach + 1);
        for (int row = 0; row < 2 * (2 * vectors.ReachY + 1); row++)
        {
            (int y, int part) = (row / 2 - vectors.ReachY, row % 2);
            Span<float> values = new(Part(part) + (y < 0 ? y + height : y) * stride, width);
            Array.Clear(line);
            if (intoWaves)
            {
                values[^reach..].CopyTo(negative);
                values[..positive.Length].CopyTo(positive);
            }

            foreach (WaveVectorList.Strip strip in vectors.Strips)
            {
                int slot = (strip.Centre + y) * lanes;
                for (int lane = 0; lane < lanes && Math.Abs(y) <= strip.Reach; lane += Vector<float>.Count)
                {
                    float* cell = waves + 2 * slot + part * lanes + lane;
                    int x = strip.FirstX + reach + lane;
                    if (intoWaves)
                    {
                        (new Vector<float>(line, x) * new Vector<float>(vectors.Inside, slot + lane)).Store(cell);
                    }
                    else
                    {
                        Vector.Load(cell).CopyTo(line, x);
                    }
                }
            }

            if (!intoWaves)
            {
                negative.CopyTo(values[^reach..]);
                positive.CopyTo(values);
            }
        }
    }
}
