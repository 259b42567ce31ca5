namespace Sola.Data;

/// <summary>A rectangle of a map's pixels, counted from 0. It is empty where <see cref="Width"/> is 0.</summary>
public readonly record struct PixelRegion
{
    public int FirstX { get; internal init; }

    public int FirstY { get; internal init; }

    public int Width { get; internal init; }

    public int Height { get; internal init; }

    public int LastX => FirstX + Width - 1;

    public int LastY => FirstY + Height - 1;

    /// <summary>Rows and then columns, as a map is indexed.</summary>
    public override string ToString() =>
        Width == 0 ? "none" : InvariantText.Of($"{FirstY}..{LastY}, {FirstX}..{LastX}");

    /// <summary>The largest rectangle in which every value of a plane is at least <paramref name="least"/>.</summary>
    internal static PixelRegion Largest(double[] plane, int columns, double least)
    {
        PixelRegion best = default;

        // For each column, the good pixels that end in this row. One more column, of none, closes every rectangle.
        var runs = new int[columns + 1];
        Stack<(int X, int Height)> open = [];
        for (int y = 0; y * columns < plane.Length; y++)
        {
            for (int x = 0; x <= columns; x++)
            {
                runs[x] = x < columns && plane[y * columns + x] >= least ? runs[x] + 1 : 0;
                int start = x;
                while (open.TryPeek(out var last) && last.Height >= runs[x])
                {
                    start = open.Pop().X;
                    if ((long)(x - start) * last.Height > (long)best.Width * best.Height)
                    {
                        best = new()
                        {
                            FirstX = start,
                            FirstY = y - last.Height + 1,
                            Width = x - start,
                            Height = last.Height,
                        };
                    }
                }

                if (runs[x] > 0)
                {
                    open.Push((start, runs[x]));
                }
            }
        }

        return best;
    }
}
