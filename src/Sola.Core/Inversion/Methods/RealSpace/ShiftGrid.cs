using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The unknowns of the real-space method: a weight for each measurement and shift, as [measurement, y, x].
/// </summary>
/// <param name="Measurements">How many there are.</param>
/// <param name="Side">The shifts along each axis, with zero at Side div 2.</param>
/// <param name="GridSize">The side of the periodic grid.</param>
internal sealed record ShiftGrid(int Measurements, int Side, int GridSize)
{
    public int Area => Side * Side;

    /// <summary>It may pass the range of an int, until the memory has been checked.</summary>
    public long Unknowns => (long)Measurements * Area;

    /// <summary>The differences between two shifts along one axis.</summary>
    public int Lags => 2 * Side - 1;

    public static ShiftGrid Of(Problem problem)
    {
        int n = problem.GridSize;
        int shifts = problem.Settings.Shifts
            ?? (
                n == 1
                    ? 0
                    : throw SolaException.Argument(
                        "BadShifts",
                        $"-Method {problem.Settings.Method} needs -Shifts, the pixels that the weights reach each way. "
                            + $"Give 0 to {n / 2}."
                    )
            );
        return shifts >= 0 && shifts <= n / 2
            ? new(problem.Kernels.Names.Count, Math.Min(2 * shifts + 1, n), n)
            : throw SolaException.Argument(
                "BadShifts",
                $"-Shifts {shifts} does not fit a grid of {n} pixels. Give 0 to {n / 2}, or a larger -GridSize."
            );
    }

    /// <summary>
    /// Copies a square of <paramref name="side"/>, with zero at side div 2, out of a plane with zero offset first.
    /// </summary>
    public void Cut(ReadOnlySpan<double> plane, int side, double factor, Span<double> square)
    {
        for (int i = 0; i < side * side; i++)
        {
            square[i] =
                factor
                * plane[
                    Planes.Wrap(i / side - side / 2, GridSize) * GridSize + Planes.Wrap(i % side - side / 2, GridSize)
                ];
        }
    }

    /// <summary>
    /// Sets one measurement's weights on the grid, with zero offset at <paramref name="centre"/> on both axes.
    /// </summary>
    public void Place(double[] weights, int measurement, int centre, Span<double> plane)
    {
        plane.Clear();
        for (int i = 0, first = centre - Side / 2; i < Area; i++)
        {
            plane[Planes.Wrap(first + i / Side, GridSize) * GridSize + Planes.Wrap(first + i % Side, GridSize)] =
                weights[measurement * Area + i];
        }
    }
}
