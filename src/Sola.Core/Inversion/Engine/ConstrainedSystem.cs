using MathNet.Numerics.LinearAlgebra;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The system at k = 0 with its constraints eliminated: w = w0 + Z v, where Z spans the weights that change no
/// integral. Taking for w0 the least noisy weights that meet them makes the variances of the two parts add, so v solves
/// a plain system.
/// </summary>
internal sealed unsafe class ConstrainedSystem
{
    private readonly BlockSystem whole;
    private readonly Arena arena;
    private readonly ComplexMatrix basis,
        fixedPart;

    /// <param name="whole">The system without constraints.</param>
    /// <param name="constraints">Of rank 1 or more.</param>
    /// <param name="quantities">The quantity of each target.</param>
    /// <param name="arena">Where this lives.</param>
    public ConstrainedSystem(BlockSystem whole, Constraints constraints, int[] quantities, Arena arena)
    {
        (this.whole, this.arena) = (whole, arena);
        int count = whole.Unknowns,
            free = count - constraints.Rank;
        Matrix<double> rows = constraints.Basis!;
        double[][] particular = [.. quantities.Select(constraints.Particular)];
        basis = Real(count, free, (a, j) => rows.At(constraints.Rank + j, a));
        fixedPart = Real(count, quantities.Length, (a, target) => particular[target][a]);

        (double[] signal, double[] noise) = whole.Diagonals();
        (double[] Signal, double[] Noise) magnitudes = (Project(signal), Project(noise));
        Elementwise.MirrorUpper(whole.Covariance);
        ComplexMatrix spread = arena.Product(whole.Covariance, basis),
            covariance = arena.Product(basis.H, spread),
            shift = arena.Product(spread.H, fixedPart);
        fixed (double* scales = magnitudes.Noise)
        {
            using Arena.Mark scope = arena.Scope();
            Cholesky.FactorSemidefinite(arena.Copy(covariance), arena, out _, scales).Solve(shift, shift);
        }

        Products.Subtract(basis, shift, fixedPart);
        FixedVariances = Variances(fixedPart);

        // ε |w|² is no multiple of |v|², so it joins K as further rows, whose target is zero.
        int length = whole.Rows + (whole.Spread > 0 ? count : 0);
        ComplexMatrix adjoint = Real(count, length, (a, row) => row < whole.Rows ? whole.Adjoint[a, row].Real
            : row - whole.Rows == a ? Math.Sqrt(whole.Spread)
            : 0);
        ComplexMatrix targets = Real(length, quantities.Length, (row, target) =>
            row < whole.Rows ? whole.Targets[row, target].Real : 0
        );
        ComplexMatrix weighted = arena.Matrix(length, quantities.Length);
        double* emphasis = arena.Zeros(length);
        for (int row = 0; row < length; row++)
        {
            emphasis[row] = row < whole.Rows ? whole.Emphasis[row] : 1;
        }

        Products.Subtract(adjoint.H, fixedPart, targets);
        Elementwise.ScaleRows(targets, emphasis, weighted);
        Free = new()
        {
            Adjoint = arena.Product(basis.H, adjoint),
            Targets = targets,
            WeightedTargets = weighted,
            EmphasisAddress = (nint)emphasis,
            Covariance = covariance,
            Variances = [.. Enumerable.Repeat(1.0, free)],
            Magnitudes = magnitudes,
        };
    }

    /// <summary>The system for v.</summary>
    public BlockSystem Free { get; }

    /// <summary>w0ᴴΛw0 for each target: the variance that no choice of v can lower.</summary>
    public double* FixedVariances { get; }

    /// <summary>The whole system's fit, from that of v with its weights.</summary>
    public Fit Restore(Fit free)
    {
        ComplexMatrix w = arena.Product(basis, free.Weights);
        Elementwise.Add(w, 1, fixedPart, w);
        return new(w, arena.Product(whole.Adjoint.H, w), Variances(w));
    }

    private double* Variances(ComplexMatrix w) => Elementwise.ColumnDots(w, arena.Product(whole.Covariance, w), arena);

    /// <summary>The diagonal of Zᵀ diag(values) Z.</summary>
    private double[] Project(double[] values)
    {
        var sums = new double[basis.Columns];
        for (int a = 0; a < basis.Rows; a++)
        {
            for (int j = 0; j < sums.Length; j++)
            {
                double element = basis.Re[a * basis.Stride + j];
                sums[j] += element * element * values[a];
            }
        }

        return sums;
    }

    private ComplexMatrix Real(int rows, int columns, Func<int, int, double> element)
    {
        ComplexMatrix matrix = arena.Matrix(rows, columns);
        Elementwise.Clear(matrix);
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                matrix.Re[row * matrix.Stride + column] = element(row, column);
            }
        }

        return matrix;
    }
}
