using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The problem at one wave vector: for each column b of the targets, minimise |K w − b|²_E + μ wᴴΛw + ε |w|².
/// A row of K is a quantity and height, scaled by the root of its volume.
/// </summary>
internal sealed unsafe record BlockSystem
{
    /// <summary>Kᴴ</summary>
    public required ComplexMatrix Adjoint { get; init; }

    public required ComplexMatrix Targets { get; init; }

    /// <summary>E b</summary>
    public required ComplexMatrix WeightedTargets { get; init; }

    /// <summary>The diagonal of E, padded: ν for the other quantities' rows, and 1 for the rest.</summary>
    public required nint EmphasisAddress { get; init; }

    /// <summary>The upper triangle of Λ, lifted.</summary>
    public required ComplexMatrix Covariance { get; init; }

    /// <summary>The factor of Λ, where it is known already.</summary>
    public Cholesky? NoiseFactor { get; init; }

    /// <summary>ε</summary>
    public double Spread { get; init; }

    /// <summary>Each unknown's noise variance, which sets its unit.</summary>
    public required double[] Variances { get; init; }

    /// <summary>
    /// What the diagonals of KᴴEK and Λ would be had nothing cancelled in them. Null where nothing did.
    /// </summary>
    public (double[] Signal, double[] Noise)? Magnitudes { get; init; }

    /// <summary>For each vector of columns, the rows outside which the targets are zero. Null is all of them.</summary>
    public (int First, int Count)[]? TargetRows { get; init; }

    public double* Emphasis => (double*)EmphasisAddress;

    public int Unknowns => Adjoint.Rows;

    public int Rows => Adjoint.Columns;

    /// <summary>The upper triangle of KᴴEK + εI.</summary>
    [MethodImpl(Simd.Hot)]
    public ComplexMatrix Gram(Arena arena)
    {
        ComplexMatrix gram = arena.Matrix(Unknowns, Unknowns);
        using Arena.Mark scope = arena.Scope();
        ComplexMatrix weighted = arena.Adjoint(Adjoint);
        Elementwise.ScaleRows(weighted, Emphasis, weighted);
        Products.MultiplyUpper(Adjoint, weighted, gram);
        for (int a = 0; a < Unknowns; a++)
        {
            gram.Diagonal(a) += Spread;
        }

        return gram;
    }

    /// <summary>left E b</summary>
    [MethodImpl(Simd.Hot)]
    public ComplexMatrix Project(ComplexMatrix left, Arena arena)
    {
        ComplexMatrix product = arena.Matrix(left.Rows, Targets.Columns);
        for (int column = 0, end; column < product.Columns; column = end)
        {
            (int first, int count) = TargetRows?[column / Simd.Alignment] ?? (0, Rows);
            for (
                end = column;
                end < product.Columns && (TargetRows is null || TargetRows[end / Simd.Alignment] == (first, count));

            )
            {
                end = Math.Min(end + Simd.Alignment, product.Columns);
            }

            Products.Multiply(
                new Operand(left.Re + first, left.Im + first, left.Stride, 1, left.Rows, count, false),
                WeightedTargets.RowRange(first, count).ColumnRange(column, end - column),
                product.ColumnRange(column, end - column)
            );
        }

        return product;
    }

    /// <summary>The diagonals of KᴴEK + εI and of Λ.</summary>
    [MethodImpl(Simd.Hot)]
    public (double[] Signal, double[] Noise) Diagonals()
    {
        double[] signal = new double[Unknowns],
            noise = new double[Unknowns];
        for (int a = 0; a < Unknowns; a++)
        {
            signal[a] = Spread + Elementwise.RowSquares(Adjoint, a, Emphasis);
            noise[a] = Math.Max(0, Covariance.Diagonal(a));
        }

        return (signal, noise);
    }

    /// <summary>
    /// The traces of the two, with each unknown in its own unit. Their ratio is the μ that balances them.
    /// </summary>
    public (double Signal, double Noise) Traces()
    {
        (double[] signal, double[] noise) = Magnitudes ?? Diagonals();
        (double Signal, double Noise) traces = (0, 0);
        for (int a = 0; a < Unknowns; a++)
        {
            double unit = Variances[a] > 0 ? 1 / Variances[a] : 0;
            traces = (traces.Signal + signal[a] * unit, traces.Noise + noise[a] * unit);
        }

        return traces;
    }
}

/// <summary>A solution of a <see cref="BlockSystem"/>, a column for each target.</summary>
internal readonly unsafe struct Fit(ComplexMatrix weights, ComplexMatrix response, double* variances)
{
    /// <summary>w. Empty if it was not asked for.</summary>
    public readonly ComplexMatrix Weights = weights;

    /// <summary>K w</summary>
    public readonly ComplexMatrix Response = response;

    /// <summary>wᴴΛw</summary>
    public readonly double* Variances = variances;
}
