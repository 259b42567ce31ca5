using System.Numerics;

namespace Sola.Forward;

/// <summary>
/// The measurements, by index, that are means (or that are differences) of one packet's travel times.
/// </summary>
/// <param name="Packet">The waves.</param>
/// <param name="IsMean">They are means.</param>
/// <param name="IsThin">Each is a pair of points, or a pixel and a thin ring with a dipole at most.</param>
/// <param name="Members">The indices.</param>
internal sealed record Family(WavePacket Packet, bool IsMean, bool IsThin, int[] Members)
{
    /// <summary>How far either end's rings reach from their centre, in Mm.</summary>
    public double Outer => Math.Max(Packet.Path.From.Outer, Packet.Path.To.Outer);

    /// <summary>
    /// The c in τ = Re Σ c (δG(2, 1) ± δG(1, 2)), with plus for a mean and the weight in the second end. It follows
    /// from δC = E Im δG.
    /// </summary>
    public Complex Coupling(ModelSpectrum spectrum, int n) =>
        spectrum.FrequencyStep * spectrum.Envelope[n] * (IsMean ? -Complex.ImaginaryOne : 1);
}
