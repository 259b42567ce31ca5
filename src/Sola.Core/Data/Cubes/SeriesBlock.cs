using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Sola.Numerics;

namespace Sola.Data;

/// <summary>The screened series of some consecutive pixels, one in each lane of a few vectors.</summary>
internal sealed unsafe class SeriesBlock(int frames, double trendStep)
{
    /// <summary>Whole cache lines, and whole vectors of any width.</summary>
    public const int Lanes = 32;

    private const int FramesAhead = 12;

    private readonly SeriesScreen screen = new(frames, trendStep);
    private readonly Vector<float>[][] raw = NewSeries(frames);
    private readonly SeriesSummary[] summaries = new SeriesSummary[Lanes / Width];

    /// <summary>[vector][t]. The receiver may change them.</summary>
    public Vector<float>[][] Series { get; } = NewSeries(frames);

    public int FirstPixel { get; private set; }

    /// <summary>The lanes that hold pixels. The rest are zero.</summary>
    public int Count { get; private set; }

    private static int Width => Vector<float>.Count;

    public SeriesSummary Summary(int vector) => summaries[vector];

    public int Usable(int lane) => (int)summaries[lane / Width].Usable[lane % Width];

    public bool IsStill(int lane) => summaries[lane / Width].IsStill[lane % Width] != 0;

    public float[] SeriesOf(int lane) => Array.ConvertAll(Series[lane / Width], values => values[lane % Width]);

    /// <param name="factors">One for each frame. NaN leaves it out.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(float* values, nint stride, float[] factors, int firstPixel, int available)
    {
        (FirstPixel, Count) = (firstPixel, Math.Min(Lanes, available));
        float* padded = stackalloc float[Lanes];
        for (int t = 0; t < frames; t++)
        {
            float* row = values + t * stride;
            if (Sse.IsSupported)
            {
                // Frames lie too far apart for the processor to foresee.
                Sse.Prefetch0(row + FramesAhead * stride);
                Sse.Prefetch0(row + FramesAhead * stride + Lanes / 2);
            }

            if (Count < Lanes)
            {
                new Span<float>(row, Count).CopyTo(new(padded, Lanes));
                row = padded;
            }

            for (int vector = 0; vector < raw.Length; vector++)
            {
                raw[vector][t] = factors[t] * Vector.Load(row + vector * Width);
            }
        }

        for (int vector = 0; vector < raw.Length; vector++)
        {
            summaries[vector] = screen.Apply(raw[vector], Series[vector]);
        }
    }

    private static Vector<float>[][] NewSeries(int frames) =>
        [.. Enumerable.Range(0, Lanes / Width).Select(_ => new Vector<float>[frames])];
}
