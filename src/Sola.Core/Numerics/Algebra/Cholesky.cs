using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>
/// A = Uᴴ U for a Hermitian A, of which only the upper triangle is read. It lives in an <see cref="Arena"/>.
/// </summary>
internal readonly unsafe struct Cholesky
{
    /// <summary>A pivot under this share of its diagonal element is rounding error: the matrix is singular.</summary>
    private const double SingularPivot = 1e-13;

    private const double FirstRidge = 1e-12;

    private readonly double* inverseDiagonal;

    private Cholesky(ComplexMatrix upper, double* inverseDiagonal)
    {
        Upper = upper;
        this.inverseDiagonal = inverseDiagonal;
    }

    private enum Sweep
    {
        Factor,
        Forward,
        ForwardToDiagonal,
        Backward,
    }

    /// <summary>U. What lies below its diagonal is undefined.</summary>
    public ComplexMatrix Upper { get; }

    /// <summary>Null if the matrix is not positive definite.</summary>
    public static Cholesky? TryFactor(ComplexMatrix matrix, Arena arena)
    {
        Cholesky factor = new(arena.Matrix(matrix.Rows, matrix.Rows), arena.Doubles(matrix.Rows));
        return factor.TryRefactor(matrix) ? factor : null;
    }

    /// <summary>
    /// Factors a matrix that may be singular, by adding to its diagonal, in place, the least ridge that lets it
    /// through.
    /// </summary>
    /// <param name="matrix">Positive semidefinite, but for rounding.</param>
    /// <param name="arena">Where the factor lives.</param>
    /// <param name="ridge">
    /// The multiple of the magnitudes that was added, or 0. A row of no magnitude gets 1 on the diagonal.
    /// </param>
    /// <param name="magnitudes">
    /// What each diagonal element would be had nothing cancelled in it. Null is the diagonal itself.
    /// </param>
    public static Cholesky FactorSemidefinite(
        ComplexMatrix matrix,
        Arena arena,
        out double ridge,
        double* magnitudes = null
    )
    {
        Cholesky factor = new(arena.Matrix(matrix.Rows, matrix.Rows), arena.Doubles(matrix.Rows));
        double* floors = arena.Doubles(matrix.Rows);
        for (int i = 0; i < matrix.Rows; i++)
        {
            floors[i] = SingularPivot * Math.Abs(magnitudes is null ? matrix.Diagonal(i) : magnitudes[i]);
        }

        for (ridge = 0; !factor.Run(Sweep.Factor, matrix, factor.Upper, floors); )
        {
            double next = Math.Max(FirstRidge, 10 * ridge);
            if (next > 1e12)
            {
                throw SolaException.BadData(
                    "Overflow",
                    $"The equations overflow. Rescale the kernels, the noise or -Mu to ordinary magnitudes."
                );
            }

            for (int i = 0; i < matrix.Rows; i++)
            {
                matrix.Diagonal(i) =
                    floors[i] == 0 ? 1 : matrix.Diagonal(i) + (next - ridge) / SingularPivot * floors[i];
            }

            ridge = next;
        }

        return factor;
    }

    /// <summary>Factors another matrix of the same size into the same memory.</summary>
    public bool TryRefactor(ComplexMatrix matrix) => Run(Sweep.Factor, matrix, Upper);

    /// <summary>result = U⁻ᴴ right. They may be the same matrix.</summary>
    public void SolveLower(ComplexMatrix right, ComplexMatrix result) => Run(Sweep.Forward, right, result);

    /// <summary>The upper triangle of U⁻ᴴ matrix, in place, for a result that is known to be Hermitian.</summary>
    public void SolveLowerForUpper(ComplexMatrix matrix) => Run(Sweep.ForwardToDiagonal, matrix, matrix);

    /// <summary>result = U⁻¹ right. They may be the same matrix.</summary>
    public void SolveUpper(ComplexMatrix right, ComplexMatrix result) => Run(Sweep.Backward, right, result);

    /// <summary>result = A⁻¹ right. They may be the same matrix.</summary>
    public void Solve(ComplexMatrix right, ComplexMatrix result)
    {
        SolveLower(right, result);
        SolveUpper(result, result);
    }

    private bool Run(Sweep sweep, in ComplexMatrix source, in ComplexMatrix result, double* floors = null) =>
        Simd.Run(new Substitution(this, sweep, source, result, floors)).Succeeded;

    /// <summary>
    /// Substitution, a panel of columns at a time. Factoring is the forward sweep, finding pivots as it meets them.
    /// </summary>
    [SkipLocalsInit]
    [MethodImpl(Simd.Hot)]
    private bool Run<T>(Sweep sweep, in ComplexMatrix source, in ComplexMatrix result, double* floors)
        where T : unmanaged, ISimd<T>
    {
        T* room = stackalloc T[2 * Tile<T>.PartLength + 1],
            sums = Simd.Align(room);
        bool backward = sweep == Sweep.Backward,
            factoring = sweep == Sweep.Factor;
        Operand triangle = backward ? Upper : Upper.H;
        for (int panel = 0, end; panel < result.Columns; panel = end)
        {
            RunContext.Checkpoint();
            end = panel + Tile<T>.Vectors(result.Columns - panel) * T.Width;
            int count = factoring || sweep == Sweep.ForwardToDiagonal ? Math.Min(end, result.Rows) : result.Rows;
            for (int done = 0; done < count; done += Tile<T>.Rows)
            {
                int rows = Math.Min(Tile<T>.Rows, count - done),
                    top = backward ? count - done - rows : done;
                int column = factoring ? Math.Max(panel, top / T.Width * T.Width) : panel,
                    vectors = (end - column) / T.Width;
                Tile<T>.Multiply(triangle, top, rows, result, column, vectors, backward ? top + rows : 0, done, sums);
                for (int step = 0; step < rows; step++)
                {
                    int row = backward ? top + rows - 1 - step : top + step;
                    bool hasPivot = factoring && row >= panel;
                    Eliminate(
                        triangle,
                        source,
                        result,
                        row,
                        backward ? row + 1 : top,
                        step,
                        column,
                        vectors,
                        sums + (row - top) * Tile<T>.RowLength,
                        hasPivot ? 1 : inverseDiagonal[row]
                    );
                    if (hasPivot && !TakePivot<T>(row, column, vectors, floors is null ? 0 : floors[row]))
                    {
                        return false;
                    }
                }
            }
        }

        return true;
    }

    /// <summary>
    /// Finishes one row of a tile: takes off the tile's sums and the tile's own finished rows, and scales.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static void Eliminate<T>(
        in Operand triangle,
        in ComplexMatrix source,
        in ComplexMatrix result,
        int row,
        int firstKnown,
        int known,
        int column,
        int vectors,
        T* sums,
        double scale
    )
        where T : unmanaged, ISimd<T>
    {
        double sign = triangle.Conjugate ? -1 : 1;
        nint from = row * source.Stride + column,
            to = row * result.Stride + column;
        for (int v = 0; v < vectors; v++, from += T.Width, to += T.Width)
        {
            T re = T.Load(source.Re + from) - sums[v],
                im = T.Load(source.Im + from) - sums[Tile<T>.PartLength + v];
            nint at = row * triangle.RowStep + firstKnown * triangle.ColumnStep,
                other = to + (firstKnown - row) * result.Stride;
            for (int q = 0; q < known; q++, at += triangle.ColumnStep, other += result.Stride)
            {
                T aRe = T.Broadcast(triangle.Re[at]),
                    aIm = T.Broadcast(sign * triangle.Im[at]);
                T xRe = T.Load(result.Re + other),
                    xIm = T.Load(result.Im + other);
                re = T.MultiplyAdd(aIm, xIm, T.MultiplySubtract(aRe, xRe, re));
                im = T.MultiplySubtract(aIm, xRe, T.MultiplySubtract(aRe, xIm, im));
            }

            T.Store(re * T.Broadcast(scale), result.Re + to);
            T.Store(im * T.Broadcast(scale), result.Im + to);
        }
    }

    [MethodImpl(Simd.Inline)]
    private bool TakePivot<T>(int row, int column, int vectors, double floor)
        where T : unmanaged, ISimd<T>
    {
        double pivot = Upper.Diagonal(row);
        if (!(pivot > floor))
        {
            return false;
        }

        T scale = T.Broadcast(inverseDiagonal[row] = 1 / Math.Sqrt(pivot));
        T* re = (T*)(Upper.Re + row * Upper.Stride + column),
            im = (T*)(Upper.Im + row * Upper.Stride + column);
        for (int v = 0; v < vectors; v++)
        {
            re[v] *= scale;
            im[v] *= scale;
        }

        return true;
    }

    private struct Substitution(
        Cholesky factor,
        Sweep sweep,
        ComplexMatrix source,
        ComplexMatrix result,
        double* floors
    ) : IVectorWork
    {
        public bool Succeeded { get; private set; }

        public void Run<T>()
            where T : unmanaged, ISimd<T> => Succeeded = factor.Run<T>(sweep, source, result, floors);
    }
}
