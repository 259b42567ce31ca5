namespace Sola.Data;

/// <summary>A rectangle of pixels, and the zero-based pixel that has zero offset.</summary>
public readonly record struct Box
{
    internal Box(int width, int height, int centreX, int centreY) =>
        (Width, Height, CentreX, CentreY) = (width, height, centreX, centreY);

    public int Width { get; internal init; }

    public int Height { get; internal init; }

    public int CentreX { get; internal init; }

    public int CentreY { get; internal init; }

    internal int Area => Width * Height;

    /// <summary>The side of the smallest centred square that holds the box.</summary>
    internal int Span =>
        2
            * Math.Max(
                Math.Max(Math.Abs(CentreX), Math.Abs(Width - 1 - CentreX)),
                Math.Max(Math.Abs(CentreY), Math.Abs(Height - 1 - CentreY))
            )
        + 1;

    public override string ToString() => InvariantText.Of($"{Width} x {Height}");

    /// <summary>A box with zero offset at size div 2.</summary>
    internal static Box Centred(int width, int height) => new(width, height, width / 2, height / 2);
}
