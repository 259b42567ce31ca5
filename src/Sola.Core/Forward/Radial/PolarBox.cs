using System.Buffers;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>A radial profile times an angular factor.</summary>
internal readonly record struct PolarTerm(double[] Profile, Harmonic Factor)
{
    /// <summary>The same sum, with one term for each angular wave.</summary>
    public static PolarTerm[] Merge(IEnumerable<PolarTerm> terms)
    {
        Dictionary<AngularWave, double[]> merged = [];
        foreach ((double[] profile, Harmonic factor) in terms)
        {
            foreach ((AngularWave wave, double amplitude) in factor.Parts())
            {
                if (!merged.TryGetValue(wave, out double[]? sum))
                {
                    merged[wave] = sum = new double[profile.Length];
                }

                Vectors.AddMultiple(sum, amplitude, profile);
            }
        }

        return [.. merged.Select(pair => new PolarTerm(pair.Value, pair.Key.Times(1)))];
    }
}

/// <summary>Draws profiles of one radial grid on a centred square of pixels, out to the grid's reach.</summary>
internal sealed class PolarBox(PixelRings pixels, RadialGrid grid)
{
    private readonly Canvas canvas = new(
        pixels,
        [.. pixels.Radii.TakeWhile(radius => radius <= grid.Reach).Select(radius => grid.Locate(radius, 0).Radius)]
    );

    public RadialGrid Grid => grid;

    /// <summary>The painter keeps the terms and the stencils, and lets go of the grid's tables.</summary>
    public Painter Painter(PolarTerm[] terms)
    {
        Canvas kept = canvas;
        return plane =>
        {
            foreach ((double[] profile, Harmonic factor) in PolarTerm.Merge(terms))
            {
                kept.Add(profile, new(factor.Order, factor.Phase != 0), plane);
            }
        };
    }

    private sealed class Canvas(PixelRings pixels, Stencil[] rings)
    {
        [MethodImpl(Simd.Hot)]
        public void Add(double[] profile, AngularWave wave, Span<double> plane)
        {
            double[] values = ArrayPool<double>.Shared.Rent(pixels.Radii.Length),
                angular = pixels.Tabulate(wave);
            for (int ring = 0; ring < rings.Length; ring++)
            {
                values[ring] = rings[ring].Apply(profile);
            }

            values.AsSpan(rings.Length..pixels.Radii.Length).Clear();
            int size = pixels.Size,
                half = (int)Math.Round(pixels.Radii[rings.Length - 1] / pixels.PixelSize);
            int first = Math.Max(0, size / 2 - half),
                end = Math.Min(size, size / 2 + half + 1);
            int[] ringOf = pixels.RingOf;
            for (int y = first; y < end; y++)
            {
                for (int i = y * size + first; i < y * size + end; i++)
                {
                    plane[i] += values[ringOf[i]] * angular[i];
                }
            }

            ArrayPool<double>.Shared.Return(values);
        }
    }
}
