using System.Collections.Concurrent;

namespace Sola.Forward;

/// <summary>The pixels of a centred square, in polar coordinates. About nine of them share each radius.</summary>
internal sealed class PixelRings
{
    private readonly ConcurrentDictionary<AngularWave, double[]> waves = [];

    public PixelRings(int size, double pixelSize)
    {
        (Size, PixelSize) = (size, pixelSize);
        int[] squares = [.. Offsets().Select(offset => offset.X * offset.X + offset.Y * offset.Y)];
        int[] distinct = [.. squares.Distinct().Order()];
        Radii = [.. distinct.Select(square => Math.Sqrt(square) * pixelSize)];
        RingOf = [.. squares.Select(square => Array.BinarySearch(distinct, square))];
    }

    public int Size { get; }

    public double PixelSize { get; }

    /// <summary>Rising, in Mm.</summary>
    public double[] Radii { get; }

    /// <summary>For each pixel, the index of its radius.</summary>
    public int[] RingOf { get; }

    /// <summary>Its value at each pixel. The centre counts as lying toward +x.</summary>
    public double[] Tabulate(AngularWave wave) =>
        waves.GetOrAdd(
            wave,
            static (wave, pixels) =>
                [
                    .. pixels
                        .Offsets()
                        .Select(offset => Math.SinCos(Math.Atan2(offset.Y, offset.X) * wave.Order))
                        .Select(angle => wave.IsSine ? angle.Sin : angle.Cos),
                ],
            this
        );

    private IEnumerable<(int X, int Y)> Offsets() =>
        Enumerable.Range(0, Size * Size).Select(i => (i % Size - Size / 2, i / Size - Size / 2));
}
