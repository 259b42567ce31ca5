using MathNet.Numerics;
using Sola.Data;

namespace Sola.Observed.Tracking;

/// <summary>
/// A patch's pixels, and the finer grid on which a frame is sampled before it is smoothed down to them. Smoothing in
/// the patch, and not in the image, treats every direction on the Sun and every frame alike.
/// </summary>
internal sealed class PostelGrid
{
    /// <summary>In the patch's pixels. With this shape the filter is flat to 0.6 of Nyquist's frequency.</summary>
    private const int FilterReach = 4;
    private const double KaiserShape = 5;

    /// <summary>A pixel that is coarser than the frame's by less than this share is not smoothed.</summary>
    private const double Slightly = 0.1;

    private const int OutlinePoints = 32;

    /// <summary>In the frame's pixels: the interpolation's reach, and the bulge between the outline's points.</summary>
    private const int BoxMargin = 6;

    private readonly double step;
    private readonly Triple[] outline,
        wideOutline;

    /// <param name="step">The side of a pixel, in radians on the Sun.</param>
    /// <param name="coarseness">That side over the frames'.</param>
    public PostelGrid(int size, double step, double coarseness)
    {
        (Size, this.step) = (size, step);
        Factor = (int)Math.Max(1, Math.Ceiling(coarseness - Slightly));
        int reach = Factor == 1 ? 0 : FilterReach * Factor - 1;
        double[] taps = [.. Enumerable.Range(-reach, 2 * reach + 1).Select(i => Tap((double)i / Factor))];
        double total = taps.Sum();
        Taps = Array.ConvertAll(taps, tap => (float)(tap / total));
        FineSize = (size - 1) * Factor + Taps.Length;
        (outline, wideOutline) = (
            Outline(Offset(0), Offset(size - 1)),
            Outline(FineOffset(0), FineOffset(FineSize - 1))
        );
    }

    public int Size { get; }

    /// <summary>Fine points to a pixel.</summary>
    public int Factor { get; }

    /// <summary>Pixel i is the sum over j of tap j times fine point i × <see cref="Factor"/> + j.</summary>
    public float[] Taps { get; }

    public int FineSize { get; }

    /// <summary>From the centre, in radians.</summary>
    public double Offset(int pixel) => (pixel - Size / 2) * step;

    public double FineOffset(int point) => Offset(0) + (point - Taps.Length / 2) * step / Factor;

    public bool IsOnDisc(PatchView patch) => -Offset(0) < Math.PI / 2 && outline.All(patch.IsVisible);

    public bool IsInImage(PatchView patch) =>
        outline
            .Select(patch.PixelOf)
            .All(at =>
                at.Column >= 0 && at.Row >= 0 && at.Column <= patch.View.Width - 1 && at.Row <= patch.View.Height - 1
            );

    /// <summary>The part of the frame that the fine grid needs.</summary>
    public PixelBox BoxOf(PatchView patch)
    {
        (double Column, double Row)[] rim = Array.ConvertAll(wideOutline, patch.PixelOf);
        return new PixelBox(
            (int)rim.Min(at => at.Column) - BoxMargin,
            (int)rim.Min(at => at.Row) - BoxMargin,
            (int)rim.Max(at => at.Column) + BoxMargin + 1,
            (int)rim.Max(at => at.Row) + BoxMargin + 1
        ).Overlap(new(0, 0, patch.View.Width, patch.View.Height));
    }

    private static double Tap(double pixels) =>
        Trig.Sinc(pixels) * SpecialFunctions.BesselI0(KaiserShape * Math.Sqrt(1 - Math.Pow(pixels / FilterReach, 2)));

    private static Triple[] Outline(double low, double high) =>
        [
            .. from i in Enumerable.Range(0, OutlinePoints + 1)
            let along = low + (high - low) * i / OutlinePoints
            from edge in new[] { low, high }
            from point in new[] { Triple.Postel(along, edge), Triple.Postel(edge, along) }
            select point,
        ];
}
