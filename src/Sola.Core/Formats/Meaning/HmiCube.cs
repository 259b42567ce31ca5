using Sola.Data;
using Sola.Formats.Fits;
using Sola.Forward;

namespace Sola.Formats.Meaning;

/// <summary>The travel-time cubes of HMI's pipeline: [annulus, geometry, y, x], in minutes.</summary>
internal static class HmiCube
{
    private const double MegametresPerDegree = 696 * Math.PI / 180;

    /// <summary>A phase speed of ν/ℓ = 1 µHz, in km/s.</summary>
    private const double SpeedUnit = 2 * Math.PI * 0.696;

    private const double FwhmPerSigma = 2.35482;

    /// <summary>The pipeline's maps have pixels of 0.12°, and are made from 640 frames of 45 s.</summary>
    private const double PixelDegrees = 0.12,
        UsualHours = 8;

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
                        Name(OnCards(cards, i / 4 + 1), HmiAnnulus.Geometries[i % 4]),
                        true
                    ))
            )
            .Add(cards.Cards.Where(card => cards.Stated(card.Keyword) is not null))
            .Add("BUNIT", "min")
            .WithProvenance(Measurements(cards, annuli));
        foreach (int axis in (int[])[1, 2])
        {
            header
                .Add(Header.Indexed("CDELT", axis), width == 256 ? PixelDegrees : null)
                .Add(Header.Indexed("CUNIT", axis), "deg");
        }

        return array with
        {
            Shape = [4 * annuli, height, width],
            Header = header,
        };
    }

    /// <summary>An annulus as the cards give it, with NaN for a card that is missing.</summary>
    private static HmiAnnulus OnCards(Header cards, int number, HmiAnnulus? fallback = null)
    {
        double Card(string stem, double? usual) =>
            cards.Number(InvariantText.Of($"{stem}{number:D2}")) ?? usual ?? double.NaN;
        return new(
            number,
            Card("ANNMIN", fallback?.Inner),
            Card("ANNMAX", fallback?.Outer),
            Card("PHSVEL", fallback?.Speed),
            Card("FLTWID", fallback?.Width)
        );
    }

    /// <summary>What the maps measure. The pipeline has a window for its first eleven annuli only.</summary>
    private static MeasurementNames Measurements(Header cards, int annuli)
    {
        Measurement?[] measurements =
        [
            .. from number in Enumerable.Range(1, annuli)
            let annulus = number <= HmiAnnulus.Count ? OnCards(cards, number, HmiAnnulus.Standard(number)) : null
            from geometry in HmiAnnulus.Geometries
            select annulus?.IsPlausible == true ? Measurement.Hmi(annulus, geometry) : null,
        ];
        double hours = cards.Number("DURATION") / 3600 is double stated and >= 1 and <= 1000 ? stated : UsualHours;
        WaveSettings waves = CarriedWaves.Suiting(
            measurements.OfType<Measurement>(),
            WaveSpectrum.Hmi,
            PixelDegrees * MegametresPerDegree
        );
        return MeasurementNames
            .Unnamed(measurements.Length)
            .With(
                [.. measurements.Select(one => one is null ? null : MeasurementText.Encode(one))],
                new(
                    new CarriedWaves(waves),
                    hours * (cards.Number("COVERAGE") is double share and > 0 and < 1 ? share : 1)
                )
            );
    }

    /// <summary>
    /// The name of a thin ring with the same phase speed and distance, which scripts rely on; or ann01_oi where the
    /// cards do not give them. A map also answers to the standard name of its definition, like hmi01_oi.
    /// </summary>
    private static string Name(HmiAnnulus annulus, string geometry)
    {
        if (!annulus.IsPlausible)
        {
            return InvariantText.Of($"ann{annulus.Number:D2}_{geometry}");
        }

        // The pipeline's Gaussian has σ² = FltWid / 2.35482.
        double fwhm = FwhmPerSigma * Math.Sqrt(annulus.Width / FwhmPerSigma),
            distance = (annulus.Inner + annulus.Outer) / 2 * MegametresPerDegree;
        return InvariantText.Of($"v{annulus.Speed * SpeedUnit:G3}w{fwhm * SpeedUnit:G3}_{geometry}_{distance:G3}");
    }
}
