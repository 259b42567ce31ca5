using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// The waves in one layer that an aperture sends out, or by reciprocity listens with. For a lobe cos mψ they are
/// ξ = (H cos mψ r̂ − Across sin mψ φ̂, U cos mψ). Each table is [frequency, r], with the real part at row 2n and the
/// imaginary part at 2n + 1. It is one thread's scratch.
/// </summary>
internal sealed class WaveField(ModelSpectrum spectrum, RadialGrid grid, bool flows, bool soundSpeed)
{
    private readonly PaddedMatrix filtered = new(grid.K.Length, 2 * spectrum.Omega.Length);
    private double height;

    public PaddedMatrix U { get; } = Table(spectrum, grid, flows);

    /// <summary>∂U/∂r</summary>
    public PaddedMatrix USlope { get; } = Table(spectrum, grid, flows);

    /// <summary>∂U/∂z</summary>
    public PaddedMatrix URise { get; } = Table(spectrum, grid, flows);

    public PaddedMatrix H { get; } = Table(spectrum, grid, flows);

    /// <summary>∂H/∂r</summary>
    public PaddedMatrix HSlope { get; } = Table(spectrum, grid, flows);

    /// <summary>∂H/∂z</summary>
    public PaddedMatrix HRise { get; } = Table(spectrum, grid, flows);

    /// <summary>For m = 0 nothing moves across the radius, and this holds H / r instead.</summary>
    public PaddedMatrix Across { get; } = Table(spectrum, grid, flows);

    public PaddedMatrix Divergence { get; } = Table(spectrum, grid, soundSpeed);

    /// <summary>
    /// Writes the conjugate of c × field, so that a real product with another field is Re Σ c × both. The result may be
    /// the field itself.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static PaddedMatrix Weigh(PaddedMatrix field, Complex[] coupling, PaddedMatrix result)
    {
        for (int n = 0; n < coupling.Length; n++)
        {
            for (int r = 0; r < field.Columns; r++)
            {
                Complex value = coupling[n] * new Complex(field[2 * n, r], field[2 * n + 1, r]);
                (result[2 * n, r], result[2 * n + 1, r]) = (value.Real, -value.Imaginary);
            }
        }

        return result;
    }

    /// <summary>Takes a layer's Green's function, times a gain [k, ω], to real space.</summary>
    public void Load(GreenLayer layer, PaddedMatrix gain, Transforms transforms)
    {
        height = layer.Height;
        if (flows)
        {
            U.SetProduct(Filter(layer.U, gain), transforms.Value);
            USlope.SetProduct(filtered, transforms.Slope);
            URise.SetProduct(Filter(layer.USlope, gain), transforms.Value);
            H.SetProduct(Filter(layer.V, gain), transforms.Outward);
            HSlope.SetProduct(filtered, transforms.OutwardSlope);
            Across.SetProduct(filtered, transforms.Across);
            HRise.SetProduct(Filter(layer.VSlope, gain), transforms.Outward);
        }

        if (soundSpeed)
        {
            Divergence.SetProduct(Filter(layer.Divergence, gain), transforms.Value);
        }
    }

    /// <summary>The factor on ξ₂·(u·∇)ξ₁ at each frequency, for u in m/s.</summary>
    public Complex[] FlowCoupling(Family family, double[]? weights = null)
    {
        double density = spectrum.Model.Density(height);
        return Couple(family, weights, omega => new Complex(0, 2e-6 * omega * density));
    }

    /// <summary>The factor on div ξ₂ div ξ₁ at each frequency.</summary>
    public Complex[] SoundCoupling(Family family, double[]? weights = null)
    {
        double stiffness = spectrum.Model.Density(height) * Math.Pow(spectrum.Model.Speed(height), 2);
        return Couple(family, weights, _ => -stiffness);
    }

    private static PaddedMatrix Table(ModelSpectrum spectrum, RadialGrid grid, bool needed) =>
        needed ? new(2 * spectrum.Omega.Length, grid.Count) : new(0, 0);

    private Complex[] Couple(Family family, double[]? weights, Func<double, Complex> factor) =>
        [.. spectrum.Omega.Select((omega, n) => family.Coupling(spectrum, n) * (weights?[n] ?? 1) * factor(omega))];

    [MethodImpl(Simd.Hot)]
    private PaddedMatrix Filter(PaddedMatrix green, PaddedMatrix gain)
    {
        Array.Clear(filtered.Values);
        for (int k = 0; k < Math.Min(filtered.Rows, gain.Rows); k++)
        {
            Span<double> factors = gain.Row(k),
                from = green.Row(k),
                to = filtered.Row(k);
            for (
                int n = factors.IndexOfAnyExcept(0.0), last = factors.LastIndexOfAnyExcept(0.0);
                n >= 0 && n <= last;
                n++
            )
            {
                (to[2 * n], to[2 * n + 1]) = (from[2 * n] * factors[n], from[2 * n + 1] * factors[n]);
            }
        }

        return filtered;
    }

    /// <summary>
    /// The Hankel transforms, [k, r], for lobes of order m. The horizontal motion is a gradient, so its transforms are
    /// derivatives of Jm. Threads share them.
    /// </summary>
    public sealed class Transforms(RadialGrid grid, int m)
    {
        public PaddedMatrix Value { get; } = grid.Hankel[m];

        public PaddedMatrix Slope { get; } = grid.Combine(1, (m - 1, 0.5), (m + 1, -0.5));

        public PaddedMatrix Outward { get; } = grid.Combine(0, (m - 1, 0.5), (m + 1, -0.5));

        public PaddedMatrix OutwardSlope { get; } = grid.Combine(1, (m - 2, 0.25), (m, -0.5), (m + 2, 0.25));

        public PaddedMatrix Across { get; } =
            m == 0 ? grid.Combine(1, (0, -0.5), (2, -0.5)) : grid.Combine(0, (m - 1, 0.5), (m + 1, 0.5));
    }
}
