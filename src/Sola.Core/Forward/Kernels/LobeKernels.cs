namespace Sola.Forward;

/// <summary>
/// The radial profiles of the kernel for rings weighted by cos mψ, where ψ is the angle from the lobe's direction.
/// <see cref="Around"/> goes with sin mψ, and the others with cos mψ.
/// </summary>
internal sealed class LobeKernel(int count)
{
    public double[] Outward { get; } = new double[count];

    public double[] Around { get; } = new double[count];

    public double[] Upward { get; } = new double[count];

    public double[] SoundSpeed { get; } = new double[count];
}

/// <summary>One family's kernels in one layer, for each order of lobe that it needs.</summary>
internal sealed class LobeKernels(PolarBox polar, LobeKernel?[] byOrder)
{
    /// <summary>The plane of one quantity of <see cref="Sensitivity"/>, for rings with these lobes.</summary>
    public Painter Paint(IEnumerable<Lobe> lobes, int quantity) =>
        polar.Painter([.. lobes.SelectMany(lobe => Terms(byOrder[lobe.Order]!, Harmonic.Of(lobe), quantity))]);

    private static IEnumerable<PolarTerm> Terms(LobeKernel kernel, Harmonic lobe, int quantity)
    {
        if (quantity >= 2)
        {
            return [new(quantity == 2 ? kernel.Upward : kernel.SoundSpeed, lobe)];
        }

        // The x or y component of r̂ is cos(φ − axis), and that of φ̂ is −sin(φ − axis).
        Harmonic outward = new(1, quantity * Math.PI / 2, 1),
            around = outward.Sine with { Amplitude = -1 };
        return lobe.Times(outward)
            .Select(factor => new PolarTerm(kernel.Outward, factor))
            .Concat(
                lobe.Order == 0 ? [] : lobe.Sine.Times(around).Select(factor => new PolarTerm(kernel.Around, factor))
            );
    }
}
