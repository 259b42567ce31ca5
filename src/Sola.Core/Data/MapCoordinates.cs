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
    /// Header cards (keyword, value as written) of the input's own coordinate system, passed on untouched.
    /// </summary>
    public IReadOnlyList<KeyValuePair<string, string>> Cards { get; init; } = [];

    public static MapCoordinates Centred(double pixelSize, int width, int height) =>
        new(pixelSize, width / 2, height / 2);

    public double[] X(int width) => [.. Enumerable.Range(0, width).Select(i => OriginX + (i - ReferenceX) * PixelSize)];

    public double[] Y(int height) =>
        [.. Enumerable.Range(0, height).Select(i => OriginY + (i - ReferenceY) * PixelSize)];
}
