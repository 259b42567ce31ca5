using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// One target's cost without its noise, as a form in the weights of every (measurement, shift): the spread of its own
/// quantity, ν times that of the others, and ε |w|². As in <see cref="Overlaps"/>, weights are in units of the noise.
/// </summary>
internal sealed class SpreadMatrix
{
    private readonly double crossTalkWeight;
    private readonly double[] penalties;

    // Lower triangles. With a single quantity, there are no others.
    private readonly double[][] own;
    private readonly double[][]? others;

    public SpreadMatrix(Problem problem, ShiftGrid grid, int target, double[] sigmas, RunContext context)
    {
        crossTalkWeight = problem.Settings.CrossTalkWeight;
        penalties =
        [
            .. sigmas.SelectMany(sigma =>
                Enumerable.Repeat(problem.Settings.SpreadWeight / (sigma * sigma), grid.Area)
            ),
        ];
        double[][] Triangle(int[] quantities)
        {
            using SpreadTable table = new(
                problem,
                grid,
                problem.Targets[target].Depth!.Value,
                quantities,
                sigmas,
                context
            );
            var rows = new double[penalties.Length][];
            context.ForEach("Building the spread's matrix", rows.Length, i =>
                table.Row(i, rows[i] = new double[i + 1])
            );
            return rows;
        }

        int quantity = problem.Quantities[target];
        int[] rest = [.. Enumerable.Range(0, problem.Kernels.PhysicalQuantities.Count).Where(q => q != quantity)];
        (own, others) = (Triangle([quantity]), rest.Length > 0 ? Triangle(rest) : null);
    }

    public double Trace =>
        penalties.Select((penalty, i) => penalty + own[i][i] + crossTalkWeight * (others?[i][i] ?? 0)).Sum();

    public static double Bytes(Problem problem, ShiftGrid grid) =>
        Math.Min(2, problem.Kernels.PhysicalQuantities.Count)
        * sizeof(double)
        * (grid.Unknowns + 8.0)
        * grid.Unknowns
        / 2;

    /// <summary>Adds a row, up to and with the diagonal.</summary>
    public void AddTo(int index, Span<double> row)
    {
        Vectors.AddMultiple(row, 1, own[index]);
        Vectors.AddMultiple(row, crossTalkWeight, others?[index]);
        row[index] += penalties[index];
    }

    public double[] Multiply(double[] w)
    {
        double[] product = [.. w.Zip(penalties, (weight, penalty) => weight * penalty)];
        AddProduct(own, 1, w, product);
        AddProduct(others, crossTalkWeight, w, product);
        return product;
    }

    /// <summary>The spread of all the quantities, and the others' part of it, with no weights ν or ε.</summary>
    public (double Spread, double CrossTalk) Of(double[] w)
    {
        double Form(double[][]? triangle)
        {
            var product = new double[w.Length];
            AddProduct(triangle, 1, w, product);
            return Math.Max(0, Vectors.Dot(w, product));
        }

        double crossTalk = Form(others);
        return (Form(own) + crossTalk, crossTalk);
    }

    private static void AddProduct(double[][]? triangle, double factor, double[] w, double[] product)
    {
        for (int i = 0; i < triangle?.Length; i++)
        {
            RunContext.Checkpoint();
            product[i] += factor * Vectors.Dot(triangle[i], w);
            Vectors.AddMultiple(product, factor * w[i], triangle[i].AsSpan(0, i));
        }
    }
}
