using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// What a target asks for, as a vector over the kernels' quantities: one of those, or a derivative of vx and vy, which
/// depends on the wave vector.
/// </summary>
/// <param name="Place">
/// Its index among the kernels' quantities. In an averaging kernel, div takes the place of vx and curl that of vy.
/// </param>
/// <param name="Flow">For a derivative, the places of vx and vy.</param>
internal sealed record SoughtQuantity(string Name, string Unit, int Place, (int X, int Y)? Flow = null)
{
    public const string Divergence = "div",
        Vorticity = "curl";

    private const double MetresPerMm = 1e6;

    public bool IsCurl => Place == Flow?.Y;

    /// <summary>That of a derivative. The kernels know those of their own quantities.</summary>
    public Parity? Parity =>
        Flow is null ? null
        : IsCurl ? Numerics.Parity.OddInX | Numerics.Parity.OddInY
        : Numerics.Parity.Even;

    /// <summary>The kernels' quantities in their order, and then any derivatives that they allow.</summary>
    public static SoughtQuantity[] All(KernelSet kernels)
    {
        List<PhysicalQuantity> own = [.. kernels.PhysicalQuantities];
        int Place(string name) => own.FindIndex(quantity => quantity.Is(name) && quantity.Unit == "m/s");
        SoughtQuantity[] derived =
            (Place("vx"), Place("vy")) is (>= 0, >= 0) flow && kernels.Box.Area > 1
                ? [new(Divergence, "1/s", flow.Item1, flow), new(Vorticity, "1/s", flow.Item2, flow)]
                : [];
        return
        [
            .. own.Select((quantity, place) => new SoughtQuantity(quantity.Name, quantity.Unit, place)),
            .. derived,
        ];
    }

    /// <summary>Its index in <see cref="All"/>, ignoring case. Null stands for the kernels' only quantity.</summary>
    public static int IndexOf(string? name, KernelSet kernels)
    {
        bool Is(string other) => other.Equals(name, StringComparison.OrdinalIgnoreCase);
        int index = Array.FindIndex(All(kernels), quantity => Is(quantity.Name));
        return index >= 0 ? index
            : !Is(Divergence) && !Is(Vorticity) ? kernels.IndexOfQuantity(name)
            : throw SolaException.Argument(
                "UnknownQuantity",
                $"{name} needs kernels of vx and vy in m/s, in a box wider than one pixel, but {kernels.Label} have "
                    + $"{string.Join(", ", kernels.Quantities)} in a box of {kernels.Box}. Give such kernels."
            );
    }

    public static SoughtQuantity Find(string? name, KernelSet kernels) => All(kernels)[IndexOf(name, kernels)];

    /// <summary>Whether one of the kernels' quantities is a part of it, and so no cross-talk.</summary>
    public bool Holds(int place) => Flow is var (x, y) ? place == x || place == y : place == Place;

    /// <summary>
    /// A derivative's factors on vx and vy. In a complex system the target's transform is −i times these. A real one
    /// has the phases of the target and of the flow taken out, which leaves only a sign.
    /// </summary>
    public (double X, double Y) Factors(GridWave wave, bool real)
    {
        (double kx, double ky) = (wave.Slope.X / MetresPerMm, wave.Slope.Y / MetresPerMm);
        return !IsCurl ? (kx, ky)
            : real ? (ky, -kx)
            : (-ky, kx);
    }
}
