using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// Radii fine enough to interpolate a product of two waves. It starts a few steps below zero, where every profile
/// carries on as an even or odd function, so that no stencil is one-sided.
/// </summary>
internal sealed class RadialGrid
{
    /// <summary>Samples in a stencil.</summary>
    public const int Taps = 6;

    private const int Zero = Taps / 2 - 1;

    /// <param name="spectrum">Gives the wavenumbers.</param>
    /// <param name="highestWavenumber">Higher ones are left out.</param>
    /// <param name="reach">The largest radius that will be asked for.</param>
    /// <param name="highestOrder">Of the Hankel transforms.</param>
    [MethodImpl(Simd.Hot)]
    public RadialGrid(ModelSpectrum spectrum, double highestWavenumber, double reach, int highestOrder)
    {
        (Step, Reach) = (0.6 / highestWavenumber, reach);
        Radii = [.. Enumerable.Range(-Zero, (int)(reach / Step) + Taps + 1).Select(i => i * Step)];
        K = [.. spectrum.K.TakeWhile(k => k <= highestWavenumber * (1 + 1e-12))];
        var orders = new double[Math.Max(2, highestOrder + 1)];
        Hankel = [.. orders.Select(_ => new PaddedMatrix(K.Length, Count))];
        for (int k = 0; k < K.Length; k++)
        {
            RunContext.Checkpoint();
            for (int r = 0; r < Count; r++)
            {
                Bessel.Orders(K[k] * Radii[r], orders);
                for (int m = 0; m < orders.Length; m++)
                {
                    Hankel[m][k, r] = spectrum.Measure(k) * orders[m];
                }
            }
        }
    }

    /// <summary>The spectrum's wavenumbers, as far as the grid resolves them.</summary>
    public double[] K { get; }

    public double Reach { get; }

    public double Step { get; }

    public double[] Radii { get; }

    public int Count => Radii.Length;

    /// <summary>J_m(kr) k dk / 2π, [k, r], for m from 0 on.</summary>
    public PaddedMatrix[] Hankel { get; }

    /// <summary>How many samples it takes to interpolate out to a radius.</summary>
    public int CountTo(double radius) => (int)(radius / Step) + Taps;

    /// <summary>A sum of Hankel transforms of any orders, negative ones too, times a power of k.</summary>
    [MethodImpl(Simd.Hot)]
    public PaddedMatrix Combine(int power, params ReadOnlySpan<(int Order, double Amount)> parts)
    {
        PaddedMatrix table = new(K.Length, Count);
        foreach ((int order, double amount) in parts)
        {
            double signed = order < 0 && order % 2 != 0 ? -amount : amount;
            for (int k = 0; k < K.Length; k++)
            {
                Vectors.AddMultiple(table.Row(k), signed * Math.Pow(K[k], power), Hankel[Math.Abs(order)].Row(k));
            }
        }

        return table;
    }

    public Place Locate(double x, double y)
    {
        double radius = Math.Sqrt(x * x + y * y);
        Stencil stencil = Stencil.Value(Radii, (int)(radius / Step), Taps, radius);
        return radius > 0 ? new(stencil, x / radius, y / radius) : new(stencil, 1, 0);
    }

    /// <summary>The place of one of the radii on the x axis, which needs no interpolation.</summary>
    public static Place OnAxis(int index) => new(new(Zero + Math.Abs(index - Zero), [1]), index < Zero ? -1 : 1, 0);

    /// <summary>
    /// Every pixel of a centred square, with (<paramref name="x"/>, <paramref name="y"/>) added to its offset.
    /// </summary>
    public Place[] LocatePixels(int size, double pixelSize, double x = 0, double y = 0) =>
        [
            .. Enumerable
                .Range(0, size * size)
                .Select(i => Locate((i % size - size / 2) * pixelSize + x, (i / size - size / 2) * pixelSize + y)),
        ];
}

/// <summary>A horizontal offset: how to interpolate to its length, and its direction.</summary>
internal readonly record struct Place(Stencil Radius, double Cos, double Sin);
