using Sola.Data;
using Sola.Forward;
using Sola.Observed.TravelTimes;

namespace Sola.Observed;

/// <summary>The measurements that Sola takes when it is given none. docs/signal.md says how good they are.</summary>
public static class DefaultMeasurements
{
    private const string SoundSpeed = "c2";

    /// <summary>All but the last mean the same set, since flows are found together.</summary>
    internal static IReadOnlyList<string> Quantities { get; } = ["flows", "vx", "vy", "vz", "div", "curl", SoundSpeed];

    /// <summary>The whole set, for a field of any size.</summary>
    /// <param name="quantities">flows (the default), c2, or both. vx, vy, vz, div and curl stand for flows.</param>
    public static IReadOnlyList<Measurement> For(IReadOnlyList<string>? quantities = null) =>
        [.. Sets(quantities).SelectMany(set => set)];

    /// <summary>The set without what a cube cannot hold.</summary>
    /// <param name="cube">The waves.</param>
    /// <param name="quantities">flows (the default), c2, or both.</param>
    /// <param name="periodic">The cube has no edges.</param>
    public static IReadOnlyList<Measurement> For(
        DopplerCube cube,
        IReadOnlyList<string>? quantities = null,
        bool periodic = false
    )
    {
        // A map has the border of its widest measurement, so each must leave half of the field's side.
        int Needed(Measurement one) =>
            periodic ? 2 * (int)(one.Shape.Reach / cube.PixelSize) + 1 : 4 * FieldOfView.Margin(one, cube.PixelSize);

        // The narrowest stay in any case. If even they do not fit, measuring says so.
        return
        [
            .. from set in Sets(quantities)
            let room = Math.Max(Math.Min(cube.Width, cube.Height), set.Min(Needed))
            from one in set
            where Needed(one) <= room
            select one,
        ];
    }

    private static IEnumerable<Measurement[]> Sets(IReadOnlyList<string>? quantities) =>
        (quantities is null or [] ? [Quantities[0]] : quantities)
            .Select(IsSoundSpeed)
            .Distinct()
            .Order()
            .Select(isSoundSpeed => isSoundSpeed ? OfSoundSpeed() : OfFlows());

    private static bool IsSoundSpeed(string quantity) =>
        Quantities.Contains(quantity, StringComparer.OrdinalIgnoreCase)
            ? quantity.Equals(SoundSpeed, StringComparison.OrdinalIgnoreCase)
            : throw SolaException.Argument(
                "UnknownQuantity",
                $"There are no measurements for '{quantity}'. Give -Quantity some of: {string.Join(", ", Quantities)}."
            );

    /// <summary>
    /// Depth comes from the coupling of neighbouring ridges, which holography keeps and ridge filters throw away. The
    /// f mode adds a little at the top. Each further focus or annulus adds under 0.005 to any correlation.
    /// </summary>
    private static Measurement[] OfFlows()
    {
        string[] focused = ["holo-oi", "holo-ew", "holo-ns"];
        return
        [
            .. Foci(focused, [0], pupil: [4, 14]),
            .. Foci(focused, [1, 1.5, 2.5, 4, 6], pupil: []),
            .. new MeasurementChoice(["f"], [], [], ["oi", "ew", "ns"], [20], [0], [], []).Combinations(),
        ];
    }

    private static Measurement[] OfSoundSpeed() => Foci(["holo-mn"], [2, 3, 5, 6], pupil: []);

    private static Measurement[] Foci(string[] geometries, double[] depths, double[] pupil) =>
        new MeasurementChoice([], [], [], geometries, [], [0], depths, pupil).Combinations();
}
