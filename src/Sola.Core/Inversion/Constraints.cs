using MathNet.Numerics.LinearAlgebra;
using Sola.Data;

namespace Sola.Inversion;

/// <summary>
/// ∫ 𝒦_β = δ_αβ as conditions on the sums of each measurement's weights, without the empty and dependent ones.
/// </summary>
internal sealed class Constraints
{
    /// <summary>A kernel whose integral is under this share of ∫|K| has none.</summary>
    public const double EmptyShare = 1e-5;

    /// <summary>
    /// Kernels often come in single precision, so constraints that differ by less than this are the same one.
    /// </summary>
    private const double RankTolerance = 1e-6;

    /// <summary>An integral under this share of ∫|K| is only what rounding left of the sum.</summary>
    private const double RoundingShare = 1e-14;

    private readonly KernelSet kernels;
    private readonly int[] kept;
    private readonly Matrix<double> integrals;
    private readonly Matrix<double>? inverse;

    /// <param name="problem">
    /// For its names, and its variances: measurements are compared in units of their own noise.
    /// </param>
    /// <param name="integrals">∫ K, as [quantity, measurement].</param>
    /// <param name="magnitudes">∫ |K|, the same way.</param>
    public Constraints(Problem problem, double[,] integrals, double[,] magnitudes)
    {
        kernels = problem.Kernels;
        int count = kernels.Names.Count;
        this.integrals = Matrix<double>.Build.DenseOfArray(integrals);
        kept =
        [
            .. Enumerable
                .Range(0, integrals.GetLength(0))
                .Where(q =>
                    Enumerable.Range(0, count).Any(a => Math.Abs(integrals[q, a]) > EmptyShare * magnitudes[q, a])
                ),
        ];
        if (kept.Length == 0)
        {
            return;
        }

        double[] sigma = [.. problem.Variances.Select(variance => variance > 0 ? Math.Sqrt(variance) : 1)];

        // A measurement with no integral stays out of the decomposition, whose rounding would lend it one for a huge
        // weight to use.
        int[] bound =
        [
            .. Enumerable
                .Range(0, count)
                .Where(a => kept.Any(q => Math.Abs(integrals[q, a]) > RoundingShare * magnitudes[q, a])),
        ];
        int[] order = [.. bound.Union(Enumerable.Range(0, count))];
        Matrix<double> scaled = Matrix<double>.Build.Dense(kept.Length, bound.Length, (i, j) =>
            integrals[kept[i], bound[j]] / sigma[bound[j]]
        );
        Vector<double> lengths = scaled.RowNorms(2);
        var svd = scaled.NormalizeRows(2).Svd();
        Rank = svd.S.Count(value => value > RankTolerance * svd.S[0]);
        Basis = Matrix<double>.Build.DenseIdentity(count);
        Basis.SetSubMatrix(0, 0, svd.VT);
        Basis.PermuteColumns(new(order));
        Basis.MapIndexedInplace((_, a, value) => value / sigma[a]);

        // Conditions that contradict each other are met as nearly as can be, in the least-squares sense.
        Matrix<double> reached = Matrix<double>.Build.Dense(kept.Length, Rank, (i, j) =>
            lengths[i] * svd.U[i, j] * svd.S[j]
        );
        Matrix<double> identity = Matrix<double>.Build.DenseIdentity(kept.Length);
        inverse = Basis
            .SubMatrix(0, Rank, 0, count)
            .TransposeThisAndMultiply(Rank == kept.Length ? reached.Solve(identity) : reached.QR().Solve(identity));
    }

    /// <summary>How many independent conditions there are.</summary>
    public int Rank { get; }

    /// <summary>
    /// Its rows from <see cref="Rank"/> on span the sums of weights that change no kept integral. Null if the rank is
    /// 0.
    /// </summary>
    public Matrix<double>? Basis { get; }

    /// <summary>Sums of weights that meet the conditions for a target of this quantity.</summary>
    public double[] Particular(int quantity) =>
        Array.IndexOf(kept, quantity) is >= 0 and int place
            ? inverse!.Column(place).ToArray()
            : new double[kernels.Names.Count];

    /// <summary>Null if a target of this quantity gets the integrals that it should.</summary>
    public string? Warning(int quantity)
    {
        string name = kernels.Quantities[quantity];
        if (!kept.Contains(quantity))
        {
            return $"No measurement has an integral for {name}, so its averaging kernel cannot be held to unit integral, and its maps miss any uniform part.";
        }

        Vector<double> reached = integrals * Vector<double>.Build.Dense(Particular(quantity));
        return Rank == kept.Length || kept.All(q => Math.Abs(reached[q] - (q == quantity ? 1 : 0)) < 1e-4)
            ? null
            : InvariantText.Of(
                $"The measurements cannot tell a uniform {name} from the other quantities, so its averaging kernel has "
                    + $"integral {reached[quantity]:G3}, with the rest in theirs. "
                    + $"Add measurements, or use -Unconstrained."
            );
    }
}
