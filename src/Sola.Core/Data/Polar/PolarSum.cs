using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Data;

/// <summary>
/// A sum of planes, or of their squares, as far as centred squares of pixels see it. Only the waves cos 4nφ add
/// anything over such a square, so only those are kept.
/// </summary>
internal sealed unsafe class PolarSum
{
    // [n][ring]
    private readonly List<double[]> sums = [];
    private double[] rings = [];
    private PixelRings? pixels;

    [MethodImpl(Simd.Hot)]
    public void Add(PolarPlane plane, double weight, bool squared)
    {
        AngularWave[] waves = plane.Waves;
        if (waves.Length == 0)
        {
            return;
        }

        pixels = plane.Canvas.Pixels;
        int count = Simd.Pad(pixels.Radii.Length);
        rings = rings.Length < waves.Length * count ? new double[waves.Length * count] : rings;
        for (int i = 0; i < waves.Length; i++)
        {
            Span<double> one = rings.AsSpan(i * count, count);
            plane.Canvas.Interpolate(plane.Profile(i), plane.Scale, one);
            if (!squared && !waves[i].IsSine)
            {
                Add(waves[i].Order, weight, one, []);
            }

            for (int j = 0; squared && j <= i; j++)
            {
                if (waves[i].IsSine == waves[j].IsSine)
                {
                    double half = i == j ? weight / 2 : weight;
                    Span<double> other = rings.AsSpan(j * count, count);
                    Add(Math.Abs(waves[i].Order - waves[j].Order), half, one, other);
                    Add(waves[i].Order + waves[j].Order, waves[i].IsSine ? -half : half, one, other);
                }
            }
        }
    }

    /// <summary>Adds it to a plane of pixels.</summary>
    public void Draw(double[] plane)
    {
        fixed (double* to = plane)
        {
            for (int n = 0; n < sums.Count; n++)
            {
                pixels!.Add(sums[n], new(4 * n, IsSine: false), 0, pixels.Size, to, pixels.Size);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Add(int order, double weight, ReadOnlySpan<double> one, ReadOnlySpan<double> other)
    {
        if (order % 4 != 0)
        {
            return;
        }

        while (sums.Count <= order / 4)
        {
            sums.Add(new double[one.Length]);
        }

        double[] sum = sums[order / 4];
        for (int ring = 0; ring < sum.Length; ring++)
        {
            sum[ring] += weight * one[ring] * (other.IsEmpty ? 1 : other[ring]);
        }
    }
}
