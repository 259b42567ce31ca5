using System.Numerics;
using Sola.Data;

namespace Sola.Observed;

/// <summary>Transforms the middle of maps of one size, faded toward its edges and its missing pixels.</summary>
internal sealed class MapTaper(FourierGrid grid, TravelTimeMaps like)
{
    /// <summary>In Mm. Without it, strong large scales would leak into the small ones at edges and holes.</summary>
    private const double Blur = 5;

    /// <summary>In pixels. It gives a level of noise to 1 %, so more is not worth its time.</summary>
    private const int LargestSide = 384;

    private readonly Box box = Middle(like);
    private double[] present = [],
        taper = [];

    public static FourierGrid GridFor(TravelTimeMaps maps) =>
        FourierGrid.Round(Middle(maps), (int)Math.Min(64, 3 * Blur / maps.PixelSize + 1), maps.PixelSize);

    /// <summary>Of a plane less its mean, with the sum of the taper's squares.</summary>
    public (Complex[] Spectrum, double Area) Spectrum(double[] plane)
    {
        var values = new double[box.Area];
        int corner = (like.Height - box.Height) / 2 * like.Width + (like.Width - box.Width) / 2;
        for (int y = 0; y < box.Height; y++)
        {
            Array.Copy(plane, corner + y * like.Width, values, y * box.Width, box.Width);
        }

        double[] finite = Array.ConvertAll(values, value => double.IsFinite(value) ? 1.0 : 0);
        if (!finite.AsSpan().SequenceEqual(present))
        {
            // A straight edge blurs to one half.
            double[] blurred = grid.Smoothed(finite, box, Blur);
            present = finite;
            taper = [.. blurred.Zip(finite, (share, isThere) => isThere * Math.Pow(Math.Max(0, 2 * share - 1), 2))];
        }

        (double sum, double weight, double area) = (0, 0, 0);
        for (int i = 0; i < values.Length; i++)
        {
            sum += taper[i] > 0 ? taper[i] * values[i] : 0;
            weight += taper[i];
            area += taper[i] * taper[i];
        }

        var faded = new double[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            faded[i] = taper[i] > 0 ? taper[i] * (values[i] - sum / weight) : 0;
        }

        return (grid.Spectrum(faded, box), area);
    }

    private static Box Middle(TravelTimeMaps maps) =>
        new(Math.Min(maps.Width, LargestSide), Math.Min(maps.Height, LargestSide), 0, 0);
}
