using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>
/// Qᴴ A Q = T: a Hermitian matrix reduced to a real tridiagonal one. It lives in an <see cref="Arena"/>.
/// </summary>
internal sealed unsafe class Householder
{
    /// <summary>Reflections are applied this many at a time, as matrix products.</summary>
    private static int Block => Simd.ManyRegisters ? 16 : 24;

    private readonly Arena arena;
    private readonly int size;

    // Q = H0 H1 …, with Hj = I − τj uj ujᴴ. Row j holds ujᴴ, which is zero up to column j.
    private readonly ComplexMatrix reflectors;
    private readonly Complex* scales;

    /// <summary>
    /// Reads the upper triangle of <paramref name="matrix"/>, and overwrites it with the reflections.
    /// </summary>
    public Householder(ComplexMatrix matrix, Arena arena)
    {
        Debug.Assert(matrix.Rows == matrix.Columns);
        this.arena = arena;
        size = matrix.Rows;
        reflectors = matrix;
        scales = (Complex*)arena.Doubles(2 * size);
        Reduced = new(arena.Doubles(size), arena.Doubles(size), size);
        using Arena.Mark scope = arena.Scope();
        int half = Simd.Pad(size),
            stride = 2 * half + Simd.Alignment;
        double* room = arena.Zeros(4 * stride);
        ComplexMatrix vectors = new(room, room + half, stride, 4, size);
        Elementwise.MirrorDiagonalBlocks(matrix);
        for (int row = 0; row < size; row++)
        {
            for (int column = size; column < Simd.Pad(size); column++)
            {
                matrix[row, column] = 0;
            }
        }

        Simd.Run(new Reduction(this, vectors));
    }

    public Tridiagonal Reduced { get; }

    /// <summary>matrix = Q matrix</summary>
    public void Apply(ComplexMatrix matrix)
    {
        for (int first = (size - 1) / Block * Block; first >= 0 && size > 0; first -= Block)
        {
            ApplyBlock(first, matrix, adjoint: false);
        }
    }

    /// <summary>matrix = Qᴴ matrix</summary>
    public void ApplyAdjoint(ComplexMatrix matrix)
    {
        for (int first = 0; first < size; first += Block)
        {
            ApplyBlock(first, matrix, adjoint: true);
        }
    }

    /// <summary>A block's reflections multiply to I − Rᴴ S R, with R their rows and S upper triangular.</summary>
    [MethodImpl(Simd.Hot)]
    private void ApplyBlock(int first, ComplexMatrix matrix, bool adjoint)
    {
        using Arena.Mark scope = arena.Scope();
        Debug.Assert(matrix.Rows == size);
        int count = Math.Min(Block, size - first);
        ComplexMatrix rows = reflectors.RowRange(first, count).ColumnRange(first, size - first);
        ComplexMatrix overlaps = arena.Matrix(count, count),
            triangle = arena.Matrix(count, count);
        Products.MultiplyUpper(rows, arena.Adjoint(rows), overlaps);

        // The inverse of S is diag(1 / τ) plus the overlaps above the diagonal, so each row follows from those below.
        for (int i = count - 1; i >= 0; i--)
        {
            ComplexMatrix row = triangle.RowRange(i, 1);
            Elementwise.Clear(row);
            row[0, i] = scales[first + i];
            for (int q = i + 1; q < count; q++)
            {
                overlaps[i, q] *= scales[first + i];
            }

            nint at = i * overlaps.Stride + i + 1;
            Operand beside = new(overlaps.Re + at, overlaps.Im + at, overlaps.Stride, 1, 1, count - i - 1, false);
            Products.Subtract(beside, triangle.RowRange(i + 1, count - i - 1), row);
        }

        ComplexMatrix part = matrix.RowRange(first, size - first);
        Operand s = adjoint ? triangle.H : triangle;
        ComplexMatrix amounts =
            rows.Columns < part.Columns
                ? arena.Product(arena.Product(s, rows), part)
                : arena.Product(s, arena.Product(rows, part));
        Products.Subtract(rows.H, amounts, part);
    }

    /// <summary>
    /// Each step is A −= v wᴴ + w vᴴ. It is put off until the next step's product A u, so the matrix is swept once a
    /// step.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Reduce<T>(ComplexMatrix vectors)
        where T : unmanaged, ISimd<T>
    {
        // Each is a real part, with its imaginary part this far on.
        nint im = (nint)(vectors.Im - vectors.Re);
        double* v = vectors.Re,
            w = v + vectors.Stride,
            u = w + vectors.Stride,
            p = u + vectors.Stride;
        for (int j = 0; j < size; j++)
        {
            RunContext.Checkpoint();
            Sweep<T>(j, j + 1, v, w, u, p, im);
            Reduced.Diagonal[j] = reflectors.Diagonal(j);
            Complex scale = scales[j] = Reflect(j, u, im);
            new Span<double>(p, 2 * (int)im).Clear();
            Sweep<T>(j + 1, size, v, w, u, p, im);

            // The next w is τ p − ½ |τ|² (uᴴ p) u.
            double along = 0;
            for (int i = j + 1; i < size; i++)
            {
                along += u[i] * p[i] + u[im + i] * p[im + i];
            }

            along *= (scale.Real * scale.Real + scale.Imaginary * scale.Imaginary) / 2;
            (v[j], v[im + j], w[j], w[im + j]) = (0, 0, 0, 0);
            for (int i = j + 1; i < size; i++)
            {
                (v[i], v[im + i]) = (u[i], u[im + i]);
                w[i] = scale.Real * p[i] - scale.Imaginary * p[im + i] - along * u[i];
                w[im + i] = scale.Real * p[im + i] + scale.Imaginary * p[i] - along * u[im + i];
            }
        }
    }

    /// <summary>
    /// Finds the u and τ that clear column j below a real off-diagonal element, and stores uᴴ in row j.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private Complex Reflect(int j, double* u, nint im)
    {
        double* rowRe = reflectors.Re + j * reflectors.Stride,
            rowIm = reflectors.Im + j * reflectors.Stride;
        (u[j], u[im + j]) = (0, 0);
        for (int i = j / Block * Block; i <= j; i++)
        {
            (rowRe[i], rowIm[i]) = (0, 0);
        }

        if (reflectors.IsReal)
        {
            return ReflectReal(j, rowRe, u);
        }

        double squares = 0;
        for (int i = j + 1; i < size; i++)
        {
            squares += rowRe[i] * rowRe[i] + rowIm[i] * rowIm[i];
        }

        Reduced.OffDiagonal[j] = 0;
        if (squares < 1e-290)
        {
            return 0;
        }

        Complex head = new(rowRe[j + 1], -rowIm[j + 1]);
        double length = Reduced.OffDiagonal[j] = -Math.CopySign(Math.Sqrt(squares), head.Real);
        Complex factor = Complex.Reciprocal(head - length);
        for (int i = j + 1; i < size; i++)
        {
            Complex element = i == j + 1 ? 1 : new Complex(rowRe[i], -rowIm[i]) * factor;
            (u[i], u[im + i], rowRe[i], rowIm[i]) = (element.Real, element.Imaginary, element.Real, -element.Imaginary);
        }

        return (length - head) / length;
    }

    [MethodImpl(Simd.Hot)]
    private double ReflectReal(int j, double* row, double* u)
    {
        Span<double> rest = new(row + j + 1, size - j - 1);
        double squares = Vectors.Dot(rest, rest);
        Reduced.OffDiagonal[j] = 0;
        if (squares < 1e-290)
        {
            return 0;
        }

        double head = rest[0],
            length = Reduced.OffDiagonal[j] = -Math.CopySign(Math.Sqrt(squares), head),
            factor = 1 / (head - length);
        for (int i = j + 1; i < size; i++)
        {
            u[i] = row[i] = i == j + 1 ? 1 : row[i] * factor;
        }

        return (length - head) / length;
    }

    [MethodImpl(Simd.Hot)]
    private void SweepReal<T>(int firstRow, int endRow, double* v, double* w, double* u, double* p)
        where T : unmanaged, ISimd<T>
    {
        nint end = size;
        for (nint i = firstRow; i < endRow; i++)
        {
            double* row = reflectors.Re + i * reflectors.Stride;
            T vi = T.Broadcast(v[i]),
                wi = T.Broadcast(w[i]),
                ui = T.Broadcast(u[i]),
                dot = default;
            for (nint x = i & -T.Width; x < end; x += T.Width)
            {
                T a = T.MultiplySubtract(wi, T.Load(v + x), T.MultiplySubtract(vi, T.Load(w + x), T.Load(row + x)));
                T.Store(a, row + x);
                T.AddProduct(ref dot, a, T.Load(u + x));
                if (x > i)
                {
                    T.Store(T.MultiplyAdd(a, ui, T.Load(p + x)), p + x);
                }
            }

            p[i] += T.Sum(dot);
        }
    }

    /// <summary>Updates some rows by v and w, and adds their part of A u to p.</summary>
    [MethodImpl(Simd.Hot)]
    private void Sweep<T>(int firstRow, int endRow, double* v, double* w, double* u, double* p, nint im)
        where T : unmanaged, ISimd<T>
    {
        if (reflectors.IsReal)
        {
            SweepReal<T>(firstRow, endRow, v, w, u, p);
            return;
        }

        double* vIm = v + im,
            wIm = w + im,
            uIm = u + im,
            pIm = p + im;
        nint end = size;
        for (nint i = firstRow; i < endRow; i++)
        {
            double* rowRe = reflectors.Re + i * reflectors.Stride,
                rowIm = reflectors.Im + i * reflectors.Stride;
            T viRe = T.Broadcast(v[i]),
                viIm = T.Broadcast(vIm[i]),
                wiRe = T.Broadcast(w[i]),
                wiIm = T.Broadcast(wIm[i]);
            T uiRe = T.Broadcast(u[i]),
                uiIm = T.Broadcast(uIm[i]),
                dotRe = default,
                dotIm = default;
            for (nint x = i & -T.Width; x < end; x += T.Width)
            {
                T xRe = T.Load(w + x),
                    xIm = T.Load(wIm + x);
                T aRe = T.MultiplySubtract(viIm, xIm, T.MultiplySubtract(viRe, xRe, T.Load(rowRe + x)));
                T aIm = T.MultiplyAdd(viRe, xIm, T.MultiplySubtract(viIm, xRe, T.Load(rowIm + x)));
                xRe = T.Load(v + x);
                xIm = T.Load(vIm + x);
                T.SubtractProduct(ref aRe, wiRe, xRe);
                T.SubtractProduct(ref aRe, wiIm, xIm);
                T.SubtractProduct(ref aIm, wiIm, xRe);
                T.AddProduct(ref aIm, wiRe, xIm);
                T.Store(aRe, rowRe + x);
                T.Store(aIm, rowIm + x);
                xRe = T.Load(u + x);
                xIm = T.Load(uIm + x);
                T.AddProduct(ref dotRe, aRe, xRe);
                T.SubtractProduct(ref dotRe, aIm, xIm);
                T.AddProduct(ref dotIm, aRe, xIm);
                T.AddProduct(ref dotIm, aIm, xRe);

                // The block on the diagonal is stored whole. Those to its right stand for their mirror images too.
                if (x > i)
                {
                    T.Store(T.MultiplyAdd(aIm, uiIm, T.MultiplyAdd(aRe, uiRe, T.Load(p + x))), p + x);
                    T.Store(T.MultiplySubtract(aIm, uiRe, T.MultiplyAdd(aRe, uiIm, T.Load(pIm + x))), pIm + x);
                }
            }

            p[i] += T.Sum(dotRe);
            pIm[i] += T.Sum(dotIm);
        }
    }

    private readonly struct Reduction(Householder owner, ComplexMatrix vectors) : IVectorWork
    {
        public void Run<T>()
            where T : unmanaged, ISimd<T> => owner.Reduce<T>(vectors);
    }
}
