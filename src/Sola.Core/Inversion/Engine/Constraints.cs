using MathNet.Numerics.LinearAlgebra;
using Sola.Data;

namespace Sola.Inversion;

/// <summary>
/// ∫ 𝒦_β = δ_αβ as conditions on the sums of each measurement's weights, without the empty, false and dependent ones.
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

    private readonly Problem problem;
    private readonly int[] kept,
        unsettled;
    private readonly int? meanless;
    private readonly double[] sigma;
    private readonly Matrix<double> integrals;
    private readonly Matrix<double>? inverse;

    /// <param name="problem">Measurements are compared in units of its noise.</param>
    /// <param name="integrals">∫ K, as [quantity, measurement].</param>
    /// <param name="magnitudes">∫ |K|, the same way.</param>
    public Constraints(Problem problem, double[,] integrals, double[,] magnitudes, RunContext context)
    {
        this.problem = problem;
        this.integrals = Matrix<double>.Build.DenseOfArray(integrals);
        KernelSet kernels = problem.Kernels;
        int count = kernels.Names.Count;
        int[] all = [.. Enumerable.Range(0, count)];
        sigma = [.. problem.Variances.Select(variance => variance > 0 ? Math.Sqrt(variance) : 1)];
        bool Exceeds(int q, int a, double share) => Math.Abs(integrals[q, a]) > share * magnitudes[q, a];

        // A flow that conserves mass has no uniform vz, so it does not matter what the weights would make of one.
        meanless = problem.Settings.MassConserving == true ? kernels.IndexOfQuantity("vz") : null;
        int[] present =
        [
            .. Enumerable
                .Range(0, integrals.GetLength(0))
                .Where(q => q != meanless && all.Any(a => Exceeds(q, a, EmptyShare))),
        ];
        unsettled =
        [
            .. present.Where(q => !KernelExtent.HasSettled(kernels, q, integrals, magnitudes, sigma, context)),
        ];
        kept = problem.IsCompact ? [.. present.Except(unsettled)] : present;
        if (kept.Length == 0)
        {
            return;
        }

        // Rounding in the decomposition would lend an integral to a measurement that has none, so those stay out of it.
        int[] bound = [.. all.Where(a => kept.Any(q => Exceeds(q, a, RoundingShare)))];
        Matrix<double> scaled = Matrix<double>.Build.Dense(kept.Length, bound.Length, (i, j) =>
            integrals[kept[i], bound[j]] / sigma[bound[j]]
        );
        Vector<double> lengths = scaled.RowNorms(2);
        var svd = scaled.NormalizeRows(2).Svd();
        Rank = svd.S.Count(value => value > RankTolerance * svd.S[0]);
        Basis = Matrix<double>.Build.DenseIdentity(count);
        Basis.SetSubMatrix(0, 0, svd.VT);
        Basis.PermuteColumns(new([.. bound.Union(all)]));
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

    /// <summary>What the user should know about the integrals that the problem's targets get.</summary>
    public string[] Warnings =>
        [.. problem.Quantities.Distinct().Select(Warning).Append(FalseConstraintWarning()).OfType<string>()];

    /// <summary>The factor of each measurement's sum of weights in one of the independent conditions.</summary>
    public double[] Condition(int index) => [.. sigma.Select((unit, a) => Basis![index, a] * unit * unit)];

    /// <summary>
    /// The independent conditions on some of the measurements, which must share no quantity's integral with the rest.
    /// </summary>
    public double[][] ConditionsAmong(Func<int, bool> chosen)
    {
        if (Basis is null)
        {
            return [];
        }

        // All the conditions are orthonormal, so the overlaps of their chosen parts are a projection.
        Matrix<double> parts = Matrix<double>.Build.Dense(Rank, sigma.Length, (j, a) =>
            chosen(a) ? Basis[j, a] * sigma[a] : 0
        );
        var evd = parts.TransposeAndMultiply(parts).Evd(Symmetricity.Symmetric);
        Matrix<double> mixed = evd
            .EigenVectors.TransposeThisAndMultiply(parts)
            .MapIndexed((_, a, value) => value * sigma[a]);
        return [.. mixed.ToRowArrays().Where((_, j) => evd.EigenValues[j].Real > 0.5)];
    }

    /// <summary>
    /// Sums of weights, times the pixel's area, that meet the conditions for a target of this quantity.
    /// </summary>
    public double[] Particular(int quantity) =>
        Array.IndexOf(kept, quantity) is >= 0 and int place
            ? inverse!.Column(place).ToArray()
            : new double[sigma.Length];

    private string? Warning(int quantity)
    {
        // Nor has a derivative any mean.
        if (quantity == meanless || quantity >= integrals.RowCount)
        {
            return null;
        }

        string name = problem.Kernels.Quantities[quantity];
        if (!kept.Contains(quantity))
        {
            string cause = unsettled.Contains(quantity)
                ? $"The integrals for {name} have not settled within the kernels' box"
                : $"No measurement has an integral for {name}";
            return $"{cause}, so its averaging kernel cannot be held to unit integral, and its maps miss any uniform "
                + "part.";
        }

        Vector<double> reached = integrals * Vector<double>.Build.Dense(Particular(quantity));
        return Rank == kept.Length || kept.All(q => Math.Abs(reached[q] - (q == quantity ? 1 : 0)) < 1e-4)
            ? null
            : InvariantText.Of(
                $"The measurements cannot tell a uniform {name} from the other quantities, so its averaging kernel "
                    + $"has integral {reached[quantity]:G3}, with the rest in theirs. "
                    + $"Add measurements, or use -Unconstrained."
            );
    }

    private string? FalseConstraintWarning() =>
        problem.IsCompact || unsettled.Length == 0
            ? null
            : $"The integrals for {string.Join(" and ", unsettled.Select(q => problem.Kernels.Quantities[q]))} have "
                + "not settled within the kernels' box, so the constraint on them makes the result depend on that box. "
                + "Leave out -GridSize, which drops it, or use -Unconstrained.";
}
