using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// One target's L-curve on a small basis: w = w0 + V y. V is a rational Krylov space, which holds the solution and its
/// first derivatives in μ at each μ that was factorised, so the curve between them costs almost nothing.
/// </summary>
internal sealed class ProjectedCurve(
    DenseSystem system,
    Func<double[], RunContext, double[]> multiplyBySignal,
    LagMatrix noise,
    double[] right,
    double[] integrals,
    double targetPower
)
{
    /// <summary>
    /// With factors four powers of ten apart, this many vectors from each leave the noise good to better than 1e-4.
    /// </summary>
    private const int VectorsPerFactor = 18;

    /// <summary>
    /// A vector that keeps less than this of its length, once the basis is taken out, brings nothing new.
    /// </summary>
    private const double LeastNew = 1e-11;

    // w0 and then V; and for those vectors the lower triangles of G and Λ, and the right-hand side.
    private readonly List<double[]> basis = [],
        signalRows = [],
        noiseRows = [];
    private readonly List<double> rights = [];

    public static double Bytes(ShiftGrid grid, int factors) =>
        sizeof(double) * ((VectorsPerFactor + 1.0) * factors + 4) * grid.Unknowns;

    /// <summary>
    /// Adds the vectors of the system's present factor. Begin with the largest μ, whose solution becomes w0.
    /// </summary>
    public void Extend(RunContext context)
    {
        double[] last = system.Solve(right, integrals),
            change = [.. last];
        Vectors.AddMultiple(change, -1, basis.Count > 0 ? basis[0] : last);
        Append(basis.Count > 0 ? Orthonormalise(change, basis.Skip(1)) : last, context);

        // Each factor has a sequence of its own: one that went on from the whole basis would be led astray by its
        // rounding.
        List<double[]> sequence = [];
        while (
            sequence.Count < VectorsPerFactor
            && Orthonormalise(system.Solve(noise.Multiply(last, context)), sequence) is double[] next
        )
        {
            sequence.Add(last = next);
            Append(Orthonormalise([.. next], basis.Skip(1)), context);
        }
    }

    public CurvePoint At(double mu)
    {
        double Element(int i, int j) => signalRows[i][j] + mu * noiseRows[i][j];
        double[] y = [1, .. Enumerable.Range(1, basis.Count - 1).Select(i => rights[i] - Element(i, 0))];
        if (y.Length > 1)
        {
            // Rounding blurs every element by a share of the largest, and a direction under that must get no weight.
            double blur = 1e-15 * Enumerable.Range(1, y.Length - 1).Max(i => Element(i, i));
            using DenseCholesky small = new(y.Length - 1);
            small.FactorSemidefinite(
                (i, row) =>
                {
                    for (int j = 0; j <= i; j++)
                    {
                        row[j] = Element(i + 1, j + 1) + (i == j ? blur : 0);
                    }
                },
                new() { Threads = 1 }
            );
            small.Solve(y.AsSpan(1));
        }

        double Form(List<double[]> rows) =>
            rows.Select((row, i) => y[i] * (2 * Vectors.Dot(row, y.AsSpan(0, i + 1)) - row[i] * y[i])).Sum();
        double cost = targetPower - 2 * Vectors.Dot([.. rights], y) + Form(signalRows);
        return new(Math.Max(cost, 1e-13 * targetPower), Form(noiseRows));
    }

    /// <summary>
    /// Null if nothing is left. The constraints are taken out too, since normalising would magnify any breach of them.
    /// </summary>
    private double[]? Orthonormalise(double[] vector, IEnumerable<double[]> others)
    {
        double length = Math.Sqrt(Vectors.Dot(vector, vector));
        for (int pass = 0; pass < 2; pass++)
        {
            foreach (double[] known in system.Conditions.Concat(others))
            {
                Vectors.AddMultiple(vector, -Vectors.Dot(known, vector), known);
            }
        }

        double rest = Math.Sqrt(Vectors.Dot(vector, vector));
        return rest > LeastNew * length ? Array.ConvertAll(vector, value => value / rest) : null;
    }

    private void Append(double[]? vector, RunContext context)
    {
        if (vector is not null)
        {
            basis.Add(vector);
            signalRows.Add(Project(multiplyBySignal(vector, context)));
            noiseRows.Add(Project(noise.Multiply(vector, context)));
            rights.Add(Vectors.Dot(right, vector));
        }
    }

    private double[] Project(double[] vector) => [.. basis.Select(known => Vectors.Dot(known, vector))];
}
