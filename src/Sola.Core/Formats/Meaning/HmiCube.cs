using Sola.Data;
using Sola.Formats.Fits;
using Sola.Forward;

namespace Sola.Formats.Meaning;

/// <summary>The travel-time cubes of HMI's pipeline: [annulus, geometry, y, x], in minutes.</summary>
internal static class HmiCube
{
    private const double MegametresPerDegree = 696 * Math.PI / 180;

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

        MeasurementNames measurements = Measurements(cards, annuli);

        // A map whose cards make no sense must not pass for the pipeline's usual one.
        string Name(int i) =>
            measurements.Definitions[i]?.StandardName
            ?? InvariantText.Of($"ann{i / 4 + 1:D2}_{HmiAnnulus.Geometries[i % 4]}");
        Header header = new Header()
            .Add(Enumerable.Range(0, 4 * annuli).Select(i => new Card(Header.Indexed("MEAS", i + 1), Name(i), true)))
            .Add(cards.Cards.Where(card => cards.Stated(card.Keyword) is not null))
            .Add("BUNIT", "min")
            .Add("DURATION", 3600 * UsualHours)
            .WithProvenance(measurements);
        foreach (int axis in (int[])[1, 2])
        {
            header
                .Add(
                    Header.Indexed("CDELT", axis),
                    width == 256 && cards.Stated("MAPSCALE") is null ? PixelDegrees : null
                )
                .Add(Header.Indexed("CUNIT", axis), "deg");
        }

        return array with
        {
            Shape = [4 * annuli, height, width],
            Header = header,
        };
    }

    /// <summary>An annulus as the cards give it, with the pipeline's usual number for a card that is missing.</summary>
    private static HmiAnnulus OnCards(Header cards, HmiAnnulus usual)
    {
        double? Card(string stem) => cards.Number(InvariantText.Of($"{stem}{usual.Number:D2}"));
        return new(
            usual.Number,
            Card("ANNMIN") ?? usual.Inner,
            Card("ANNMAX") ?? usual.Outer,
            Card("PHSVEL") ?? usual.Speed,
            Card("FLTWID") ?? usual.Width
        );
    }

    /// <summary>What the maps measure. The pipeline has a window for its first eleven annuli only.</summary>
    private static MeasurementNames Measurements(Header cards, int annuli)
    {
        Measurement?[] measurements =
        [
            .. from number in Enumerable.Range(1, annuli)
            let annulus = number <= HmiAnnulus.Count ? OnCards(cards, HmiAnnulus.Standard(number)) : null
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
}
