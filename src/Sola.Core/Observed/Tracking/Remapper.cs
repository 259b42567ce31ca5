using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Observed.Tracking;

/// <summary>Maps a frame onto a patch's pixels, through the fine grid. It holds scratch: one a thread.</summary>
internal sealed class Remapper(PostelGrid grid)
{
    /// <summary>A pixel is missing once this share of its weight falls on missing points.</summary>
    private const float MostMissing = 0.1f;

    private readonly RowSampler sampler = new(grid);
    private readonly float[] line = new float[grid.FineSize],
        holes = new float[grid.FineSize];

    /// <summary>The rows of the patch that are still being summed, at the fine grid's width, and their holes.</summary>
    private readonly float[][] sums = NewRows(grid),
        lost = NewRows(grid);

    public float[] Map(PatchView patch, ImageWindow window, PixelBox box)
    {
        (int size, int factor, float[] taps) = (grid.Size, grid.Factor, grid.Taps);
        var pixels = new float[size * size];
        int lastHole = -1;
        for (int fine = 0; fine < grid.FineSize; fine++)
        {
            sampler.Sample(patch, window, box, fine, line);
            lastHole = TakeHoles() ? fine : lastHole;
            for (int row = Math.Min(size - 1, fine / factor); row >= 0 && fine - row * factor < taps.Length; row--)
            {
                (int tap, float[] sum, float[] gaps) = (
                    fine - row * factor,
                    sums[row % sums.Length],
                    lost[row % sums.Length]
                );
                if (tap == 0)
                {
                    Array.Clear(sum);
                    Array.Clear(gaps);
                }

                AddScaled(taps[tap], line, sum);
                if (lastHole == fine)
                {
                    AddScaled(taps[tap], holes, gaps);
                }

                if (tap == taps.Length - 1)
                {
                    Finish(sum, lastHole >= row * factor ? gaps : null, pixels.AsSpan(row * size, size));
                }
            }
        }

        return pixels;
    }

    private static float[][] NewRows(PostelGrid grid) =>
        [.. Enumerable.Range(0, grid.Taps.Length / grid.Factor + 1).Select(_ => new float[grid.FineSize])];

    [MethodImpl(Simd.Hot)]
    private static void AddScaled(float factor, ReadOnlySpan<float> values, Span<float> sums)
    {
        int i = 0;
        for (; i + Vector<float>.Count <= values.Length; i += Vector<float>.Count)
        {
            (new Vector<float>(sums[i..]) + factor * new Vector<float>(values[i..])).CopyTo(sums[i..]);
        }

        for (; i < values.Length; i++)
        {
            sums[i] += factor * values[i];
        }
    }

    [MethodImpl(Simd.Inline)]
    private static float Dot(ReadOnlySpan<float> taps, ReadOnlySpan<float> values)
    {
        (Vector<float> sums, float rest, int i) = (default, 0, 0);
        for (; i + Vector<float>.Count <= taps.Length; i += Vector<float>.Count)
        {
            sums += new Vector<float>(taps[i..]) * new Vector<float>(values[i..]);
        }

        for (; i < taps.Length; i++)
        {
            rest += taps[i] * values[i];
        }

        return Vector.Sum(sums) + rest;
    }

    /// <summary>Puts zeros for the line's missing points, and marks them. Returns whether there were any.</summary>
    [MethodImpl(Simd.Hot)]
    private bool TakeHoles()
    {
        if (float.IsFinite(Dot(line, line)))
        {
            return false;
        }

        for (int i = 0; i < line.Length; i++)
        {
            (line[i], holes[i]) = float.IsFinite(line[i]) ? (line[i], 0f) : (0, 1);
        }

        return true;
    }

    [MethodImpl(Simd.Hot)]
    private void Finish(float[] sum, float[]? gaps, Span<float> pixels)
    {
        for (int x = 0; x < pixels.Length; x++)
        {
            float missing = gaps is null ? 0 : Dot(grid.Taps, gaps.AsSpan(x * grid.Factor));
            pixels[x] =
                Math.Abs(missing) < MostMissing
                    ? Dot(grid.Taps, sum.AsSpan(x * grid.Factor)) / (1 - missing)
                    : float.NaN;
        }
    }
}
