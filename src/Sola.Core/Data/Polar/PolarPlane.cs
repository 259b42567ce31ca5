using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Data;

/// <summary>One plane, as a sum of radial profiles times angular waves.</summary>
/// <param name="Canvas">Its radii and its pixels.</param>
/// <param name="Waves">No two are the same.</param>
/// <param name="Profiles">[wave, sample]</param>
internal sealed unsafe record PolarPlane(PolarCanvas Canvas, AngularWave[] Waves, double[] Profiles)
{
    public static PolarPlane Zero { get; } = new(new(new(1, 1), 1, 0), [], []);

    /// <summary>A factor on the profiles.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>What the middle pixel holds besides, as white noise does.</summary>
    public double Spike { get; init; }

    /// <summary>Null where its waves differ in it.</summary>
    public Parity? Parity
    {
        get
        {
            Parity parity = Waves.Length == 0 || Spike != 0 ? Numerics.Parity.Even : Waves[0].Parity;
            foreach (AngularWave wave in Waves)
            {
                if (wave.Parity != parity)
                {
                    return null;
                }
            }

            return parity;
        }
    }

    /// <summary>The part that is the same in every direction. Empty where there is none.</summary>
    public ReadOnlySpan<double> Round
    {
        get
        {
            for (int wave = 0; wave < Waves.Length; wave++)
            {
                if (Waves[wave].Order == 0)
                {
                    return Profile(wave);
                }
            }

            return [];
        }
    }

    public ReadOnlySpan<double> Profile(int wave) => Profiles.AsSpan(wave * Canvas.Count, Canvas.Count);

    public PolarPlane Times(double factor) => this with { Scale = factor * Scale, Spike = factor * Spike };

    /// <summary>Σ|f| over the pixels, to a quarter or so: it takes the root mean square round each circle.</summary>
    [MethodImpl(Simd.Hot)]
    public double Size()
    {
        Vector<double> sum = default;
        for (int at = 0, count = Canvas.Count; at < count && Waves.Length > 0; at += Vector<double>.Count)
        {
            Vector<double> power = default;
            for (int wave = 0; wave < Waves.Length; wave++)
            {
                Vector<double> value = new(Profiles, wave * count + at);
                power += (Waves[wave].Order == 0 ? 1 : 0.5) * value * value;
            }

            sum += Vector.SquareRoot(power) * new Vector<double>(Canvas.Shares, at);
        }

        return Math.Abs(Scale) * Vector.Sum(sum) + Math.Abs(Spike);
    }

    /// <summary>Adds it to a plane of pixels.</summary>
    public void Draw(Span<double> plane)
    {
        int size = Canvas.Pixels.Size,
            first = size / 2 - Canvas.Half;
        fixed (double* to = plane[..(size * size)])
        {
            Draw(first, Math.Min(size, size / 2 + Canvas.Half + 1), to + first * (size + 1), size);
        }
    }

    /// <summary>Adds its part x, y ≥ 0 to a real matrix [y, x]. The sides must be odd.</summary>
    public void DrawQuadrant(ComplexMatrix quadrant) =>
        Draw(Canvas.Pixels.Size / 2, Canvas.Pixels.Size / 2 + Canvas.Half + 1, quadrant.Re, quadrant.Stride);

    private void Draw(int first, int end, double* to, nint stride)
    {
        PixelRings pixels = Canvas.Pixels;
        int count = Simd.Pad(pixels.Radii.Length);
        fixed (byte* room = Workspace.Take(sizeof(double) * count))
        {
            for (int wave = 0; wave < Waves.Length; wave++)
            {
                Canvas.Interpolate(Profile(wave), Scale, new(room, count));
                pixels.Add(new(room, count), Waves[wave], first, end, to, stride);
            }
        }

        to[(pixels.Size / 2 - first) * (stride + 1)] += Spike;
    }
}
