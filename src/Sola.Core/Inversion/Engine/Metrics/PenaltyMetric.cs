using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// Least squares with a penalty qᴴPq, for which the estimate bᵀq has the weights (KᴴP⁻¹K + μΛ)⁻¹ KᴴP⁻¹b. Smoothing
/// makes P = L Lᵀ tridiagonal, and L⁻¹K and L⁻¹b bring that back to SOLA's system. Its misfit is another metric's.
/// </summary>
/// <param name="reported">White or mass-conserving.</param>
/// <param name="sizes">Each quantity's typical size, by which it is divided in the penalty.</param>
internal sealed unsafe class PenaltyMetric(
    KernelSet kernels,
    Metric reported,
    InversionSettings settings,
    IReadOnlyList<double> sizes
) : Metric(kernels)
{
    public override ComplexMatrix Weigh(ComplexMatrix columns, GridWave wave, Arena arena) =>
        reported.Weigh(columns, wave, arena);

    public override BlockSystem Restate(BlockSystem white, SoughtQuantity own, GridWave wave, Arena arena)
    {
        // The horizontal slope is a first difference, like the one in depth.
        double Slope(int cycles) =>
            2 * double.SinPi((double)cycles / wave.GridSize) * settings.HorizontalSmoothing / wave.PixelSize;
        double damping = 1 + Math.Pow(Slope(wave.Cycles.X), 2) + Math.Pow(Slope(wave.Cycles.Y), 2),
            length = settings.DepthSmoothing;
        Layers layers = Kernels.Layers;

        // Each pivot is kept as its excess over the coupling to the next layer, so that a long length cancels nothing.
        double* carries = arena.Zeros(white.Rows),
            scales = arena.Zeros(white.Rows);
        double passed = 0;
        for (int row = 0; row < white.Rows; row++)
        {
            (int quantity, int z) = Math.DivRem(row, layers.Count);
            bool last = z == layers.Count - 1;
            double excess = damping * layers.Thickness[z] + passed,
                coupling = last ? 0 : length * length / Math.Abs(layers.Heights[z + 1] - layers.Heights[z]);
            passed = excess * coupling / (excess + coupling);
            scales[row] = sizes[quantity] * Math.Sqrt(layers.Thickness[z] / (excess + coupling));
            carries[row] = last
                ? 0
                : coupling / (excess + coupling) * Math.Sqrt(layers.Thickness[z] / layers.Thickness[z + 1]);
        }

        ComplexMatrix Substitute(ComplexMatrix rows)
        {
            for (int row = 1; row < rows.Rows; row++)
            {
                ComplexMatrix here = rows.RowRange(row, 1);
                Elementwise.Add(here, carries[row - 1], rows.RowRange(row - 1, 1), here);
            }

            Elementwise.ScaleRows(rows, scales, rows);
            return rows;
        }

        ComplexMatrix targets = Substitute(arena.Copy(white.Targets)),
            upright = Substitute(arena.Adjoint(white.Adjoint));
        if (reported is MassConservation continuity)
        {
            // The flows that conserve mass are those with no part along the normals, in these variables too.
            ComplexMatrix forbidden = Substitute(continuity.Normals(wave, arena));
            Cholesky factor = Cholesky.FactorSemidefinite(arena.Product(forbidden.H, forbidden), arena, out _);
            foreach (ComplexMatrix columns in (ReadOnlySpan<ComplexMatrix>)[targets, upright])
            {
                ComplexMatrix parts = arena.Product(forbidden.H, columns);
                factor.Solve(parts, parts);
                Products.Subtract(forbidden, parts, columns);
            }
        }

        return white with
        {
            Adjoint = arena.Adjoint(upright),
            Targets = targets,
            WeightedTargets = targets,
            TargetRows = null,
        };
    }
}
