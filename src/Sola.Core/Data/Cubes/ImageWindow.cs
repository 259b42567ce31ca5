namespace Sola.Data;

/// <summary>A rectangle of pixels. <paramref name="Right"/> and <paramref name="Top"/> are just outside it.</summary>
internal readonly record struct PixelBox(int Left, int Bottom, int Right, int Top)
{
    public int Width => Right - Left;

    public int Height => Top - Bottom;

    public bool IsEmpty => Width <= 0 || Height <= 0;

    public PixelBox Overlap(PixelBox other) =>
        new(
            Math.Max(Left, other.Left),
            Math.Max(Bottom, other.Bottom),
            Math.Min(Right, other.Right),
            Math.Min(Top, other.Top)
        );

    /// <summary>The least box that holds all that the given ones have inside this one.</summary>
    public PixelBox Needed(PixelBox[] boxes)
    {
        PixelBox needed = default;
        foreach (PixelBox box in boxes)
        {
            if (Overlap(box) is { IsEmpty: false } part)
            {
                needed = needed.IsEmpty
                    ? part
                    : new(
                        Math.Min(needed.Left, part.Left),
                        Math.Min(needed.Bottom, part.Bottom),
                        Math.Max(needed.Right, part.Right),
                        Math.Max(needed.Top, part.Top)
                    );
            }
        }

        return needed;
    }
}

/// <summary>Room for part of an image in single precision, which one thread uses for frame after frame.</summary>
internal sealed class ImageWindow
{
    /// <summary>A vector that is loaded at the last pixel stays inside the array.</summary>
    private const int Slack = 8;

    public PixelBox Bounds { get; private set; }

    /// <summary>Rows of the width of <see cref="Bounds"/>. Pixels that were not stored hold anything.</summary>
    public float[] Values { get; private set; } = [];

    public void MoveTo(PixelBox bounds)
    {
        Bounds = bounds;
        int length = bounds.Width * bounds.Height + Slack;
        if (Values.Length < length)
        {
            // A patch grows a little from frame to frame.
            Values = new float[length + length / 8];
        }
    }

    public void Store(int row, int column, ReadOnlySpan<double> values) =>
        RowReader.Narrow(
            values,
            Values.AsSpan((row - Bounds.Bottom) * Bounds.Width + column - Bounds.Left, values.Length)
        );
}
