using Sola.Data;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>A perturbation as a target sees it: averaged over its depth profile and its horizontal bell.</summary>
internal static class TargetView
{
    /// <summary>Layers with less than this share of the profile are not worth painting.</summary>
    private const double LeastShare = 1e-6;

    /// <summary>The first derivative to fourth order, from five pixels.</summary>
    private static readonly double[] Slope = [1 / 12.0, -2 / 3.0, 0, 2 / 3.0, -1 / 12.0];

    /// <param name="target">With its profile sampled.</param>
    public static double[] Of(Perturbation truth, Target target, int width, int height, double pixelSize)
    {
        int margin = Slope.Length / 2 + (int)Math.Ceiling(2 * (target.Fwhm ?? 0) / pixelSize),
            side = 2 * margin + 1;
        double[] line = TargetPlanes.Line(target.Fwhm, side, pixelSize),
            bell = [.. Enumerable.Range(-margin, side).Select(i => pixelSize * line[Planes.Wrap(i, side)])],
            slope = new double[side];
        for (int i = 0; i < side; i++)
        {
            slope[i] = Slope.Select((tap, j) => tap * bell.ElementAtOrDefault(i + 2 - j)).Sum() / (1e6 * pixelSize);
        }

        double[] Seen(string quantity, double[] alongX, double[] alongY)
        {
            double[] plane = DepthMean(truth, quantity, target, width + 2 * margin, height + 2 * margin, pixelSize);
            return FilterAndTurn(FilterAndTurn(plane, width + 2 * margin, alongX), height + 2 * margin, alongY);
        }

        return target.Quantity!.ToUpperInvariant() switch
        {
            "DIV" => [.. Seen("vx", slope, bell).Zip(Seen("vy", bell, slope), (x, y) => x + y)],
            "CURL" => [.. Seen("vy", slope, bell).Zip(Seen("vx", bell, slope), (x, y) => x - y)],
            _ => Seen(Perturbation.Known(target.Quantity), bell, bell),
        };
    }

    private static double[] DepthMean(
        Perturbation truth,
        string quantity,
        Target target,
        int width,
        int height,
        double pixelSize
    )
    {
        double[] sum = new double[width * height],
            plane = new double[sum.Length];
        (Layers layers, IReadOnlyList<double> profile) = target.Profile!;
        for (int z = 0; z < layers.Count; z++)
        {
            double share = profile[z] * layers.Thickness[z];
            if (
                Math.Abs(share) > LeastShare
                && truth.Painter(quantity, -layers.Heights[z], width, height, pixelSize) is Painter paint
            )
            {
                paint(plane);
                Vectors.AddMultiple(sum, share, plane);
            }
        }

        return sum;
    }

    /// <summary>Correlates each row with the taps where they fit wholly, and exchanges rows and columns.</summary>
    private static double[] FilterAndTurn(double[] plane, int columns, double[] taps)
    {
        int rows = plane.Length / columns;
        var turned = new double[(columns - taps.Length + 1) * rows];
        for (int i = 0; i < turned.Length; i++)
        {
            turned[i] = Vectors.Dot(plane.AsSpan(i % rows * columns + i / rows, taps.Length), taps);
        }

        return turned;
    }
}
