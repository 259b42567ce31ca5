using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Data;

/// <summary>The screened series of some consecutive pixels, one in each lane of a few vectors.</summary>
internal sealed unsafe class SeriesBlock(int frames, double trendStep)
{
    /// <summary>Whole cache lines, and whole vectors of any width.</summary>
    public const int Lanes = 32;

    private const int FramesAhead = 12;

    private readonly SeriesScreen screen = new(frames, trendStep);
    private readonly SeriesSummary[] summaries = new SeriesSummary[Vectors];

    // One series more than there are vectors. Each is screened into the place before its own, which is still warm.
    private readonly AlignedFloats room = new((Vectors + 1L) * frames * Width);

    public static int Vectors => Lanes / Width;

    public int FirstPixel { get; private set; }

    /// <summary>The lanes that hold pixels. The rest are zero.</summary>
    public int Count { get; private set; }

    private static int Width
    {
        [MethodImpl(Simd.Inline)]
        get => Vector<float>.Count;
    }

    /// <summary>The receiver may change it.</summary>
    public Span<Vector<float>> Series(int vector) => new(room.Start + (nint)vector * frames * Width, frames);

    public SeriesSummary Summary(int vector) => summaries[vector];

    public int Usable(int lane) => (int)summaries[lane / Width].Usable[lane % Width];

    public bool IsStill(int lane) => summaries[lane / Width].IsStill[lane % Width] != 0;

    public float[] SeriesOf(int lane) =>
        Array.ConvertAll(Series(lane / Width).ToArray(), values => values[lane % Width]);

    /// <param name="factors">One for each frame. NaN leaves it out.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(float* values, nint stride, float[] factors, int firstPixel, int available)
    {
        (FirstPixel, Count) = (firstPixel, Math.Min(Lanes, available));
        float* padded = stackalloc float[Lanes];
        Vector<float>* raw = (Vector<float>*)room.Start + frames;
        for (nint t = 0, count = frames; t < count; t++)
        {
            float* row = values + t * stride;
            Simd.Prefetch(row + FramesAhead * stride, Lanes);
            if (Count < Lanes)
            {
                new Span<float>(row, Count).CopyTo(new(padded, Lanes));
                row = padded;
            }

            Vector<float> factor = new(factors[t]);
            for (nint vector = 0; vector < Vectors; vector++)
            {
                raw[vector * count + t] = factor * Vector.Load(row + vector * Width);
            }
        }

        for (int vector = 0; vector < Vectors; vector++)
        {
            summaries[vector] = screen.Apply(Series(vector + 1), Series(vector));
        }
    }
}
