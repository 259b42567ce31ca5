using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>A horizontal offset: how to interpolate to its length on a canvas, and its direction.</summary>
internal readonly unsafe struct Place
{
    private readonly int start;
    private readonly Taps weights;

    public Place(PolarCanvas canvas, double x, double y)
    {
        double radius = Math.Sqrt(x * x + y * y);
        start = canvas.Locate(radius, weights);
        (Cos, Sin) = radius > 0 ? (x / radius, y / radius) : (1, 0);
    }

    public double Cos { get; }

    public double Sin { get; }

    /// <summary>Interpolates a table over two radii.</summary>
    [MethodImpl(Simd.Hot)]
    public static double At(in ComplexMatrix table, in Place row, in Place column)
    {
        double sum = 0;
        for (int i = 0; i < PolarCanvas.Taps; i++)
        {
            double* values = table.Re + (row.start + i) * table.Stride + column.start;
            double across = 0;
            for (int j = 0; j < PolarCanvas.Taps; j++)
            {
                across += column.weights[j] * values[j];
            }

            sum += row.weights[i] * across;
        }

        return sum;
    }

    [InlineArray(PolarCanvas.Taps)]
    private struct Taps
    {
        private double first;
    }
}
