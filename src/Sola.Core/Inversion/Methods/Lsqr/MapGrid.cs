using System.Numerics;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The periodic grid that a map lies in the corner of. Its sides divide <see cref="Size"/>, so its wave vectors are
/// among those of the engine's square grid. Planes are [x, y] and spectra [kx, ky], which is the engine's order.
/// </summary>
internal sealed record MapGrid(int Width, int Height, int Columns, int Rows, int Size)
{
    /// <summary>The engine's grid for a periodic map may be this wide, or four times the map.</summary>
    private const int CheapSize = 512;

    /// <summary>Horizontal smoothing ties pixels together over this many of its lengths.</summary>
    private const double ReachPerSmoothing = 4;

    /// <summary>Mass conservation does so over this many depths of the box.</summary>
    private const double ReachPerDepth = 2;

    /// <summary>The signal does so over about a supergranule, in Mm.</summary>
    private const double ReachOfSignal = 30;

    public double Area => (double)Columns * Rows;

    /// <summary>The values of kx, from 0 on.</summary>
    public int Half => Columns / 2 + 1;

    public int Waves => Half * Rows;

    public bool IsPadded => Columns > Width || Rows > Height;

    public static MapGrid For(
        TravelTimeMaps maps,
        KernelSet kernels,
        NoiseCovariance noise,
        InversionSettings settings,
        bool periodic
    )
    {
        int span = Math.Max(kernels.Box.Span, noise.Box.Span);
        return periodic
            ? Repeating(maps.Width, maps.Height, span, settings.GridSize)
            : Padded(maps.Width, maps.Height, span, Margin(maps, kernels, noise, settings), settings.GridSize);
    }

    /// <summary>
    /// The places in a spectrum of one of the engine's wave vectors and of its opposite; −1 for one that is not kept.
    /// </summary>
    public (int Place, int Opposite) Find(WaveVector wave)
    {
        (int x, int restX) = Math.DivRem(wave.X, Size / Columns);
        (int y, int restY) = Math.DivRem(wave.Y, Size / Rows);
        if (restX != 0 || restY != 0)
        {
            return (-1, -1);
        }

        bool bothKept = 2 * x % Columns == 0 && 2 * y % Rows != 0;
        return (x * Rows + Planes.Wrap(y, Rows), bothKept ? x * Rows + Planes.Wrap(-y, Rows) : -1);
    }

    /// <summary>Transforms a plane of [<see cref="Columns"/>, height], which is zero at every greater y.</summary>
    public void Forward<T>(ReadOnlySpan<T> plane, int height, Span<T> re, Span<T> im)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Fft.RealForward(plane, Lines.Columns(Columns, height), re, im, Lines.Columns(Half, height, Rows));
        for (int x = 0; x < Half; x++)
        {
            re.Slice(x * Rows + height, Rows - height).Clear();
            im.Slice(x * Rows + height, Rows - height).Clear();
        }

        Fft.Forward(re, im, Lines.Rows(Half, Rows));
    }

    /// <summary>
    /// Gives [<see cref="Columns"/>, <see cref="Height"/>] of the plane, times the area. The spectrum is overwritten.
    /// </summary>
    public void Inverse<T>(Span<T> re, Span<T> im, Span<T> plane)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        Fft.Inverse(re, im, Lines.Rows(Half, Rows));
        Fft.RealInverse(re, im, Lines.Columns(Half, Height, Rows), plane, Lines.Columns(Columns, Height));
    }

    /// <summary>Where a pixel of the map, counted along its rows, lies in a plane.</summary>
    public int InPlane(int pixel) => pixel % Width * Height + pixel / Width;

    /// <summary>The longest lag at which two travel times are related, by the noise or through the model.</summary>
    private static int Margin(TravelTimeMaps maps, KernelSet kernels, NoiseCovariance noise, InversionSettings settings)
    {
        double depth = settings.MassConserving == true ? kernels.Heights.Max() - kernels.Heights.Min() : 0,
            ties = settings.Signal is null
                ? ReachPerSmoothing * settings.HorizontalSmoothing + ReachPerDepth * depth
                : ReachOfSignal;
        return Math.Max(kernels.Box.Span - 1, noise.Box.Span / 2)
            + (int)Math.Clamp(Math.Ceiling(ties / kernels.PixelSize), 0, Math.Max(maps.Width, maps.Height));
    }

    private static MapGrid Padded(int width, int height, int span, int margin, int? given)
    {
        int least = Math.Max(Math.Max(width, height) + margin, span),
            size = given ?? Fft.FastSize(least);
        if (size < least)
        {
            throw SolaException.Argument(
                "GridTooSmall",
                $"On -GridSize {size}, a map of {width} x {height} would wrap round. "
                    + $"Give at least {least}, or leave it out."
            );
        }

        if (least > GridChoice.LargestGrid)
        {
            throw SolaException.Limit(
                "GridTooLarge",
                $"With its margin, a map of {width} x {height} needs a grid of {least} pixels, and the limit is "
                    + $"{GridChoice.LargestGrid}. Cut the travel times into smaller maps."
            );
        }

        int Side(int pixels) => Enumerable.Range(pixels + margin, size).First(side => size % side == 0);
        return given is null
            ? new(width, height, Side(width), Side(height), size)
            : new(width, height, size, size, size);
    }

    private static MapGrid Repeating(int width, int height, int span, int? given)
    {
        long period = MathNet.Numerics.Euclid.LeastCommonMultiple(width, height);
        if (period > Math.Min(GridChoice.LargestGrid, Math.Max(CheapSize, 4 * Math.Max(width, height))))
        {
            throw SolaException.Limit(
                "GridTooLarge",
                $"LSQR works on a square grid, and a periodic map of {width} x {height} fills none under {period} "
                    + $"pixels across. Leave out -Periodic."
            );
        }

        int size = given ?? (int)((span + period - 1) / period * period);
        return size % period == 0
            ? new(width, height, width, height, size)
            : throw SolaException.Argument(
                "BadMethod",
                $"LSQR solves a -Periodic map on its own grid, and {width} x {height} does not divide -GridSize "
                    + $"{size}. Leave -GridSize out."
            );
    }
}
