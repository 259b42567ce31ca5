namespace Sola.Forward;

/// <summary>
/// The radial profiles of one family's kernels in one layer. Rings weighted by cos mψ, where ψ is the angle from the
/// lobe's direction, have four: <see cref="Around"/> goes with sin mψ, and the others with cos mψ.
/// </summary>
internal static class LobeKernels
{
    public const int Outward = 0,
        Around = 1,
        Upward = 2,
        SoundSpeed = 3,
        Count = 4;

    /// <summary>The plane of one of <see cref="BornKernels.Quantities"/>, from profiles [order, kind].</summary>
    public static PolarRecipe Recipe(IReadOnlyList<Lobe> lobes, int quantity)
    {
        // The x or y component of r̂ is cos(φ − axis), and that of φ̂ is −sin(φ − axis).
        Harmonic outward = new(1, quantity * Math.PI / 2, 1),
            around = outward.Sine with { Amplitude = -1 };
        PolarRecipe recipe = new();
        for (int i = 0; i < lobes.Count; i++)
        {
            Harmonic lobe = Harmonic.Of(lobes[i]);
            if (quantity >= Upward)
            {
                recipe.Add(Count * lobe.Order + quantity, lobe);
                continue;
            }

            recipe.Add(Count * lobe.Order + Outward, lobe.Times(outward));
            recipe.Add(Count * lobe.Order + Around, lobe.Order == 0 ? [] : lobe.Sine.Times(around));
        }

        return recipe;
    }
}
