using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// The kernel of a travel time between two points, in one layer. Each product of <see cref="Scattering"/> is a table
/// over the distances to the two, from which every pixel and angle is read.
/// </summary>
internal sealed class PairKernel
{
    /// <summary>Rows of a table that are made at once.</summary>
    private const int Strip = 48;

    private readonly PolarCanvas canvas;
    private readonly double back;

    // [r₁, r₂]. Those that are not needed have no rows.
    private readonly ComplexMatrix urU,
        hrH,
        acrossH,
        riseU,
        riseH,
        divDiv;

    /// <param name="one">The first point's waves.</param>
    /// <param name="two">The second's transforms.</param>
    /// <param name="distance">Between the points, and so the most by which their distances to any place differ.</param>
    /// <param name="back">1 for a mean, and −1 for a difference.</param>
    public PairKernel(
        Scattering.Waves one,
        Scattering.Transforms two,
        PolarCanvas canvas,
        double distance,
        double back,
        Arena arena
    )
    {
        (this.canvas, this.back) = (canvas, back);
        int band = (int)(distance / canvas.Step) + PolarCanvas.Taps + 1;
        ComplexMatrix Table(ComplexMatrix first, ComplexMatrix second)
        {
            ComplexMatrix table = arena.Matrix(first.Columns, first.Columns);
            for (int row = 0; row < table.Rows; row += Strip)
            {
                int rows = Math.Min(Strip, table.Rows - row),
                    from = Math.Max(0, row - band) / Simd.Alignment * Simd.Alignment,
                    count = Math.Min(table.Rows, row + rows + band) - from;
                Products.Multiply(
                    first.ColumnRange(row, rows).H,
                    second.ColumnRange(from, count),
                    table.RowRange(row, rows).ColumnRange(from, count)
                );
            }

            return table;
        }

        (urU, hrH, acrossH) = (
            Table(one.USlope, two.Value),
            Table(one.HSlope, two.Outward),
            Table(one.Across, two.Outward)
        );
        (riseU, riseH, divDiv) = (
            Table(one.URise, two.Value),
            Table(one.HRise, two.Outward),
            Table(one.Divergence, two.Value)
        );
    }

    /// <summary>The kernel at each pixel, for each of <see cref="BornKernels.Quantities"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public double[][] Planes(Geometry shape)
    {
        (int size, double pixel) = (canvas.Pixels.Size, canvas.Pixels.PixelSize);
        (Aperture one, Aperture two) = (shape.First, shape.Second);
        double[][] planes =
        [
            new double[size * size],
            new double[size * size],
            new double[size * size],
            new double[size * size],
        ];
        for (int i = 0; i < size * size; i++)
        {
            RunContext.Checkpoint();
            double x = (i % size - size / 2) * pixel,
                y = (i / size - size / 2) * pixel;
            Place first = new(canvas, x - one.X, y - one.Y),
                second = new(canvas, x - two.X, y - two.Y);
            if (divDiv.Rows > 0)
            {
                planes[3][i] = 2 * Place.At(divDiv, first, second);
            }

            if (urU.Rows > 0)
            {
                double cos = first.Cos * second.Cos + first.Sin * second.Sin;
                (double thereX, double thereY) = Advection(first, second, cos);
                (double backX, double backY) = Advection(second, first, cos);
                (planes[0][i], planes[1][i]) = (thereX + back * backX, thereY + back * backY);
                planes[2][i] = Place.At(riseU, first, second) + cos * Place.At(riseH, first, second);
            }
        }

        return planes;
    }

    /// <summary>The horizontal part of ξ₂·∇ξ₁, for a wave from a source to a receiver.</summary>
    [MethodImpl(Simd.Inline)]
    private (double X, double Y) Advection(in Place source, in Place receiver, double cos)
    {
        double sin = source.Cos * receiver.Sin - source.Sin * receiver.Cos,
            outward = Place.At(urU, source, receiver) + cos * Place.At(hrH, source, receiver),
            around = sin * Place.At(acrossH, source, receiver);
        return (outward * source.Cos - around * source.Sin, outward * source.Sin + around * source.Cos);
    }
}
