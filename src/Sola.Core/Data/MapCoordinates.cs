using Sola.Forward;

namespace Sola.Data;

/// <summary>
/// Where a map lies: zero-based pixel <c>ReferenceX</c> is at <c>OriginX</c> Mm, and x and y rise with the index.
/// </summary>
internal sealed record MapCoordinates(
    double PixelSize,
    double ReferenceX,
    double ReferenceY,
    double OriginX = 0,
    double OriginY = 0
)
{
    /// <summary>
    /// Header cards (keyword, value as written) of the input's own coordinate system and of its observation.
    /// </summary>
    public IReadOnlyList<KeyValuePair<string, string>> Cards { get; init; } = [];

    /// <summary>What the cards say of place and time. It goes wherever the pixels go.</summary>
    public Observation Observation => ObservationCards.Read(Cards) with { Spectrum = Spectrum };

    private WaveSpectrum? Spectrum { get; init; }

    public MapCoordinates With(Observation observation) =>
        this with
        {
            Cards = ObservationCards.Write(observation, Cards),
            Spectrum = observation.Spectrum,
        };

    public static MapCoordinates Centred(double pixelSize, int width, int height) =>
        new(pixelSize, width / 2, height / 2);

    public double[] X(int width) => [.. Enumerable.Range(0, width).Select(i => OriginX + (i - ReferenceX) * PixelSize)];

    public double[] Y(int height) =>
        [.. Enumerable.Range(0, height).Select(i => OriginY + (i - ReferenceY) * PixelSize)];
}
