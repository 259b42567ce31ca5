namespace Sola.Data;

/// <summary>
/// A square grid in longitude and latitude that holds some tiles, and the tile that each pixel shows.
/// </summary>
internal sealed class TileGrid
{
    private const int MostPixels = 1 << 20;

    private readonly double step,
        east,
        south;

    /// <param name="places">Two or more, each as <see cref="Rounded"/> gives it.</param>
    public TileGrid(IReadOnlyList<TilePlace> places)
    {
        // The map starts west of the widest gap in longitude, so that it may cross 360°.
        double[] longitudes = [.. places.Select(place => place.Longitude).Distinct().Order()];
        east = longitudes.Zip([longitudes[^1] - 360, .. longitudes]).MaxBy(pair => pair.First - pair.Second).First;
        south = places.Min(place => place.Latitude);
        step = places
            .GroupBy(place => place.Latitude, Westward)
            .SelectMany(Gaps)
            .Concat(Gaps(places.Select(place => place.Latitude).Distinct()))
            .Min();
        step = Math.Round(step, 2);
        Width = Steps(places.Max(Westward)) + 1;
        Height = Steps(places.Max(place => place.Latitude) - south) + 1;
        if ((long)Width * Height > MostPixels)
        {
            throw SolaException.Limit(
                "TilesOffGrid",
                $"Some tiles are only {step} degrees apart in latitude or longitude, so a map of them all would have "
                    + $"{Width} x {Height} pixels. Join tiles of one size, on one grid."
            );
        }
    }

    public int Width { get; }

    public int Height { get; }

    public CarringtonGrid Pixels => new(east, south, step, Width, Height);

    /// <summary>With the longitude from 0 to under 360, and equal for places that differ only by rounding.</summary>
    public static TilePlace Rounded(TilePlace place) =>
        new(Math.Round(Math.Round(place.Longitude % 360 + 360, 2) % 360, 2), Math.Round(place.Latitude, 2) + 0.0);

    /// <summary>
    /// For each pixel, the nearest of some tiles, or −1 where none is within half a step on the Sun. Toward the poles
    /// that spans several pixels, as JSOC's spacing in longitude does.
    /// </summary>
    public int[] Cover(IReadOnlyList<TilePlace> places)
    {
        int[] nearest = [.. Enumerable.Repeat(-1, Width * Height)];
        var distances = new double[nearest.Length];
        foreach ((int tile, TilePlace place) in places.Index())
        {
            double centre = Westward(place) / step,
                shrink = Math.Cos(double.DegreesToRadians(place.Latitude));
            int row = Steps(place.Latitude - south) * Width;
            for (int x = 0; x < Width; x++)
            {
                double distance = Math.Abs(x - centre) * shrink;
                if (distance <= 0.5 + 1e-9 && (nearest[row + x] < 0 || distance < distances[row + x]))
                {
                    (nearest[row + x], distances[row + x]) = (tile, distance);
                }
            }
        }

        return nearest;
    }

    private static IEnumerable<double> Gaps(IEnumerable<double> positions) =>
        positions.Order().Zip(positions.Order().Skip(1), (low, high) => high - low);

    private int Steps(double degrees) => (int)Math.Round(degrees / step, MidpointRounding.AwayFromZero);

    private double Westward(TilePlace place) => (place.Longitude - east + 360) % 360;
}
