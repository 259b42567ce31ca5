using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// Averages the point-to-point kernel over the second point's place on an annulus. By symmetry in angle it need do so
/// only for scatterers on the x axis, and over half the annulus.
/// </summary>
internal sealed class Annulus
{
    private readonly PolarBox polar;
    private readonly (double Sin, double Cos)[] angles;
    private readonly Place[] fromCentre,
        fromRing;

    public Annulus(ModelSpectrum spectrum, PolarBox polar, double radius, double reach)
    {
        this.polar = polar;
        RadialGrid grid = polar.Grid;

        // Round the annulus a wave has no harmonic much above kΔ, so this many points average it exactly.
        int count = (int)(0.55 * spectrum.HighestWavenumber * radius) + 8;
        angles = [.. Enumerable.Range(0, count).Select(i => double.SinCosPi((i + 0.5) / count))];
        fromCentre = [.. Enumerable.Range(0, grid.CountTo(reach)).Select(RadialGrid.OnAxis)];
        fromRing =
        [
            .. grid
                .Radii.Take(fromCentre.Length)
                .SelectMany(x => angles.Select(angle => grid.Locate(x - radius * angle.Cos, -radius * angle.Sin))),
        ];
    }

    /// <summary>The kernels of the ring weighted by 1 and by cos θ.</summary>
    [MethodImpl(Simd.Hot)]
    public LobeKernels Average(PointScattering scattering)
    {
        LobeKernel even = new(fromCentre.Length),
            dipole = new(fromCentre.Length);
        double share = 1.0 / angles.Length;
        for (int r = 0; r < fromCentre.Length; r++)
        {
            for (int i = 0; i < angles.Length; i++)
            {
                Sensitivity kernel = scattering.At(fromCentre[r], fromRing[r * angles.Length + i]);
                double cos = share * angles[i].Cos,
                    sin = share * angles[i].Sin;
                even.Outward[r] += share * kernel.X;
                even.Upward[r] += share * kernel.Z;
                even.SoundSpeed[r] += share * kernel.C2;
                dipole.Outward[r] += cos * kernel.X;
                dipole.Around[r] -= sin * kernel.Y;
                dipole.Upward[r] += cos * kernel.Z;
                dipole.SoundSpeed[r] += cos * kernel.C2;
            }
        }

        return new(polar, [even, dipole]);
    }
}
