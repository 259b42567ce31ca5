using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// Least squares at one wave vector. For a penalty qᴴPq, the estimate bᵀq has the weights (KᴴP⁻¹K + μΛ)⁻¹ KᴴP⁻¹b.
/// With damping alone P = I, and that is SOLA's system as it stands. Smoothing makes P = L Lᵀ tridiagonal, and
/// L⁻¹K and L⁻¹b bring it back to the same form.
/// </summary>
internal sealed unsafe class SmoothedSystem : IChangeOfVariables
{
    private readonly BlockSystem whole;
    private readonly Arena arena;

    private SmoothedSystem(
        BlockSystem whole,
        Layers layers,
        double damping,
        double length,
        ComplexMatrix? normals,
        Arena arena
    )
    {
        (this.whole, this.arena) = (whole, arena);

        // Each pivot is kept as its excess over the coupling to the next layer, so that a long length cancels nothing.
        double* carries = arena.Zeros(whole.Rows),
            scales = arena.Zeros(whole.Rows);
        double passed = 0;
        for (int row = 0; row < whole.Rows; row++)
        {
            int z = row % layers.Count;
            bool last = z == layers.Count - 1;
            double excess = damping * layers.Thickness[z] + passed,
                coupling = last ? 0 : length * length / Math.Abs(layers.Heights[z + 1] - layers.Heights[z]);
            passed = excess * coupling / (excess + coupling);
            scales[row] = Math.Sqrt(layers.Thickness[z] / (excess + coupling));
            carries[row] = last
                ? 0
                : coupling / (excess + coupling) * Math.Sqrt(layers.Thickness[z] / layers.Thickness[z + 1]);
        }

        ComplexMatrix Substitute(ComplexMatrix rows)
        {
            for (int row = 1; row < rows.Rows; row++)
            {
                Elementwise.Add(
                    rows.RowRange(row, 1),
                    carries[row - 1],
                    rows.RowRange(row - 1, 1),
                    rows.RowRange(row, 1)
                );
            }

            Elementwise.ScaleRows(rows, scales, rows);
            return rows;
        }

        ComplexMatrix targets = Substitute(arena.Copy(whole.Targets));
        ComplexMatrix kernels = Substitute(arena.Adjoint(whole.Adjoint));
        if (normals is ComplexMatrix forbidden)
        {
            // The flows that conserve mass are those with no part along the normals, in these variables too.
            ComplexMatrix gram = arena.Product(Substitute(forbidden).H, forbidden);
            Cholesky factor = Cholesky.FactorSemidefinite(gram, arena, out _);
            foreach (ComplexMatrix columns in (ReadOnlySpan<ComplexMatrix>)[targets, kernels])
            {
                ComplexMatrix parts = arena.Product(forbidden.H, columns);
                factor.Solve(parts, parts);
                Products.Subtract(forbidden, parts, columns);
            }
        }

        Free = whole with
        {
            Adjoint = arena.Adjoint(kernels),
            Targets = targets,
            WeightedTargets = targets,
            TargetRows = null,
        };
    }

    public BlockSystem Free { get; }

    /// <summary>Null where the penalty is damping alone.</summary>
    public static SmoothedSystem? TryCreate(BlockSystem whole, Problem problem, WaveVector wave, Arena arena)
    {
        // The horizontal slope is a first difference, like the one in depth.
        double Slope(int cycles) =>
            2
            * double.SinPi((double)cycles / problem.GridSize)
            * problem.Settings.HorizontalSmoothing
            / problem.Kernels.PixelSize;
        double damping = 1 + Math.Pow(Slope(wave.X), 2) + Math.Pow(Slope(wave.Y), 2);
        return damping == 1 && problem.Settings.DepthSmoothing == 0
            ? null
            : new(
                whole,
                problem.Kernels.Layers,
                damping,
                problem.Settings.DepthSmoothing,
                problem.Continuity?.Normals(wave, problem.GridSize, arena),
                arena
            );
    }

    public Fit Restore(Fit free) => new(free.Weights, arena.Product(whole.Adjoint.H, free.Weights), free.Variances);
}
