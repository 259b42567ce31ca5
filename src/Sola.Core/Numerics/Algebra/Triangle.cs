using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>
/// The small triangle on the diagonal that finishes a tile of a substitution: x_i = scale_i (r_i − Σ_{j&lt;i} c_ij
/// x_j), with the rows numbered in the order that they are solved.
/// </summary>
internal unsafe struct Triangle
{
    private const int Most = 6;

    // Row i holds each c_ij as real and imaginary part, and its scale in the place of c_ii.
    private fixed double values[2 * Most * Most];

    /// <summary>Takes the triangle of a factor, from a row on, downwards (1) or upwards (−1).</summary>
    [MethodImpl(Simd.Hot)]
    public void Load(in Operand factor, double* scales, int first, int direction, int rows)
    {
        Debug.Assert(rows <= Most && (uint)first < factor.Rows && (uint)(first + direction * (rows - 1)) < factor.Rows);
        double sign = factor.Conjugate ? -1 : 1;
        nint down = direction * factor.RowStep,
            along = direction * factor.ColumnStep,
            start = first * (factor.RowStep + factor.ColumnStep);
        for (nint i = 0; i < rows; i++, start += down)
        {
            for (nint j = 0, at = start; j < i; j++, at += along)
            {
                values[2 * (Most * i + j)] = factor.Re[at];
                values[2 * (Most * i + j) + 1] = sign * factor.Im[at];
            }

            values[2 * (Most + 1) * i] = scales[first + direction * i];
        }
    }

    /// <summary>
    /// Becomes the factor Uᴴ of a block on the diagonal, less the tile's sums. False where a pivot is not above its
    /// floor.
    /// </summary>
    /// <param name="sums">
    /// At the block's first column, with <paramref name="part"/> doubles in each part of a row.
    /// </param>
    [MethodImpl(Simd.Hot)]
    public bool TryFactor(
        in ComplexMatrix matrix,
        int top,
        int rows,
        double* sums,
        nint part,
        double* floors,
        double* scales
    )
    {
        Debug.Assert(rows <= Most && top + rows <= matrix.Rows);
        fixed (double* c = values)
        {
            for (nint j = 0; j < rows; j++, sums += 2 * part)
            {
                double* own = c + 2 * Most * j;
                nint at = (top + j) * matrix.Stride + top;
                double pivot = matrix.Re[at + j] - sums[j];
                for (nint q = 0; q < 2 * j; q++)
                {
                    pivot -= own[q] * own[q];
                }

                if (!(pivot > (floors is null ? 0 : floors[top + j])))
                {
                    return false;
                }

                double scale = scales[top + j] = own[2 * j] = 1 / Math.Sqrt(pivot);
                own[2 * j + 1] = pivot * scale;
                for (nint i = j + 1; i < rows; i++)
                {
                    double* other = c + 2 * Most * i;
                    double re = matrix.Re[at + i] - sums[i],
                        im = matrix.IsReal ? 0 : sums[part + i] - matrix.Im[at + i];
                    for (nint q = 0; q < 2 * j; q += 2)
                    {
                        re -= other[q] * own[q] + other[q + 1] * own[q + 1];
                        im -= other[q + 1] * own[q] - other[q] * own[q + 1];
                    }

                    other[2 * j] = re * scale;
                    other[2 * j + 1] = im * scale;
                }
            }
        }

        return true;
    }

    /// <summary>Writes what <see cref="TryFactor"/> found into U.</summary>
    [MethodImpl(Simd.Hot)]
    public readonly void Store(in ComplexMatrix upper, int top, int rows)
    {
        for (nint j = 0, at = top * (upper.Stride + 1); j < rows; j++, at += upper.Stride)
        {
            // In this order, a real matrix keeps the real parts.
            upper.Im[at + j] = 0;
            upper.Re[at + j] = values[2 * (Most + 1) * j + 1];
            for (nint i = j + 1; i < rows; i++)
            {
                upper.Im[at + i] = -values[2 * (Most * i + j) + 1];
                upper.Re[at + i] = values[2 * (Most * i + j)];
            }
        }
    }

    /// <summary>Solves for r = source − sums. All three start at the first row to be solved.</summary>
    [MethodImpl(Simd.Hot)]
    public void Solve<T, TTile>(Cursor source, Cursor sums, Cursor result, int rows, nint columns)
        where T : unmanaged, ISimd<T>
        where TTile : struct, ITile<T>
    {
        fixed (double* c = values)
        {
            for (nint x = 0; x < columns; x += T.Width)
            {
                double* from = source.Start + x,
                    sum = sums.Start + x,
                    to = result.Start + x;
                Element<T, TTile> x0 = default,
                    x1 = default,
                    x2 = default,
                    x3 = default,
                    x4 = default,
                    x5 = default;
                x0.Start(ref from, source, ref sum, sums);
                x0.Finish(c, ref to, result);
                if (rows == 1)
                {
                    continue;
                }

                x1.Start(ref from, source, ref sum, sums);
                x1.Subtract(c + 2 * Most, x0);
                x1.Finish(c + 2 * (Most + 1), ref to, result);
                if (rows == 2)
                {
                    continue;
                }

                x2.Start(ref from, source, ref sum, sums);
                x2.Subtract(c + 2 * (2 * Most), x0);
                x2.Subtract(c + 2 * (2 * Most + 1), x1);
                x2.Finish(c + 2 * (2 * Most + 2), ref to, result);
                if (rows == 3)
                {
                    continue;
                }

                x3.Start(ref from, source, ref sum, sums);
                x3.Subtract(c + 2 * (3 * Most), x0);
                x3.Subtract(c + 2 * (3 * Most + 1), x1);
                x3.Subtract(c + 2 * (3 * Most + 2), x2);
                x3.Finish(c + 2 * (3 * Most + 3), ref to, result);
                if (rows == 4)
                {
                    continue;
                }

                x4.Start(ref from, source, ref sum, sums);
                x4.Subtract(c + 2 * (4 * Most), x0);
                x4.Subtract(c + 2 * (4 * Most + 1), x1);
                x4.Subtract(c + 2 * (4 * Most + 2), x2);
                x4.Subtract(c + 2 * (4 * Most + 3), x3);
                x4.Finish(c + 2 * (4 * Most + 4), ref to, result);
                if (rows == 5)
                {
                    continue;
                }

                x5.Start(ref from, source, ref sum, sums);
                x5.Subtract(c + 2 * (5 * Most), x0);
                x5.Subtract(c + 2 * (5 * Most + 1), x1);
                x5.Subtract(c + 2 * (5 * Most + 2), x2);
                x5.Subtract(c + 2 * (5 * Most + 3), x3);
                x5.Subtract(c + 2 * (5 * Most + 4), x4);
                x5.Finish(c + 2 * (5 * Most + 5), ref to, result);
            }
        }
    }

    /// <summary>A row's real parts, and the distances in doubles to its imaginary parts and to the next row.</summary>
    public readonly struct Cursor(double* start, nint imaginary, nint next)
    {
        public readonly double* Start = start;
        public readonly nint Imaginary = imaginary,
            Next = next;

        [MethodImpl(Simd.Inline)]
        public static Cursor At(in ComplexMatrix matrix, int row, int column, int direction) =>
            new(matrix.Re + row * matrix.Stride + column, (nint)(matrix.Im - matrix.Re), direction * matrix.Stride);
    }

    /// <summary>A vector of one row, in registers.</summary>
    private struct Element<T, TTile>
        where T : unmanaged, ISimd<T>
        where TTile : struct, ITile<T>
    {
        private T re,
            im;

        [MethodImpl(Simd.Inline)]
        public void Start(ref double* from, in Cursor source, ref double* sum, in Cursor sums)
        {
            re = T.Load(from) - T.Load(sum);
            im = TTile.IsReal ? default : T.Load(from + source.Imaginary) - T.Load(sum + sums.Imaginary);
            from += source.Next;
            sum += sums.Next;
        }

        [MethodImpl(Simd.Inline)]
        public void Subtract(double* factor, in Element<T, TTile> known)
        {
            T real = T.Broadcast(factor[0]),
                imaginary = T.Broadcast(factor[1]);
            T.SubtractProduct(ref re, real, known.re);
            if (!TTile.IsReal)
            {
                T.AddProduct(ref re, imaginary, known.im);
                T.SubtractProduct(ref im, real, known.im);
                T.SubtractProduct(ref im, imaginary, known.re);
            }
        }

        [MethodImpl(Simd.Inline)]
        public void Finish(double* scale, ref double* to, in Cursor result)
        {
            re *= T.Broadcast(*scale);
            T.Store(re, to);
            if (!TTile.IsReal)
            {
                im *= T.Broadcast(*scale);
                T.Store(im, to + result.Imaginary);
            }

            to += result.Next;
        }
    }
}
