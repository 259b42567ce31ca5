using Sola.Data;

namespace Sola.Inversion;

/// <summary>
/// Multichannel SOLA, where each wave vector has a small system of its own (Jackiewicz et al. 2012). It is the problem
/// as the engine poses it.
/// </summary>
internal sealed class FourierMethod : Method
{
    public override InversionMethod Id => InversionMethod.Fourier;

    public override bool SkipsWaveVectors => true;

    public override bool UsesSymmetry => true;

    public override bool CanBeSharded => true;

    public override string Caption(InversionSettings settings, IReadOnlyList<InversionSettings> shown) =>
        shown.Any(other => other.Shifts is not null) ? "Fourier" : "SOLA";
}
