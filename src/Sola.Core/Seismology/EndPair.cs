using System.Numerics;

namespace Sola.Forward;

/// <summary>
/// One term of a travel time. With a and b the wave field as the two ends average it, a mean is 2 Σ dω Re(a* b) and a
/// difference is −2 Σ dω Im(a* b), summed over the terms. The second end holds the travel time's weight.
/// </summary>
/// <remarks>
/// Reversing time conjugates the field. So once both ends are split into real and imaginary parts, the real part of a
/// product is common to τ+ and τ−, and the imaginary part is opposite.
/// </remarks>
internal sealed record EndPair(RingSum First, RingSum Second)
{
    /// <summary>One term, or two where the first end has delays.</summary>
    public static EndPair[] Of(
        RingBessels first,
        RingBessels second,
        TravelTimeWeight weight,
        bool mean,
        double[] omega,
        double factor = 1
    )
    {
        Complex[] w = Array.ConvertAll(omega, value => factor * weight.At(value));
        EndPair inPhase = new(
            first.Sum(omega, null, a => a.Real),
            second.Sum(omega, w, b => mean ? b.Real : 2 * b.Imaginary)
        );
        return first.Rings.All(ring => ring.Delay == 0)
            ? [inPhase]
            :
            [
                inPhase,
                new(
                    first.Sum(omega, null, a => a.Imaginary),
                    second.Sum(omega, w, b => mean ? b.Imaginary : -2 * b.Real)
                ),
            ];
    }
}
