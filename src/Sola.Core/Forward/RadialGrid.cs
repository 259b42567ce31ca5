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

    private readonly ModelSpectrum spectrum;

    public RadialGrid(ModelSpectrum spectrum, double reach, RunContext context)
    {
        this.spectrum = spectrum;
        Step = 0.6 / spectrum.HighestWavenumber;
        Radii = [.. Enumerable.Range(-Zero, (int)(reach / Step) + Taps + 1).Select(i => i * Step)];
        Hankel = [new(spectrum.K.Length, Count), new(spectrum.K.Length, Count), new(spectrum.K.Length, Count)];
        context.ForEach("Tabulating Bessel functions", spectrum.K.Length, k =>
        {
            for (int r = 0; r < Count; r++)
            {
                double x = spectrum.K[k] * Radii[r],
                    j0 = ModelSpectrum.Bessel(0, x),
                    j1 = ModelSpectrum.Bessel(1, x),
                    weight = spectrum.Measure(k);
                (Hankel[0][k, r], Hankel[1][k, r], Hankel[2][k, r]) = (
                    weight * j0,
                    weight * j1,
                    x == 0 ? 0 : weight * (2 * j1 / x - j0)
                );
            }
        });
    }

    public double Step { get; }

    public double[] Radii { get; }

    public int Count => Radii.Length;

    /// <summary>J_m(kr) k dk / 2π, [k, r], for m = 0, 1 and 2.</summary>
    public PaddedMatrix[] Hankel { get; }

    /// <summary>How many samples it takes to interpolate out to a radius.</summary>
    public int CountTo(double radius) => (int)(radius / Step) + Taps;

    /// <summary>A table over the indices of wavenumber and radius.</summary>
    public PaddedMatrix Tabulate(Func<int, int, double> value)
    {
        PaddedMatrix table = new(spectrum.K.Length, Count);
        for (int k = 0; k < table.Rows; k++)
        {
            for (int r = 0; r < Count; r++)
            {
                table[k, r] = value(k, r);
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
