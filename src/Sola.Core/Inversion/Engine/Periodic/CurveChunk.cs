using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The reduced systems of a chunk of wave vectors, each packed into one array, which is all that a search for μ needs.
/// </summary>
internal sealed unsafe class CurveChunk(WavePlan plan)
{
    // An array is this header; each target's cost at zero weight, its fixed variance and its share; T's two diagonals;
    // and c.
    private const int Size = 0,
        Origin = 1,
        Lowest = 2,
        Highest = 3,
        SignalTrace = 4,
        NoiseTrace = 5,
        Header = 6;

    /// <summary>For each leading wave vector, one for each group.</summary>
    public List<double[]> Arrays { get; } = [];

    public static long BytesPerWaveVector(WavePlan plan) =>
        plan.Groups.Sum(group =>
            8L
            * (plan.Parts * Simd.Pad(group.Length) + 2)
            * (Math.Min(plan.Problem.Kernels.Names.Count, 2 * plan.Problem.Kernels.PlanesPerMeasurement) + Header)
        );

    /// <summary>Reduces the leading wave vectors of a sweep.</summary>
    public static CurveChunk[] Reduce(WavePlan plan, SystemSweep sweep) =>
        sweep.Run(
            "Reducing the wave vectors",
            _ => new CurveChunk(plan),
            (chunk, posed, arena) => chunk.Add(posed, arena),
            new() { Wanted = plan.Leads }
        );

    [MethodImpl(Simd.Hot)]
    public void Add(PosedSystem posed, Arena arena)
    {
        BlockSystem cost = posed.Cost(arena);
        ConstrainedSystem? change = posed.Constrain(cost, arena);
        BlockSystem system = change?.Free ?? cost;
        double* fixedVariances = change is null ? null : change.FixedVariances;
        ReducedCurve curve = BlockSolver.Curve(system, arena);
        int size = curve.Matrix.Size,
            width = Simd.Pad(curve.Right.Columns);

        // Pinned, so that the collector never spends time moving it.
        double[] packed = GC.AllocateArray<double>(Header + 3 * width + size * (2 + plan.Parts * width), pinned: true);
        (packed[Size], packed[Origin], packed[Lowest], packed[Highest]) = (
            size,
            curve.Origin,
            curve.Lowest,
            curve.Highest
        );
        (packed[SignalTrace], packed[NoiseTrace]) = cost.Traces();
        double* costs = Elementwise.ColumnDots(system.Targets, system.WeightedTargets, arena);
        fixed (double* start = packed)
        {
            ReducedCurve stored = View(start, curve.Right.Columns);
            new Span<double>(curve.Matrix.Diagonal, size).CopyTo(new(stored.Matrix.Diagonal, size));
            new Span<double>(curve.Matrix.OffDiagonal, size).CopyTo(new(stored.Matrix.OffDiagonal, size));
            Elementwise.Copy(curve.Right, stored.Right);
            for (int column = 0; column < curve.Right.Columns; column++)
            {
                packed[Header + column] = costs[column];
                packed[Header + width + column] = fixedVariances is null ? 0 : fixedVariances[column];
                packed[Header + 2 * width + column] = plan.Share(posed.Targets[column], posed.Vector);
            }
        }

        Arrays.Add(packed);
    }

    /// <summary>Adds each target's traces, weighted by its power at each wave vector.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddTraces(double[] signal, double[] noise)
    {
        for (int i = 0; i < Arrays.Count; i++)
        {
            (int[] group, double[] packed) = (plan.Groups[i % plan.Groups.Length], Arrays[i]);
            for (int column = 0, share = Header + 2 * Simd.Pad(group.Length); column < group.Length; column++, share++)
            {
                signal[group[column]] += packed[share] * packed[SignalTrace];
                noise[group[column]] += packed[share] * packed[NoiseTrace];
            }
        }
    }

    /// <summary>This chunk's part of each point, as [point, target].</summary>
    [MethodImpl(Simd.Hot)]
    public CurvePoint[,] Evaluate(double[][] mu, Arena arena)
    {
        var points = new CurvePoint[mu.Length, plan.Problem.Targets.Count];
        for (int index = 0; index < plan.Groups.Length; index++)
        {
            using Arena.Mark scope = arena.Scope();
            int[] group = plan.Groups[index];
            int width = Simd.Pad(group.Length),
                count = mu.Length * width;
            double* values = arena.Doubles(count),
                costs = arena.Zeros(count),
                variances = arena.Zeros(count);
            for (int at = 0; at < count; at++)
            {
                values[at] = mu[at / width][group[Math.Min(at % width, group.Length - 1)]];
            }

            for (int i = index; i < Arrays.Count; i += plan.Groups.Length)
            {
                AddWave(Arrays[i], group.Length, values, mu.Length, costs, variances, arena);
            }

            for (int point = 0; point < mu.Length; point++)
            {
                for (int column = 0; column < group.Length; column++)
                {
                    points[point, group[column]] = new(
                        costs[point * width + column],
                        variances[point * width + column]
                    );
                }
            }
        }

        return points;
    }

    [MethodImpl(Simd.Hot)]
    private void AddWave(
        double[] array,
        int columns,
        double* mu,
        int points,
        double* costSums,
        double* varianceSums,
        Arena arena
    )
    {
        using Arena.Mark scope = arena.Scope();
        int width = Simd.Pad(columns);
        double* costs = arena.Doubles(points * width),
            variances = arena.Doubles(points * width);
        fixed (double* packed = array)
        {
            View(packed, columns).Evaluate(packed + Header, mu, points, costs, variances, arena);
            for (int column = 0; column < width; column += Vector<double>.Count)
            {
                Vector<double> fixedPart = Vector.Load(packed + Header + width + column),
                    share = Vector.Load(packed + Header + 2 * width + column);
                for (int at = column; at < points * width; at += width)
                {
                    (Vector.Load(costSums + at) + share * Vector.Load(costs + at)).Store(costSums + at);
                    (Vector.Load(varianceSums + at) + share * (Vector.Load(variances + at) + fixedPart)).Store(
                        varianceSums + at
                    );
                }
            }
        }
    }

    private ReducedCurve View(double* packed, int columns)
    {
        int size = (int)packed[Size],
            width = Simd.Pad(columns);
        double* diagonal = packed + Header + 3 * width,
            right = diagonal + 2 * size;
        return new(
            new(diagonal, diagonal + size, size),
            new(right, right + (plan.Parts - 1) * width, plan.Parts * width, size, columns),
            packed[Origin],
            packed[Lowest],
            packed[Highest]
        );
    }
}
