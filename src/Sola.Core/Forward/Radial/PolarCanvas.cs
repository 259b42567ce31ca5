using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>The pixels of a box, with a stencil for each of their radii that a profile reaches.</summary>
internal sealed unsafe class PolarCanvas(PixelRings pixels, Stencil[] stencils)
{
    // For a vector of radii at a time: the first sample that any of them uses, and each sample's weights from there on.
    private readonly (int Start, Vector<double>[] Weights)[] bands =
    [
        .. stencils.Chunk(Vector<double>.Count).Select(Band),
    ];

    // Beyond this many pixels from the middle there are only zeros.
    private readonly int half = Math.Min(
        pixels.Size / 2,
        (int)Math.Round(pixels.Radii[stencils.Length - 1] / pixels.PixelSize)
    );

    /// <summary>Padded.</summary>
    public int RingCount => Simd.Pad(pixels.Radii.Length);

    /// <summary>A profile's value at each radius of the pixels.</summary>
    [MethodImpl(Simd.Hot)]
    public void Interpolate(ReadOnlySpan<double> profile, Span<double> rings)
    {
        foreach ((int start, Vector<double>[] weights) in bands)
        {
            ReadOnlySpan<double> samples = profile.Slice(start, weights.Length);
            Vector<double> sum = default;
            for (int i = 0; i < weights.Length; i++)
            {
                sum = Vector.MultiplyAddEstimate(weights[i], new(samples[i]), sum);
            }

            sum.CopyTo(rings);
            rings = rings[Vector<double>.Count..];
        }

        rings.Clear();
    }

    [MethodImpl(Simd.Hot)]
    public void Add(ReadOnlySpan<double> rings, AngularWave wave, Span<double> plane)
    {
        int size = pixels.Size,
            first = size / 2 - half,
            end = Math.Min(size, size / 2 + half + 1);
        fixed (double* to = plane[..(size * size)])
        {
            Add(rings, wave, first, end, to + first * (size + 1), size);
        }
    }

    public void AddQuadrant(ReadOnlySpan<double> rings, AngularWave wave, ComplexMatrix quadrant) =>
        Add(
            rings,
            wave,
            pixels.Size / 2,
            pixels.Size / 2 + Math.Min(half + 1, quadrant.Rows),
            quadrant.Re,
            quadrant.Stride
        );

    private static (int Start, Vector<double>[] Weights) Band(Stencil[] stencils)
    {
        int start = stencils[0].Start;
        var weights = new Vector<double>[stencils[^1].Start - start + RadialGrid.Taps];
        foreach ((int lane, Stencil stencil) in stencils.Index())
        {
            for (int tap = 0, at = stencil.Start - start; tap < RadialGrid.Taps; tap++, at++)
            {
                weights[at] = weights[at].WithElement(lane, stencil.Weights[tap]);
            }
        }

        return (start, weights);
    }

    /// <summary>Draws the square of pixels from <paramref name="first"/> to before <paramref name="end"/>.</summary>
    [MethodImpl(Simd.Hot)]
    private void Add(ReadOnlySpan<double> rings, AngularWave wave, int first, int end, double* to, nint stride)
    {
        nint size = pixels.Size,
            count = end - first;
        fixed (
            double* values = rings,
                factors = pixels.Tabulate(wave)
        )
        fixed (int* ringOf = pixels.RingOf)
        {
            for (nint y = first; y < end; y++, to += stride)
            {
                double* angular = factors + y * size + first;
                int* ring = ringOf + y * size + first;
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
}
