namespace Sola.Formats.Coordinates;

/// <summary>
/// A linear map of the plane. <paramref name="XY"/> is the change in x for a step along the second axis.
/// </summary>
internal readonly record struct Matrix2(double XX, double XY, double YX, double YY)
{
    public static Matrix2 Identity { get; } = new(1, 0, 0, 1);

    /// <summary>The length of a step along the first axis.</summary>
    public double FirstLength => double.Hypot(XX, YX);

    public double SecondLength => double.Hypot(XY, YY);

    /// <summary>In degrees: the greater of the angles between the first axis and ±x, and the second and ±y.</summary>
    public double Turn =>
        double.RadiansToDegrees(
            Math.Max(Math.Atan2(Math.Abs(YX), Math.Abs(XX)), Math.Atan2(Math.Abs(XY), Math.Abs(YY)))
        );

    public bool IsDiagonal => XY == 0 && YX == 0;

    public bool IsFinite => double.IsFinite(XX + XY + YX + YY);

    public double Determinant => XX * YY - XY * YX;

    public Matrix2 Inverse => new(YY / Determinant, -XY / Determinant, -YX / Determinant, XX / Determinant);

    public Matrix2 ColumnsSwapped => new(XY, XX, YY, YX);

    public Matrix2 RowsSwapped => new(YX, YY, XX, XY);

    public static Matrix2 Diagonal(double x, double y) => new(x, 0, 0, y);

    /// <summary>Anticlockwise, and exact at multiples of 90°.</summary>
    public static Matrix2 Rotation(double degrees)
    {
        (double sine, double cosine) = double.SinCosPi(degrees / 180);
        return new(cosine, -sine, sine, cosine);
    }

    public static Matrix2 operator *(Matrix2 left, Matrix2 right) =>
        new(
            left.XX * right.XX + left.XY * right.YX,
            left.XX * right.XY + left.XY * right.YY,
            left.YX * right.XX + left.YY * right.YX,
            left.YX * right.XY + left.YY * right.YY
        );

    public (double X, double Y) Apply(double first, double second) =>
        (XX * first + XY * second, YX * first + YY * second);
}
