using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// A point-to-point travel time's sensitivity at one place: to the flow's three components, and to δc²/c².
/// </summary>
internal readonly record struct Sensitivity(double X, double Y, double Z, double C2)
{
    public double this[int quantity] =>
        quantity switch
        {
            0 => X,
            1 => Y,
            2 => Z,
            _ => C2,
        };
}

/// <summary>
/// Single scattering in one layer. A point force sends out ξ = (H(r) r̂, U(r)), and by reciprocity a receiver listens
/// with the same field. So δG(2, 1) is 2iωρ ξ₂·(u·∇)ξ₁ for a flow, and −ρc² div ξ₂ div ξ₁ for δc²/c². Summed over
/// frequency, each product is a table over the two distances, from which every geometry and angle is read. It is one
/// thread's scratch.
/// </summary>
internal sealed class Scattering(
    ModelSpectrum spectrum,
    RadialGrid grid,
    Scattering.Transforms transforms,
    bool flows,
    bool soundSpeed
)
{
    private readonly PaddedMatrix filtered = new(spectrum.K.Length, 2 * spectrum.Omega.Length),
        weighted = Field(spectrum, grid);

    // [frequency, r]. A suffix r or z is a derivative.
    private readonly PaddedMatrix u = Field(spectrum, grid),
        ur = Field(spectrum, grid),
        uz = Field(spectrum, grid),
        div = Field(spectrum, grid);
    private readonly PaddedMatrix h = Field(spectrum, grid),
        hr = Field(spectrum, grid),
        hz = Field(spectrum, grid),
        hOverR = Field(spectrum, grid);

    // [r₁, r₂]
    private readonly PaddedMatrix urU = Pairs(grid, flows),
        uzU = Pairs(grid, flows),
        hrH = Pairs(grid, flows),
        hzH = Pairs(grid, flows);
    private readonly PaddedMatrix hOverRH = Pairs(grid, flows),
        divDiv = Pairs(grid, soundSpeed);

    private double density,
        speed,
        exchange;

    /// <summary>Takes the filtered Green's function of a layer to real space.</summary>
    public void Load(GreenLayer layer, PaddedMatrix gain)
    {
        (density, speed) = (spectrum.Model.Density(layer.Height), spectrum.Model.Speed(layer.Height));
        if (flows)
        {
            u.SetProduct(Filter(layer.U, gain), grid.Hankel[0]);
            ur.SetProduct(filtered, transforms.VerticalSlope);
            uz.SetProduct(Filter(layer.USlope, gain), grid.Hankel[0]);
            h.SetProduct(Filter(layer.V, gain), transforms.Horizontal);
            hr.SetProduct(filtered, transforms.HorizontalSlope);
            hOverR.SetProduct(filtered, transforms.HorizontalOverRadius);
            hz.SetProduct(Filter(layer.VSlope, gain), transforms.Horizontal);
        }

        if (soundSpeed)
        {
            div.SetProduct(Filter(layer.Divergence, gain), grid.Hankel[0]);
        }
    }

    /// <summary>Sums over frequency with the weights of one travel time.</summary>
    public void Weigh(WavePacket packet, bool mean)
    {
        exchange = mean ? 1 : -1;

        // The two distances differ by the distance between the points at most.
        int band = grid.CountTo(packet.Distance) + 1;
        if (flows)
        {
            Complex[] coupling =
            [
                .. spectrum.Omega.Select(
                    (omega, n) => packet.Coupling(n, mean) * new Complex(0, 2e-6 * omega * density)
                ),
            ];
            urU.SetProduct(ur, Weighted(u, coupling), band);
            uzU.SetProduct(uz, weighted, band);
            hrH.SetProduct(hr, Weighted(h, coupling), band);
            hzH.SetProduct(hz, weighted, band);
            hOverRH.SetProduct(hOverR, weighted, band);
        }

        if (soundSpeed && mean)
        {
            divDiv.SetProduct(
                div,
                Weighted(
                    div,
                    [.. spectrum.Omega.Select((_, n) => -density * speed * speed * packet.Coupling(n, mean))]
                ),
                band
            );
        }
    }

    /// <summary>The kernel at a place, given its offsets from the first point and from the second.</summary>
    [MethodImpl(Simd.Hot)]
    public Sensitivity At(in Place first, in Place second)
    {
        // Sound speed changes both directions alike, so it cancels from a difference.
        double c2 = soundSpeed && exchange > 0 ? 2 * divDiv.At(first.Radius, second.Radius) : 0;
        if (!flows)
        {
            return new(0, 0, 0, c2);
        }

        Sensitivity there = Advection(first, second),
            back = Advection(second, first);
        return new(there.X + exchange * back.X, there.Y + exchange * back.Y, there.Z + exchange * back.Z, c2);
    }

    private static PaddedMatrix Field(ModelSpectrum spectrum, RadialGrid grid) =>
        new(2 * spectrum.Omega.Length, grid.Count);

    private static PaddedMatrix Pairs(RadialGrid grid, bool needed) => needed ? new(grid.Count, grid.Count) : new(0, 0);

    /// <summary>ξ₂·∇ξ₁, for a wave from <paramref name="source"/> to <paramref name="receiver"/>.</summary>
    [MethodImpl(Simd.Hot)]
    private Sensitivity Advection(in Place source, in Place receiver)
    {
        Stencil r1 = source.Radius,
            r2 = receiver.Radius;
        double cos = source.Cos * receiver.Cos + source.Sin * receiver.Sin,
            sin = source.Cos * receiver.Sin - source.Sin * receiver.Cos;
        double outward = urU.At(r1, r2) + cos * hrH.At(r1, r2),
            around = sin * hOverRH.At(r1, r2);
        return new(
            outward * source.Cos - around * source.Sin,
            outward * source.Sin + around * source.Cos,
            uzU.At(r1, r2) + cos * hzH.At(r1, r2),
            0
        );
    }

    [MethodImpl(Simd.Hot)]
    private PaddedMatrix Filter(PaddedMatrix green, PaddedMatrix gain)
    {
        for (int k = 0; k < green.Rows; k++)
        {
            for (int column = 0; column < green.Columns; column++)
            {
                filtered[k, column] = green[k, column] * gain[k, column / 2];
            }
        }

        return filtered;
    }

    /// <summary>The conjugate of c × field, so that a real product with another field is Re Σ c × both.</summary>
    [MethodImpl(Simd.Hot)]
    private PaddedMatrix Weighted(PaddedMatrix field, Complex[] coupling)
    {
        for (int n = 0; n < coupling.Length; n++)
        {
            for (int r = 0; r < field.Columns; r++)
            {
                Complex value = coupling[n] * new Complex(field[2 * n, r], field[2 * n + 1, r]);
                (weighted[2 * n, r], weighted[2 * n + 1, r]) = (value.Real, -value.Imaginary);
            }
        }

        return weighted;
    }

    /// <summary>
    /// Hankel transforms, [k, r], from U to ∂U/∂r and from V to H, ∂H/∂r and H/r. Threads share them.
    /// </summary>
    public sealed class Transforms(ModelSpectrum spectrum, RadialGrid grid)
    {
        public PaddedMatrix VerticalSlope { get; } = grid.Tabulate((k, r) => -spectrum.K[k] * grid.Hankel[1][k, r]);

        public PaddedMatrix Horizontal { get; } = grid.Tabulate((k, r) => -grid.Hankel[1][k, r]);

        public PaddedMatrix HorizontalSlope { get; } =
            grid.Tabulate((k, r) => -spectrum.K[k] * (grid.Hankel[0][k, r] - grid.Hankel[2][k, r]) / 2);

        public PaddedMatrix HorizontalOverRadius { get; } =
            grid.Tabulate((k, r) => -spectrum.K[k] * (grid.Hankel[0][k, r] + grid.Hankel[2][k, r]) / 2);
    }
}
