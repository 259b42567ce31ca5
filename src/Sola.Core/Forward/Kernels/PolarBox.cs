using System.Buffers;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>The angular factor a + b cos φ + c sin φ + d cos 2φ + e sin 2φ.</summary>
internal readonly record struct Harmonics(
    double Constant = 0,
    double Cos = 0,
    double Sin = 0,
    double Cos2 = 0,
    double Sin2 = 0
)
{
    /// <summary>amplitude × cos(order φ − phase)</summary>
    public static Harmonics Wave(int order, double phase, double amplitude = 1) =>
        order switch
        {
            0 => new(amplitude * Math.Cos(phase)),
            1 => new(Cos: amplitude * Math.Cos(phase), Sin: amplitude * Math.Sin(phase)),
            _ => new(Cos2: amplitude * Math.Cos(phase), Sin2: amplitude * Math.Sin(phase)),
        };

    /// <summary>The product of two factors whose orders add up to two at most.</summary>
    public static Harmonics operator *(Harmonics a, Harmonics b) =>
        new(
            a.Constant * b.Constant + (a.Cos * b.Cos + a.Sin * b.Sin) / 2,
            a.Constant * b.Cos + a.Cos * b.Constant,
            a.Constant * b.Sin + a.Sin * b.Constant,
            a.Constant * b.Cos2 + a.Cos2 * b.Constant + (a.Cos * b.Cos - a.Sin * b.Sin) / 2,
            a.Constant * b.Sin2 + a.Sin2 * b.Constant + (a.Cos * b.Sin + a.Sin * b.Cos) / 2
        );

    /// <summary>The same factor at φ + π.</summary>
    public Harmonics Opposite => this with { Cos = -Cos, Sin = -Sin };

    [MethodImpl(Simd.Inline)]
    public double At(double cos, double sin) =>
        Constant + Cos * cos + Sin * sin + Cos2 * (cos * cos - sin * sin) + Sin2 * 2 * cos * sin;
}

/// <summary>Draws sums of radial profiles times angular factors on a centred square of pixels.</summary>
internal sealed class PolarBox
{
    private readonly Stencil[] rings;
    private readonly (int Ring, double Cos, double Sin)[] pixels;

    public PolarBox(RadialGrid grid, int size, double pixelSize)
    {
        // About nine pixels share each radius, so a profile is interpolated once for them all.
        Place[] places = grid.LocatePixels(size, pixelSize);
        Dictionary<int, int> ringOf = [];
        List<Stencil> stencils = [];
        pixels = new (int, double, double)[places.Length];
        for (int i = 0; i < places.Length; i++)
        {
            int x = i % size - size / 2,
                y = i / size - size / 2;
            if (ringOf.TryAdd(x * x + y * y, stencils.Count))
            {
                stencils.Add(places[i].Radius);
            }

            pixels[i] = (ringOf[x * x + y * y], places[i].Cos, places[i].Sin);
        }

        rings = [.. stencils];
    }

    /// <summary>The distance of the furthest pixel of a centred square.</summary>
    public static double Corner(int size, double pixelSize) => Math.Sqrt(2) * (size / 2) * pixelSize * (1 + 1e-12);

    public Painter Painter(params (double[] Profile, Harmonics Factor)[] terms) =>
        plane =>
        {
            foreach ((double[] profile, Harmonics factor) in terms)
            {
                Add(profile, factor, plane);
            }
        };

    [MethodImpl(Simd.Hot)]
    private void Add(double[] profile, Harmonics factor, Span<double> plane)
    {
        double[] values = ArrayPool<double>.Shared.Rent(rings.Length);
        for (int ring = 0; ring < rings.Length; ring++)
        {
            values[ring] = rings[ring].Apply(profile);
        }

        for (int i = 0; i < pixels.Length; i++)
        {
            (int ring, double cos, double sin) = pixels[i];
            plane[i] += values[ring] * factor.At(cos, sin);
        }

        ArrayPool<double>.Shared.Return(values);
    }
}
