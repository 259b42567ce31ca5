using System.Diagnostics;
using System.Numerics;

namespace Sola.Numerics;

/// <summary>
/// A view of a row-major matrix whose real and imaginary parts are apart. Rows are padded to
/// <see cref="Simd.Alignment"/>: operations may read and overwrite the padding, but never let it reach a real column.
/// </summary>
/// <remarks>
/// A real matrix has no imaginary part, and its <see cref="Im"/> is its <see cref="Re"/>. The matrices of one operation
/// are all real or all complex.
/// </remarks>
internal readonly unsafe struct ComplexMatrix(double* re, double* im, nint stride, int rows, int columns)
{
    public readonly double* Re = re,
        Im = im;
    public readonly nint Stride = stride;
    public readonly int Rows = rows,
        Columns = columns;

    public bool IsReal => Im == Re;

    /// <summary>1 if it is real, and else 2.</summary>
    public int Parts => IsReal ? 1 : 2;

    /// <summary>The conjugate transpose, as the left side of a product. Nothing is copied.</summary>
    public Operand H => new(Re, Im, 1, Stride, Columns, Rows, true);

    public Complex this[int row, int column]
    {
        get => new(Re[At(row, column)], IsReal ? 0 : Im[At(row, column)]);
        // In this order, a real matrix keeps the real part.
        set => (Im[At(row, column)], Re[At(row, column)]) = (value.Imaginary, value.Real);
    }

    public static implicit operator Operand(ComplexMatrix matrix) =>
        new(matrix.Re, matrix.Im, matrix.Stride, 1, matrix.Rows, matrix.Columns, false);

    /// <summary>The real parts for 0, and the imaginary ones for 1.</summary>
    public double* Part(int part) => part == 0 ? Re : Im;

    public ComplexMatrix RowRange(int first, int count)
    {
        Debug.Assert(first >= 0 && count >= 0 && first + count <= Rows);
        return new(Re + first * Stride, Im + first * Stride, Stride, count, Columns);
    }

    /// <summary><paramref name="first"/> is a multiple of <see cref="Simd.Alignment"/>.</summary>
    public ComplexMatrix ColumnRange(int first, int count)
    {
        Debug.Assert(first >= 0 && first % Simd.Alignment == 0 && count >= 0 && first + count <= Simd.Pad(Columns));
        return new(Re + first, Im + first, Stride, Rows, count);
    }

    public ref double Diagonal(int index) => ref Re[At(index, index)];

    /// <summary>Whether a result of the other's shape fits, with its padding.</summary>
    public bool Holds(in ComplexMatrix other) =>
        Rows >= other.Rows && Simd.Pad(Columns) >= other.Columns && IsReal == other.IsReal;

    private nint At(int row, int column)
    {
        Debug.Assert((uint)row < Rows && (uint)column < Simd.Pad(Columns));
        return row * Stride + column;
    }
}

/// <summary>The left side of a product. It is read one element at a time, so any layout will do.</summary>
internal readonly unsafe struct Operand(
    double* re,
    double* im,
    nint rowStep,
    nint columnStep,
    int rows,
    int columns,
    bool conjugate
)
{
    public readonly double* Re = re,
        Im = im;
    public readonly nint RowStep = rowStep,
        ColumnStep = columnStep;
    public readonly int Rows = rows,
        Columns = columns;
    public readonly bool Conjugate = conjugate;

    public bool IsReal => Im == Re;
}
