using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Tests.Numerics;

/// <summary>Against MathNet, in scratch that is filled with NaN so that any leak from the padding shows.</summary>
[Trait("Category", "Numerics")]
public abstract unsafe class DenseAlgebraTests : IDisposable
{
    private readonly Arena arena;
    private readonly Random random = new(7);

    private DenseAlgebraTests(bool real)
    {
        arena = new() { IsReal = real };
        using Arena.Mark scope = arena.Scope();
        new Span<double>(arena.Doubles(1 << 19), 1 << 19).Fill(double.NaN);
    }

    /// <summary>Every tile, every remainder of their rows, and more than one panel.</summary>
    public static TheoryData<int> Sizes => [1, 2, 3, 5, 8, 13, 17, 24, 31, 41, 45, 50, 70];

    public void Dispose()
    {
        arena.Dispose();
        GC.SuppressFinalize(this);
    }

    [Theory, MemberData(nameof(Sizes))]
    public void Products_equal_the_definition(int size)
    {
        Matrix<Complex> a = Draw(size + 2, size),
            b = Draw(size, 2 * size + 1),
            c = Draw(size + 2, 2 * size + 1);
        Close(a * b, arena.Product(Load(a), Load(b)));
        Close(a.ConjugateTranspose() * c, arena.Product(Load(a).H, Load(c)));
        ComplexMatrix difference = Load(c),
            gram = arena.Matrix(size, size);
        Products.Subtract(Load(a), Load(b), difference);
        Close(c - a * b, difference);
        Products.MultiplyUpper(Load(a).H, Load(a), gram);
        Elementwise.MirrorUpper(gram);
        Close(a.ConjugateTranspose() * a, gram);
    }

    [Theory, MemberData(nameof(Sizes))]
    public void Cholesky_solves_from_the_upper_triangle(int size)
    {
        Matrix<Complex> a = Definite(size),
            b = Draw(size, size + 3),
            lower = a.Cholesky().Factor;
        Cholesky factor = Cholesky.TryFactor(LoadUpper(a), arena)!.Value;
        ComplexMatrix x = Load(b);
        factor.SolveLower(x, x);
        Close(lower.Solve(b), x);
        factor.Solve(Load(b), x);
        Close(a.Solve(b), x);
        a[size - 1, size - 1] -= 1.001 * lower[size - 1, size - 1] * lower[size - 1, size - 1];
        Assert.Null(Cholesky.TryFactor(LoadUpper(a), arena));
    }

    [Theory, MemberData(nameof(Sizes))]
    public void A_real_system_has_an_exactly_real_solution(int size)
    {
        Matrix<Complex> root = Draw(2 * size + 3, size).Map(z => new Complex(z.Real, 0));
        ComplexMatrix gram = arena.Product(Load(root).H, Load(root)),
            x = arena.Adjoint(Load(root));
        Cholesky.TryFactor(gram, arena)!.Value.Solve(x, x);
        Assert.All(Enumerable.Range(0, size * x.Columns), i => Assert.Equal(0, x[i % size, i / size].Imaginary));
        Close(Matrix<Complex>.Build.DenseIdentity(size), arena.Product(x, Load(root)));
    }

    [Theory, MemberData(nameof(Sizes))]
    public void The_reduction_solves_shifted_systems(int size)
    {
        Matrix<Complex> a = Definite(size),
            b = Draw(size, 3);
        Householder reduction = new(LoadUpper(a), arena);
        ComplexMatrix c = Load(b),
            x = arena.Matrix(size, 3);
        double* shift = arena.Zeros(3),
            scale = arena.Zeros(3),
            projection = arena.Doubles(3),
            form = arena.Doubles(3),
            swept = arena.Doubles(3);
        for (int j = 0; j < 3; j++)
        {
            (shift[j], scale[j]) = (0.3 * j, 1 + j);
        }

        reduction.ApplyAdjoint(c);
        reduction.Reduced.Solve(shift, scale, c, x, form, arena);
        reduction.Reduced.Forms(shift, scale, 1, c, projection, swept);
        reduction.Apply(x);
        for (int j = 0; j < 3; j++)
        {
            var expected = (a * scale[j] + Matrix<Complex>.Build.DenseIdentity(size) * shift[j]).Solve(b.Column(j));
            Assert.All(Enumerable.Range(0, size), i => Assert.True((expected[i] - x[i, j]).Magnitude < 1e-12));
            Assert.Equal(b.Column(j).ConjugateDotProduct(expected).Real, projection[j], 1e-11);
            Assert.Equal(expected.ConjugateDotProduct(a * expected).Real, form[j], 1e-11);
            Assert.Equal(expected.ConjugateDotProduct(a * expected).Real, swept[j], 1e-11);
        }
    }

    [Theory]
    [InlineData(1, 0.3)]
    [InlineData(2, 0.3)]
    [InlineData(13, 1e-6)]
    [InlineData(36, 2.0)]
    [InlineData(70, 0.5)]
    [InlineData(90, 1e-5)]
    public void The_lift_mirrors_the_lowest_scaled_eigenvalue(int size, double deficit)
    {
        // Eigenvalues that crowd towards zero, as a smooth covariance's do.
        Matrix<Complex> basis = Draw(size, size).QR().Q;
        var spectrum = Matrix<Complex>.Build.DenseDiagonal(size, size, i =>
            i == 0 ? -deficit : 10 * Math.Pow(0.7, i) - 0.9 * deficit * (i % 2)
        );
        double[] variances = [.. Enumerable.Range(0, size).Select(_ => Math.Pow(10, 6 * random.NextDouble()))];
        var root = Matrix<Complex>.Build.DenseDiagonal(size, size, i => Math.Sqrt(variances[i]));
        Matrix<Complex> covariance = root * basis * spectrum * basis.ConjugateTranspose() * root;
        ComplexMatrix lifted = LoadUpper(covariance);
        Assert.Equal(2 * deficit, NoiseLift.Apply(lifted, variances, arena, out _), 1e-9 * deficit + 1e-13);
        Assert.Equal(1, lifted.Diagonal(0) / (covariance[0, 0].Real + 2 * deficit * variances[0]), 1e-8);
        Assert.Equal(0, NoiseLift.Apply(lifted, variances, arena, out Cholesky? factor));
        Assert.NotNull(factor);
    }

    [Theory]
    [InlineData(3, 21, 1, 14)]
    [InlineData(37, 5, 26, 2)]
    public void Blocks_on_the_diagonal_are_solved_as_any_matrix_is(params int[] sizes)
    {
        Matrix<Complex> a = sizes.Select(Definite).Aggregate((all, block) => all.DiagonalStack(block)),
            b = Draw(a.RowCount, 19);
        void Check()
        {
            ComplexMatrix x = Load(b);
            Cholesky.TryFactor(LoadUpper(a), arena)!.Value.Solve(x, x);
            Close(a.Solve(b), x);
        }

        Check();

        // One element joins the first three blocks. In a complex matrix it has no real part.
        Complex link = arena.IsReal ? 0.01 : new Complex(0, 0.01);
        (a[1, sizes[0] + sizes[1]], a[sizes[0] + sizes[1], 1]) = (link, Complex.Conjugate(link));
        Check();
    }

    [Theory]
    [InlineData(0.2, 0.1, 0.7, 0.3)]
    [InlineData(0.7, -1.0, 0.69, 0.2)]
    [InlineData(-1.0, 0.3, -1.0, 0.31)]
    public void The_lift_of_several_blocks_is_that_of_the_worst(params double[] deficits)
    {
        Matrix<Complex> Block(double deficit, int index)
        {
            int size = 3 + 7 * index;
            Matrix<Complex> basis = Draw(size, size).QR().Q;
            var spectrum = Matrix<Complex>.Build.DenseDiagonal(size, size, i => i == 0 ? -deficit : i);
            return basis * spectrum * basis.ConjugateTranspose();
        }

        Matrix<Complex> scaled = deficits.Select(Block).Aggregate((all, block) => all.DiagonalStack(block));
        double[] variances = [.. Enumerable.Range(0, scaled.RowCount).Select(_ => 0.1 + 9 * random.NextDouble())];
        ComplexMatrix covariance = LoadUpper(
            scaled.MapIndexed((i, j, value) => value * Math.Sqrt(variances[i] * variances[j]))
        );

        Assert.Equal(2 * deficits.Max(), NoiseLift.Apply(covariance, variances, arena, out _), 1e-9);
    }

    /// <summary>Units far outside the range of floats must cost no digit.</summary>
    [Theory, MemberData(nameof(Sizes))]
    public void A_kept_Hermitian_matrix_multiplies_in_either_precision(int size)
    {
        Matrix<Complex> matrix = Definite(size),
            rows = Draw(7, size);
        double[] units = [.. Enumerable.Range(0, size).Select(_ => Math.Pow(10, random.Next(-60, 60)))];
        double Error<TReal>()
            where TReal : unmanaged, IFloatingPointIeee754<TReal>
        {
            HermitianMatrix<TReal> kept = new(arena.Doubles(HermitianMatrix<TReal>.Length(size)), size);
            kept.Fill(LoadUpper(matrix.MapIndexed((i, j, value) => value * units[i] * units[j])), arena);
            ComplexMatrix found = kept.Multiply(Load(rows.MapIndexed((_, j, value) => 1e70 * value / units[j])), arena);
            Matrix<Complex> expected = rows * matrix;
            return expected.MapIndexed((i, j, value) => value - found[i, j] / units[j] / 1e70).FrobeniusNorm()
                / expected.FrobeniusNorm();
        }

        Assert.InRange(Error<double>(), 0, 1e-14);
        Assert.InRange(Error<float>(), 0, 1e-6);
    }

    [Theory, MemberData(nameof(Sizes))]
    public void A_kept_Hermitian_matrix_of_doubles_need_not_be_definite(int size)
    {
        Matrix<Complex> half = Draw(size, size),
            rows = Draw(7, size);
        Matrix<Complex> matrix = half + half.ConjugateTranspose();
        matrix[0, 0] = -1;
        matrix[size / 2, size / 2] = 0;
        HermitianMatrix<double> kept = new(arena.Doubles(HermitianMatrix<double>.Length(size)), size);

        kept.Fill(LoadUpper(matrix), arena);

        Close(rows * matrix, kept.Multiply(Load(rows), arena));
    }

    private static void Close(Matrix<Complex> expected, ComplexMatrix actual)
    {
        Assert.Equal((expected.RowCount, expected.ColumnCount), (actual.Rows, actual.Columns));
        Assert.All(expected.EnumerateIndexed(), cell =>
            Assert.True((cell.Item3 - actual[cell.Item1, cell.Item2]).Magnitude < 1e-12)
        );
    }

    private Matrix<Complex> Draw(int rows, int columns) =>
        Matrix<Complex>.Build.Dense(rows, columns, (_, _) =>
            new(random.NextDouble() - 0.4, arena.IsReal ? 0 : random.NextDouble() - 0.6)
        );

    private Matrix<Complex> Definite(int size)
    {
        Matrix<Complex> root = Draw(2 * size + 3, size);
        return root.ConjugateTranspose() * root;
    }

    private ComplexMatrix LoadUpper(Matrix<Complex> values) =>
        Load(values.MapIndexed((i, j, value) => j < i ? double.NaN : value));

    private ComplexMatrix Load(Matrix<Complex> values)
    {
        ComplexMatrix matrix = arena.Matrix(values.RowCount, values.ColumnCount);
        foreach ((int i, int j, Complex value) in values.EnumerateIndexed())
        {
            matrix[i, j] = value;
        }

        return matrix;
    }

    public sealed class OfComplexMatrices() : DenseAlgebraTests(real: false);

    public sealed class OfRealMatrices() : DenseAlgebraTests(real: true);
}
