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
internal sealed class PointScattering(
    ModelSpectrum spectrum,
    RadialGrid grid,
    WaveField.Transforms transforms,
    bool flows,
    bool soundSpeed
)
{
    private readonly WaveField field = new(spectrum, grid, flows, soundSpeed);
    private readonly PaddedMatrix weighted = new(2 * spectrum.Omega.Length, grid.Count);

    // [r₁, r₂]
    private readonly PaddedMatrix urU = Pairs(grid, flows),
        uzU = Pairs(grid, flows),
        hrH = Pairs(grid, flows),
        hzH = Pairs(grid, flows);
    private readonly PaddedMatrix hOverRH = Pairs(grid, flows),
        divDiv = Pairs(grid, soundSpeed);

    private double exchange;

    /// <summary>Takes the filtered Green's function of a layer to real space.</summary>
    public void Load(GreenLayer layer, PaddedMatrix gain) => field.Load(layer, gain, transforms);

    /// <summary>Sums over frequency with the weights of one travel time.</summary>
    public void Weigh(Family family, double[] weights)
    {
        exchange = family.IsMean ? 1 : -1;

        // The two distances differ by the distance between the points at most.
        int band = grid.CountTo(family.Packet.Path.Distance) + 1;
        if (flows)
        {
            Complex[] coupling = field.FlowCoupling(family, weights);
            urU.SetProduct(field.USlope, WaveField.Weigh(field.U, coupling, weighted), band);
            uzU.SetProduct(field.URise, weighted, band);
            hrH.SetProduct(field.HSlope, WaveField.Weigh(field.H, coupling, weighted), band);
            hzH.SetProduct(field.HRise, weighted, band);
            hOverRH.SetProduct(field.Across, weighted, band);
        }

        if (soundSpeed && family.IsMean)
        {
            WaveField.Weigh(field.Divergence, field.SoundCoupling(family, weights), weighted);
            divDiv.SetProduct(field.Divergence, weighted, band);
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
}
