using MathNet.Numerics.LinearAlgebra;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The equations (G + μΛ) w + C λ = t and Cᵀ w = d over all the shifts, factorised for one μ at a time.
/// </summary>
internal sealed class DenseSystem : IDisposable
{
    private readonly ShiftGrid grid;
    private readonly Overlaps overlaps;
    private readonly Constraints? constraints;
    private readonly RunContext context;
    private readonly DenseCholesky factor;

    // A⁻¹C, and the inverse of CᵀA⁻¹C, for the present factor.
    private double[][] responses = [];
    private double[][] schurInverse = [];

    public DenseSystem(ShiftGrid grid, Overlaps overlaps, Constraints? constraints, RunContext context)
    {
        (this.grid, this.overlaps, this.constraints, this.context) = (grid, overlaps, constraints, context);
        Conditions =
        [
            .. Enumerable
                .Range(0, constraints?.Rank ?? 0)
                .Select(j => Uniform(a => constraints!.Basis![j, a] * overlaps.Sigmas[a] / grid.Side)),
        ];
        factor = new((int)grid.Unknowns);
    }

    /// <summary>The columns of C, orthonormal.</summary>
    public double[][] Conditions { get; }

    /// <summary>d, for a target of this quantity.</summary>
    public double[] Integrals(int quantity, double pixelSize)
    {
        double[] sums = constraints?.Particular(quantity) ?? new double[grid.Measurements];
        double[] meeting = Uniform(a => sums[a] * overlaps.Sigmas[a] / (grid.Area * pixelSize * pixelSize));
        return [.. Conditions.Select(condition => Vectors.Dot(condition, meeting))];
    }

    /// <summary>Returns whether the matrix was singular, and so needed a ridge.</summary>
    public bool Factor(int group, double mu) => Factor(overlaps.Kernels[group].Plus(mu, overlaps.Noise));

    /// <summary>The same for any matrix in place of G + μΛ. It is changed.</summary>
    /// <param name="addToRow">Adds to the start of a row the part that is no function of the lag.</param>
    public bool Factor(LagMatrix matrix, Action<int, Span<double>>? addToRow = null)
    {
        Array.ForEach(Conditions, condition => AddSquare(matrix, condition));
        bool singular = factor.FactorSemidefinite(matrix.Row + addToRow, context);

        responses = [.. Conditions.Select(condition => condition.ToArray())];
        context.ForEach("", responses.Length, j => factor.Solve(responses[j]));
        schurInverse =
            Conditions.Length == 0
                ? []
                : CreateMatrix
                    .Dense(Conditions.Length, Conditions.Length, (i, j) => Vectors.Dot(Conditions[i], responses[j]))
                    .Inverse()
                    .ToRowArrays();
        return singular;
    }

    /// <summary>
    /// w for the right-hand side t, with Cᵀw = <paramref name="integrals"/>, or zero if they are null. Threads may
    /// share the factor.
    /// </summary>
    public double[] Solve(double[] right, double[]? integrals = null)
    {
        double[] w = [.. right];
        factor.Solve(w);

        // The second pass mends what rounding left of the first.
        for (int pass = 0; pass < 2; pass++)
        {
            double[] shortfall =
            [
                .. Conditions.Select((condition, j) => (integrals?[j] ?? 0) - Vectors.Dot(condition, w)),
            ];
            for (int j = 0; j < shortfall.Length; j++)
            {
                Vectors.AddMultiple(w, Vectors.Dot(schurInverse[j], shortfall), responses[j]);
            }
        }

        return w;
    }

    public void Dispose() => factor.Dispose();

    /// <summary>
    /// Adding ρ c cᵀ changes no solution, since cᵀw is fixed, but it keeps the matrix definite where only the
    /// constraint settles the weights. ρ is the most that no diagonal element would be swamped by.
    /// </summary>
    private void AddSquare(LagMatrix matrix, double[] condition)
    {
        double[] c = [.. Enumerable.Range(0, grid.Measurements).Select(a => condition[a * grid.Area])];
        double size =
            grid.Area * c.Select((value, a) => matrix.Diagonal(a) > 0 ? value * value / matrix.Diagonal(a) : 0).Sum();
        for (int a = 0; a < c.Length && size > 0; a++)
        {
            for (int b = 0; b < c.Length; b++)
            {
                Vectors.Add(matrix.Block(a, b), c[a] * c[b] / size);
            }
        }
    }

    private double[] Uniform(Func<int, double> value) =>
        [.. Enumerable.Range(0, grid.Measurements).SelectMany(a => Enumerable.Repeat(value(a), grid.Area))];
}
