using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Observed;

/// <summary>Transforms the middle of maps of one size, faded toward its edges and its missing pixels.</summary>
internal sealed class MapTaper(FourierGrid grid, TravelTimeMaps like)
{
    /// <summary>In Mm. Without it, strong large scales would leak into the small ones at edges and holes.</summary>
    private const double Blur = 5;

    /// <summary>In pixels. It gives a level of noise to 1 %, so more is not worth its time.</summary>
    private const int LargestSide = 384;

    private readonly Box box = Middle(like);
    private readonly double[] present = new double[Middle(like).Area],
        taper = new double[Middle(like).Area];

    public static FourierGrid GridFor(TravelTimeMaps maps) =>
        FourierGrid.Round(Middle(maps), (int)Math.Min(64, 3 * Blur / maps.PixelSize + 1), maps.PixelSize);

    /// <summary>Of a plane less its mean, with the sum of the taper's squares.</summary>
    [MethodImpl(Simd.Hot)]
    public (Complex[] Spectrum, double Area) Spectrum(double[] plane)
    {
        var values = new double[box.Area];
        int corner = (like.Height - box.Height) / 2 * like.Width + (like.Width - box.Width) / 2;
        for (int y = 0; y < box.Height; y++)
        {
            Array.Copy(plane, corner + y * like.Width, values, y * box.Width, box.Width);
        }

        // Measurements of one size share their gaps, and so their taper.
        bool isNew = false;
        for (int i = 0; i < values.Length; i++)
        {
            double finite = double.IsFinite(values[i]) ? 1 : 0;
            (isNew, present[i]) = (isNew || present[i] != finite, finite);
        }

        if (isNew)
        {
            double[] blurred = grid.Smoothed(present, box, Blur);
            for (int i = 0; i < taper.Length; i++)
            {
                // A straight edge blurs to one half.
                double share = Math.Max(0, 2 * blurred[i] - 1);
                taper[i] = present[i] * share * share;
            }
        }

        (double sum, double weight, double area) = (0, 0, 0);
        for (int i = 0; i < values.Length; i++)
        {
            sum += taper[i] > 0 ? taper[i] * values[i] : 0;
            weight += taper[i];
            area += taper[i] * taper[i];
        }

        for (int i = 0; i < values.Length; i++)
        {
            values[i] = taper[i] > 0 ? taper[i] * (values[i] - sum / weight) : 0;
        }

        return (grid.Spectrum(values, box), area);
    }

    private static Box Middle(TravelTimeMaps maps) =>
        new(Math.Min(maps.Width, LargestSide), Math.Min(maps.Height, LargestSide), 0, 0);
}
