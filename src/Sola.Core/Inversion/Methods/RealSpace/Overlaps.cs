using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The integrals of the real-space equations: of kernel with kernel, of kernel with target, and the lifted noise. Each
/// is a product at every wave vector, transformed back. Measurements are in units of their own noise, so that they
/// compare.
/// </summary>
internal sealed class Overlaps : IDisposable
{
    private readonly WavePlan plan;
    private readonly ShiftGrid grid;
    private readonly (int A, int B)[] pairs;

    // For each wave vector: the upper triangles of the noise and of each group's kernels, then [target, measurement].
    private readonly int planes;
    private readonly NativeBuffer spectra;

    public Overlaps(WavePlan plan, ShiftGrid grid, SystemSweep sweep, RunContext context)
    {
        (this.plan, this.grid) = (plan, grid);
        int count = grid.Measurements;
        pairs = [.. from a in Enumerable.Range(0, count) from b in Enumerable.Range(a, count - a) select (a, b)];
        planes = checked((int)PlaneCount(plan.Problem, plan.Groups.Length));
        Sigmas = [.. plan.Problem.Variances.Select(variance => variance > 0 ? Math.Sqrt(variance) : 1)];
        Noise = new(grid);
        Kernels = [.. plan.Groups.Select(_ => new LagMatrix(grid))];
        Targets = [.. plan.Problem.Targets.Select(_ => new double[grid.Unknowns])];

        spectra = new(2L * planes * plan.Waves.Length, clear: false);
        try
        {
            sweep.Run("Multiplying the spectra", Multiply);
            context.ForEach(
                "Transforming the overlaps",
                planes,
                () => new HalfPlaneTransform(plan),
                (plane, transform) => Store(plane, transform.Inverse(spectra, plane, planes))
            );
        }
        catch
        {
            spectra.Dispose();
            throw;
        }
    }

    /// <summary>The unit of each measurement. An unknown here is a weight times this.</summary>
    public double[] Sigmas { get; }

    public LagMatrix Noise { get; }

    /// <summary>For each group of targets, with its cross-talk weight and the spread weight.</summary>
    public LagMatrix[] Kernels { get; }

    /// <summary>The right-hand side for each target.</summary>
    public double[][] Targets { get; }

    public static double PlaneCount(Problem problem, int groups)
    {
        double count = problem.Kernels.Names.Count;
        return (groups + 1) * count * (count + 1) / 2 + problem.Targets.Count * count;
    }

    public double[] ToWeights(double[] unknowns) => [.. unknowns.Select((value, i) => value / Sigmas[i / grid.Area])];

    /// <summary>
    /// Replaces the spectra of weights w, as [wave vector, measurement], by those of t − (G + μΛ) w, in the
    /// measurements' own units.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void SubtractFromTarget(int group, int target, double mu, NativeBuffer parts)
    {
        int count = grid.Measurements;
        var rest = new Complex[count];
        for (int wave = 0; wave < plan.Waves.Length; wave++)
        {
            RunContext.Checkpoint();
            Span<Complex> slot = HalfPlaneTransform.Slot(spectra, wave, planes),
                w = HalfPlaneTransform.Slot(parts, wave, count);
            slot.Slice((1 + Kernels.Length) * pairs.Length + target * count, count).CopyTo(rest);
            for (int pair = 0; pair < pairs.Length; pair++)
            {
                (int a, int b) = pairs[pair];
                Complex element = slot[(1 + group) * pairs.Length + pair] + mu * slot[pair];
                rest[a] -= element * w[b];
                rest[b] -= a == b ? 0 : Complex.Conjugate(element) * w[a];
            }

            rest.CopyTo(w);
        }
    }

    public void Dispose() => spectra.Dispose();

    private unsafe void Multiply(PosedSystem posed, Arena arena)
    {
        BlockSystem system = posed.Cost(arena);
        ComplexMatrix gram = system.Gram(arena);
        ComplexMatrix right = arena.Product(system.Adjoint, system.WeightedTargets);

        Span<Complex> slot = HalfPlaneTransform.Slot(spectra, posed.Wave, planes);
        for (int pair = 0; pair < pairs.Length; pair++)
        {
            slot[pair] = system.Covariance[pairs[pair].A, pairs[pair].B];
            slot[(1 + posed.Group) * pairs.Length + pair] = gram[pairs[pair].A, pairs[pair].B];
        }

        slot = slot[((1 + Kernels.Length) * pairs.Length)..];
        for (int column = 0; column < right.Columns; column++)
        {
            int target = plan.Groups[posed.Group][column];
            double amplitude = plan.Amplitude(target, plan.Waves[posed.Wave]);
            for (int a = 0; a < right.Rows; a++)
            {
                slot[target * right.Rows + a] = amplitude * right[a, column];
            }
        }
    }

    private void Store(int plane, ReadOnlySpan<double> values)
    {
        (int matrix, int pair) = Math.DivRem(plane, pairs.Length);
        if (matrix > Kernels.Length)
        {
            (int target, int measurement) = Math.DivRem(plane - (1 + Kernels.Length) * pairs.Length, grid.Measurements);
            grid.Cut(values, grid.Side, 1 / Sigmas[measurement], Targets[target].AsSpan(measurement * grid.Area));
            return;
        }

        // The plane is the element of row (a, r + d) and column (b, r), which by symmetry is block (b, a).
        (int a, int b) = pairs[pair];
        LagMatrix table = matrix == 0 ? Noise : Kernels[matrix - 1];
        grid.Cut(values, grid.Lags, 1 / (Sigmas[a] * Sigmas[b]), table.Block(b, a));
        if (a != b)
        {
            table.Block(b, a).CopyTo(table.Block(a, b));
            table.Block(a, b).Reverse();
        }
    }
}
