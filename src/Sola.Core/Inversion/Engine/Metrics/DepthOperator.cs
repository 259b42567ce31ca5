using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>A real matrix over the layers that is the same at every wave vector. Threads may share it.</summary>
internal sealed unsafe class DepthOperator(double[][] rows)
{
    private readonly double[] values = [.. rows.SelectMany(row => row)];

    public int Rows => rows.Length;

    /// <summary>Multiplies every element by i times a sign. A real matrix has had that phase taken out.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Turn(ComplexMatrix matrix, double sign)
    {
        for (int row = 0; row < matrix.Rows && !matrix.IsReal; row++)
        {
            for (nint column = 0, at = row * matrix.Stride; column < matrix.Columns; column++, at++)
            {
                (matrix.Re[at], matrix.Im[at]) = (-sign * matrix.Im[at], sign * matrix.Re[at]);
            }
        }
    }

    /// <summary>x a + y b</summary>
    public static ComplexMatrix Mix(double x, ComplexMatrix a, double y, ComplexMatrix b, Arena arena)
    {
        ComplexMatrix sum = arena.Matrix(a.Rows, a.Columns);
        Elementwise.Clear(sum);
        Elementwise.Add(sum, x, a, sum);
        Elementwise.Add(sum, y, b, sum);
        return sum;
    }

    [MethodImpl(Simd.Hot)]
    public ComplexMatrix Times(ComplexMatrix columns, Arena arena)
    {
        static ComplexMatrix Part(ComplexMatrix matrix, int part) =>
            new(matrix.Part(part), matrix.Part(part), matrix.Stride, matrix.Rows, matrix.Columns);

        ComplexMatrix product = arena.Matrix(Rows, columns.Columns);
        fixed (double* start = values)
        {
            Operand left = new(start, start, columns.Rows, 1, Rows, columns.Rows, false);
            for (int part = 0; part < columns.Parts; part++)
            {
                Products.Multiply(left, Part(columns, part), Part(product, part));
            }
        }

        return product;
    }
}
