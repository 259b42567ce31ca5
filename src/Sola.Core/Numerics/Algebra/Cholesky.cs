using System.Diagnostics;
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

    // U has the blocks of A, and substitution skips the zeros outside them.
    private readonly DiagonalBlocks blocks;

    private Cholesky(int size, Arena arena)
    {
        Upper = arena.Matrix(size, size);
        inverseDiagonal = arena.Doubles(size);
        blocks = new(size, arena);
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
        Cholesky factor = new(matrix.Rows, arena);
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
        Cholesky factor = new(matrix.Rows, arena);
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

    /// <summary>The least share of its diagonal element that any pivot is, in the matrix that was factored.</summary>
    [MethodImpl(Simd.Hot)]
    public double LeastPivot(in ComplexMatrix matrix)
    {
        double least = 1;
        for (int i = 0; i < matrix.Rows; i++)
        {
            least = Math.Min(least, Upper.Diagonal(i) * Upper.Diagonal(i) / matrix.Diagonal(i));
        }

        return least;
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

    private bool Run(Sweep sweep, in ComplexMatrix source, in ComplexMatrix result, double* floors = null)
    {
        Debug.Assert(result.Rows == Upper.Rows && source.Holds(result));
        if (sweep == Sweep.Factor)
        {
            blocks.Find(source);
        }

        Substitution work = new(this, sweep, source, result, floors);
        return Tiles.Run(work, result, result.Rows).Succeeded;
    }

    /// <summary>
    /// Substitution, a panel of columns at a time. Factoring is the forward sweep, finding pivots as it meets them.
    /// </summary>
    private struct Substitution(
        Cholesky factor,
        Sweep sweep,
        ComplexMatrix source,
        ComplexMatrix result,
        double* floors
    ) : ITileWork
    {
        public bool Succeeded { get; private set; }

        [SkipLocalsInit]
        [MethodImpl(Simd.Hot)]
        public void Run<T, TTile>(ref TTile tile, T* sums)
            where T : unmanaged, ISimd<T>
            where TTile : struct, ITile<T>
        {
            bool backward = sweep == Sweep.Backward,
                factoring = sweep == Sweep.Factor;
            Operand left = backward ? factor.Upper : factor.Upper.H;
            int direction = backward ? -1 : 1;
            nint part = TTile.RowLength * T.Width;
            Unsafe.SkipInit(out Triangle triangle);
            for (int panel = 0, end; panel < result.Columns; panel = end)
            {
                RunContext.Checkpoint();
                end = tile.StartPanel(result, panel);
                int count = factoring || sweep == Sweep.ForwardToDiagonal ? Math.Min(end, result.Rows) : result.Rows;
                for (int done = 0, rows; done < count; done += rows)
                {
                    // Either all of a tile's pivots lie in this panel, or none.
                    bool hasPivots = factoring && done >= panel;
                    rows = Math.Min(TTile.Rows, (factoring && !hasPivots ? panel : count) - done);
                    int top = backward ? count - done - rows : done,
                        first = backward ? top + rows - 1 : top,
                        column = hasPivots ? top / TTile.Step * TTile.Step : panel;
                    int from = backward ? top + rows : factor.blocks.Start(top),
                        to = backward ? factor.blocks.End(top + rows - 1) : top;
                    tile.Multiply(left, top, rows, result, column, from, to - from, sums);
                    if (!hasPivots)
                    {
                        triangle.Load(left, factor.inverseDiagonal, first, direction, rows);
                    }
                    else if (
                        !triangle.TryFactor(
                            source,
                            top,
                            rows,
                            (double*)sums + top - column,
                            part,
                            floors,
                            factor.inverseDiagonal
                        )
                    )
                    {
                        return;
                    }

                    triangle.Solve<T, TTile>(
                        Triangle.Cursor.At(source, first, column, direction),
                        new((double*)sums + 2 * part * (first - top), part, 2 * part * direction),
                        Triangle.Cursor.At(result, first, column, direction),
                        rows,
                        end - column
                    );
                    if (hasPivots)
                    {
                        triangle.Store(result, top, rows);
                    }

                    tile.Take(result, top, rows, column);
                }
            }

            Succeeded = true;
        }
    }
}
