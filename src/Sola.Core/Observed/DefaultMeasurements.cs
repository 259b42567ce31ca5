using Sola.Data;
using Sola.Forward;
using Sola.Observed.TravelTimes;

namespace Sola.Observed;

/// <summary>
/// The measurements that Sola takes when it is given none. Depth comes from the coupling of neighbouring ridges, which
/// holography keeps and ridge filters throw away. A wide phase-speed filter brings out the weak, short waves that turn
/// near the focus. docs/signal.md says how the sets were found, and how good they are.
/// </summary>
public static class DefaultMeasurements
{
    private const string SoundSpeed = "c2";

    /// <summary>
    /// The least phase speed in km/s, and pupil's radius in Mm, for each Mm of the pixel. Under these, the kernels miss
    /// the response to a uniform flow, since the pixels cut off the waves that count.
    /// </summary>
    private const double SpeedPerPixel = 7.5,
        RadiusPerPixel = 4.5;

    private static readonly Set OfFlows = new(
        ["holo-oi", "holo-ew", "holo-ns"],
        [(1, 18, 8), (1.5, 14, 6), (2.5, 18, 8), (3, 16, 7), (5, 22, 16), (6, 32, 24)]
    );

    private static readonly Set OfSoundSpeed = new(["holo-mn"], [(2, 19, 14), (4, 24, 11), (5, 28, 13), (6, 32, 24)]);

    /// <summary>All but the last mean the same set, since flows are found together.</summary>
    private static readonly string[] Quantities = ["flows", "vx", "vy", "vz", "div", "curl", SoundSpeed];

    /// <summary>The whole set, for a field of any size and pixels like HMI's.</summary>
    /// <param name="quantities">flows (the default), c2, or both. vx, vy, vz, div and curl stand for flows.</param>
    public static IReadOnlyList<Measurement> For(IReadOnlyList<string>? quantities = null) =>
        [.. Sets(quantities).SelectMany(set => set.For(pixelSize: 0))];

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
            let resolved = set.For(cube.PixelSize)
            let room = Math.Max(Math.Min(cube.Width, cube.Height), resolved.Min(Needed))
            from one in resolved
            where Needed(one) <= room
            select one,
        ];
    }

    private static IEnumerable<Set> Sets(IReadOnlyList<string>? quantities) =>
        (quantities is null or [] ? [Quantities[0]] : quantities)
            .Select(IsSoundSpeed)
            .Distinct()
            .Order()
            .Select(isSoundSpeed => isSoundSpeed ? OfSoundSpeed : OfFlows);

    private static bool IsSoundSpeed(string quantity) =>
        Quantities.Contains(quantity, StringComparer.OrdinalIgnoreCase)
            ? quantity.Equals(SoundSpeed, StringComparison.OrdinalIgnoreCase)
            : throw SolaException.Argument(
                "UnknownQuantity",
                $"There are no measurements for '{quantity}'. Give -Quantity some of: {string.Join(", ", Quantities)}."
            );

    /// <param name="Foci">Depths in Mm, the deepest last, each with its filter's centre and width in km/s.</param>
    private sealed record Set(string[] Geometries, (double Depth, double Speed, double Fwhm)[] Foci)
    {
        public Measurement[] For(double pixelSize) =>
            [
                .. from focus in Foci
                let pupil = FocusedRays.Pupil(focus.Depth)
                where pupil.Outer >= RadiusPerPixel * pixelSize || focus == Foci[^1]
                let filter = focus.Speed >= SpeedPerPixel * pixelSize
                    ? PhaseSpeedFilter.Of(focus.Speed, focus.Fwhm)
                    : WaveFilter.Named("waves")
                from geometry in Geometries
                select new Measurement(
                    filter,
                    GeometryKind.Named(geometry).Sized(new(FocusDepth: focus.Depth, Pupil: pupil))
                ),
            ];
    }
}
