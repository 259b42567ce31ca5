using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// Averages the point-to-point kernel over the second point's place on an annulus. By symmetry in angle it need do so
/// only for scatterers on the x axis, and over half the annulus.
/// </summary>
internal sealed class Annulus
{
    private readonly (double Sin, double Cos)[] angles;
    private readonly Place[] fromCentre,
        fromRing;

    public Annulus(ModelSpectrum spectrum, RadialGrid grid, double radius, double reach)
    {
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

    [MethodImpl(Simd.Hot)]
    public Profiles Average(Scattering scattering)
    {
        Profiles sum = new(fromCentre.Length);
        double share = 1.0 / angles.Length;
        for (int r = 0; r < fromCentre.Length; r++)
        {
            for (int i = 0; i < angles.Length; i++)
            {
                Sensitivity kernel = scattering.At(fromCentre[r], fromRing[r * angles.Length + i]);
                double cos = 2 * share * angles[i].Cos,
                    sin = 2 * share * angles[i].Sin;
                sum.Outward[r] += share * kernel.X;
                sum.Upward[r] += share * kernel.Z;
                sum.SoundSpeed[r] += share * kernel.C2;
                sum.DipoleOutward[r] += cos * kernel.X;
                sum.DipoleAround[r] += sin * kernel.Y;
                sum.DipoleUpward[r] += cos * kernel.Z;
            }
        }

        return sum;
    }

    /// <summary>Radial profiles of the plain average, and of the one weighted by 2 cos θ.</summary>
    public sealed class Profiles(int count)
    {
        public double[] Outward { get; } = new double[count];

        public double[] Upward { get; } = new double[count];

        public double[] SoundSpeed { get; } = new double[count];

        public double[] DipoleOutward { get; } = new double[count];

        public double[] DipoleAround { get; } = new double[count];

        public double[] DipoleUpward { get; } = new double[count];

        /// <summary>
        /// The plane of one quantity of <see cref="Sensitivity"/>. A dipole has a direction, in radians.
        /// </summary>
        public Painter? Paint(PolarBox box, int quantity, double? dipole)
        {
            // The x or y component of r̂ is cos(φ − axis), and that of φ̂ is −sin(φ − axis).
            double axis = quantity * Math.PI / 2;
            Harmonics radial = Harmonics.Wave(1, axis),
                one = new(1);
            if (dipole is not double direction)
            {
                return box.Painter(
                    quantity switch
                    {
                        2 => (Upward, one),
                        3 => (SoundSpeed, one),
                        _ => (Outward, radial),
                    }
                );
            }

            Harmonics along = Harmonics.Wave(1, direction),
                across = Harmonics.Wave(1, direction + Math.PI / 2);
            return quantity switch
            {
                2 => box.Painter((DipoleUpward, along)),
                3 => null,
                _ => box.Painter(
                    (DipoleOutward, along * radial),
                    (DipoleAround, across * Harmonics.Wave(1, axis + Math.PI / 2))
                ),
            };
        }
    }
}
