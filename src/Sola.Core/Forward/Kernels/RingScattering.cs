using System.Numerics;

namespace Sola.Forward;

/// <summary>
/// Single scattering between two apertures about one centre, however many rings and lobes they have. Each aperture goes
/// into the Hankel transform of its Green's function, and the kernel is the product of the two fields at each radius:
/// the physics of <see cref="PointScattering"/>, with the sums in another order.
/// </summary>
internal sealed class RingScattering
{
    private readonly ModelSpectrum spectrum;
    private readonly Family family;
    private readonly PolarBox polar;
    private readonly bool flows,
        soundSpeed;
    private readonly int[] orders;
    private readonly Dictionary<int, WaveField.Transforms> transforms;
    private readonly (PaddedMatrix First, PaddedMatrix[] Second)[] terms;

    public RingScattering(ForwardSetup setup, Family family, bool flows)
    {
        (spectrum, this.family, this.flows, soundSpeed) = (setup.Spectrum, family, flows, family.IsMean);

        // The box of a difference is judged by its dipole.
        orders =
        [
            .. family
                .Members.SelectMany(index => setup.Measurements[index].Shape.Second.Lobes)
                .Select(lobe => lobe.Order)
                .Union([family.IsMean ? 0 : 1]),
        ];
        polar = setup.PolarFor(orders.Max() + 2, family);
        transforms = orders
            .Union([0])
            .ToDictionary(order => order, order => new WaveField.Transforms(polar.Grid, order));
        WavePacket packet = family.Packet;
        terms = Array.ConvertAll(packet.Terms(family.IsMean), term =>
            (packet.Tabulate(term.First, 0), Array.ConvertAll(orders, order => packet.Tabulate(term.Second, order)))
        );
    }

    /// <summary>One thread's scratch.</summary>
    public (WaveField First, WaveField Second) NewFields() =>
        (new(spectrum, polar.Grid, flows, soundSpeed), new(spectrum, polar.Grid, flows, soundSpeed));

    public LobeKernels Scatter(GreenLayer layer, WaveField first, WaveField second)
    {
        var kernels = new LobeKernel?[orders.Max() + 1];
        foreach ((PaddedMatrix firstGain, PaddedMatrix[] secondGains) in terms)
        {
            first.Load(layer, firstGain, transforms[0]);
            Couple(first);
            foreach ((int order, PaddedMatrix gain) in orders.Zip(secondGains))
            {
                second.Load(layer, gain, transforms[order]);
                LobeKernel kernel = kernels[order] ??= new(polar.Grid.Count);
                if (flows)
                {
                    AddFlow(first, second, order, kernel);
                }

                if (soundSpeed)
                {
                    first.Divergence.AddColumnProducts(second.Divergence, 2, kernel.SoundSpeed);
                }
            }
        }

        return new(polar, kernels);
    }

    private void Couple(WaveField field)
    {
        if (flows)
        {
            Complex[] coupling = field.FlowCoupling(family);
            foreach (
                PaddedMatrix table in (PaddedMatrix[])
                    [field.U, field.USlope, field.URise, field.H, field.HSlope, field.HRise, field.Across]
            )
            {
                WaveField.Weigh(table, coupling, table);
            }
        }

        if (soundSpeed)
        {
            WaveField.Weigh(field.Divergence, field.SoundCoupling(family), field.Divergence);
        }
    }

    /// <summary>ξ₂·∇ξ₁ ± ξ₁·∇ξ₂, where ξ₁ is the same in every direction and ξ₂ has lobes of order m.</summary>
    private void AddFlow(WaveField one, WaveField two, int m, LobeKernel kernel)
    {
        double back = family.IsMean ? 1 : -1;
        two.U.AddColumnProducts(one.USlope, 1, kernel.Outward);
        two.H.AddColumnProducts(one.HSlope, 1, kernel.Outward);
        one.U.AddColumnProducts(two.USlope, back, kernel.Outward);
        one.H.AddColumnProducts(two.HSlope, back, kernel.Outward);
        two.U.AddColumnProducts(one.URise, 1, kernel.Upward);
        two.H.AddColumnProducts(one.HRise, 1, kernel.Upward);
        one.U.AddColumnProducts(two.URise, back, kernel.Upward);
        one.H.AddColumnProducts(two.HRise, back, kernel.Upward);
        if (m == 0)
        {
            return;
        }

        double[] radii = polar.Grid.Radii,
            vertical = new double[radii.Length],
            slope = new double[radii.Length];
        one.Across.AddColumnProducts(two.Across, back - 1, kernel.Around);
        one.Across.AddColumnProducts(two.H, -back * m, kernel.Around);
        one.U.AddColumnProducts(two.U, -back * m, vertical);
        one.U.AddColumnProducts(two.USlope, -back * m, slope);
        for (int r = 0; r < radii.Length; r++)
        {
            kernel.Around[r] += radii[r] == 0 ? slope[r] : vertical[r] / radii[r];
        }
    }
}
