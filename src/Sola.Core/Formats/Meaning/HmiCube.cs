using System.Globalization;
using Sola.Formats.Fits;

namespace Sola.Formats.Meaning;

/// <summary>The travel-time cubes of HMI's pipeline: [annulus, geometry, y, x], in minutes.</summary>
internal static class HmiCube
{
    private const double MegametresPerDegree = 696 * Math.PI / 180;

    /// <summary>A phase speed of ν/ℓ = 1 µHz, in km/s.</summary>
    private const double SpeedUnit = 2 * Math.PI * 0.696;

    private const double FwhmPerSigma = 2.35482;

    /// <summary>Mean, outgoing − ingoing, west − east and north − south: the same signs as Sola's.</summary>
    private static readonly string[] Geometries = ["mn", "oi", "ew", "ns"];

    /// <summary>The cube as named maps with their unit and pixel, or null for any other array.</summary>
    public static StoredArray? Recognise(StoredArray array, ReadOptions options, RunContext context)
    {
        Header cards = array.Header;
        bool labelled = cards.Has("ANNMIN01");
        if (
            array.Shape is not [int annuli and <= 99, 4, int height, int width]
            || !array.IsImage
            || options.AxisOrder?.Count == 4
            || cards.Has("SOLATYPE")
            || !(labelled || (annuli, height, width) == (11, 256, 256))
        )
        {
            return null;
        }

        if (!labelled)
        {
            context.Warn(
                $"{array.Owner} has the shape of an HMI travel-time cube but not its keywords. "
                    + $"It is read as one: mn, oi, ew and ns for each annulus, in minutes and 0.12 degree pixels "
                    + $"unless the header, -Unit or -PixelSize say otherwise."
            );
        }

        Header header = new Header()
            .Add(
                Enumerable
                    .Range(0, 4 * annuli)
                    .Select(i => new Card(
                        Header.Indexed("MEAS", i + 1),
                        Name(cards, i / 4 + 1, Geometries[i % 4]),
                        true
                    ))
            )
            .Add(cards.Cards.Where(card => cards.Stated(card.Keyword) is not null))
            .Add("BUNIT", "min");
        foreach (int axis in (int[])[1, 2])
        {
            header
                .Add(Header.Indexed("CDELT", axis), width == 256 ? 0.12 : null)
                .Add(Header.Indexed("CUNIT", axis), "deg");
        }

        return array with
        {
            Shape = [4 * annuli, height, width],
            Header = header,
        };
    }

    /// <summary>
    /// The name that New-SolaMeasurement gives the same filter and distance, or ann01_oi where the cards do not give
    /// them.
    /// </summary>
    private static string Name(Header cards, int annulus, string geometry)
    {
        double Card(string stem) => cards.Number(InvariantText.Of($"{stem}{annulus:D2}")) ?? double.NaN;
        string Rounded(double value) => value.ToString("G3", CultureInfo.InvariantCulture);
        (double degrees, double speed, double width) = (
            (Card("ANNMIN") + Card("ANNMAX")) / 2,
            Card("PHSVEL"),
            Card("FLTWID")
        );

        // Solar rays tie speed to distance. Outside this range the cards are in other units than µHz and degrees.
        if (!(speed / degrees is > 2 and < 8 && speed is > 1 and < 200 && width is > 0.01 and < 100))
        {
            return InvariantText.Of($"ann{annulus:D2}_{geometry}");
        }

        // The pipeline's Gaussian has σ² = FltWid / 2.35482.
        double fwhm = FwhmPerSigma * Math.Sqrt(width / FwhmPerSigma);
        return $"v{Rounded(speed * SpeedUnit)}w{Rounded(fwhm * SpeedUnit)}_{geometry}_{Rounded(degrees * MegametresPerDegree)}";
    }
}
