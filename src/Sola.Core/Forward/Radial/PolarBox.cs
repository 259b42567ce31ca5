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
    private readonly PolarCanvas canvas = new(
        pixels,
        [.. pixels.Radii.TakeWhile(radius => radius <= grid.Reach).Select(radius => grid.Locate(radius, 0).Radius)]
    );

    public RadialGrid Grid => grid;

    /// <summary>The painter keeps the terms and the stencils, and lets go of the grid's tables.</summary>
    public Painter Painter(PolarTerm[] terms) => new PolarDrawing(canvas, terms).Draw;
}
