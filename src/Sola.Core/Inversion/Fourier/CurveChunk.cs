using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion.Fourier;

/// <summary>The reduced systems of a chunk of wave vectors, each packed into one array, which is all that a search for μ needs.</summary>
internal sealed unsafe class CurveChunk(FourierPlan plan, int chunk)
{
    // An array is this header; each target's cost at zero weight and its fixed variance; T's two diagonals; and c.
    private const int Size = 0, Origin = 1, Lowest = 2, Highest = 3, SignalTrace = 4, NoiseTrace = 5, Header = 6;

    /// <summary>Points are solved together up to about this many columns, which hides the divisions' latency.</summary>
    private const int Columns = 64;

    /// <summary>For each wave vector, one for each group.</summary>
    public List<double[]> Arrays { get; } = [];

    public static long BytesPerWaveVector(FourierPlan plan) => plan.Groups.Sum(group => 16L * (Simd.Pad(group.Length) + 1)
        * (Math.Min(plan.Problem.Kernels.Names.Count, 2 * plan.Problem.Kernels.PlanesPerMeasurement) + Header));

    public void Add(in PosedSystem posed, Arena arena)
    {
        WaveSystem system = posed.Free;
        ReducedCurve curve = WaveSolver.Curve(system, arena);
        int size = curve.Matrix.Size, width = Simd.Pad(curve.Right.Columns);
        var packed = new double[Header + 2 * (width + size + size * width)];
        (packed[Size], packed[Origin], packed[Lowest], packed[Highest]) = (size, curve.Origin, curve.Lowest, curve.Highest);
        (packed[SignalTrace], packed[NoiseTrace]) = posed.Whole.Traces();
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
                packed[Header + width + column] = posed.Constrained is null ? 0 : posed.Constrained.FixedVariances[column];
            }
        }

        Arrays.Add(packed);
    }

    /// <summary>Adds each target's traces, weighted by its power at each wave vector.</summary>
    public void AddTraces(double[] signal, double[] noise)
    {
        for (int i = 0; i < Arrays.Count; i++)
        {
            foreach (int target in plan.Groups[i % plan.Groups.Length])
            {
                signal[target] += plan.Share(target, Wave(i)) * Arrays[i][SignalTrace];
                noise[target] += plan.Share(target, Wave(i)) * Arrays[i][NoiseTrace];
            }
        }
    }

    /// <summary>This chunk's part of each point, as [point, target].</summary>
    [MethodImpl(Simd.Hot)]
    public CurvePoint[,] Evaluate(double[][] mu, Arena arena)
    {
        var sums = new CurvePoint[mu.Length, plan.Problem.Targets.Count];
        for (int i = 0; i < Arrays.Count; i++)
        {
            int[] group = plan.Groups[i % plan.Groups.Length];
            int width = Simd.Pad(group.Length), step = Math.Max(1, Columns / width);
            fixed (double* packed = Arrays[i])
            {
                ReducedCurve curve = View(packed, group.Length);
                for (int first = 0; first < mu.Length; first += step)
                {
                    using Arena.Mark scope = arena.Scope();
                    int points = Math.Min(step, mu.Length - first);
                    Span<double> values = new(arena.Doubles(points * width), points * width);
                    for (int point = 0; point < points; point++)
                    {
                        for (int column = 0; column < width; column++)
                        {
                            values[point * width + column] = mu[first + point][group[Math.Min(column, group.Length - 1)]];
                        }
                    }

                    curve.Solve(values, arena, out double* projections, out double* variances);
                    for (int column = 0; column < group.Length; column++)
                    {
                        double share = plan.Share(group[column], Wave(i));
                        for (int point = 0, at = column; point < points; point++, at += width)
                        {
                            // The least total cost, less the noise's part of it.
                            double value = curve.Clamp(values[at]), total = curve.Origin > 0 ? packed[Header + column] - projections[at] : value * projections[at];
                            ref CurvePoint sum = ref sums[first + point, group[column]];
                            sum = new(sum.Cost + share * (total - value * variances[at]), sum.Variance + share * (variances[at] + packed[Header + width + column]));
                        }
                    }
                }
            }
        }

        return sums;
    }

    private static ReducedCurve View(double* packed, int columns)
    {
        int size = (int)packed[Size], width = Simd.Pad(columns);
        double* diagonal = packed + Header + 2 * width, right = diagonal + 2 * size;
        return new(new(diagonal, diagonal + size, size), new(right, right + width, 2 * width, size, columns), packed[Origin], packed[Lowest], packed[Highest]);
    }

    private WaveVector Wave(int array) => plan.Waves[plan.Start(chunk) + array / plan.Groups.Length];
}
