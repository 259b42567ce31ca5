using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>
/// As <see cref="SpectralWeights"/>, for a problem with symmetry: each plane is a sum of cosines or sines along each
/// axis.
/// </summary>
internal sealed unsafe class MirroredWeights(WavePlan plan, SolvedChunk[] chunks, int target)
    : PlaneSource(plan.Problem.Kernels.Names.Count, plan.Problem.GridSize, plan.Problem.GridSize)
{
    public WavePlan Plan => plan;

    /// <summary>The cosines and the sines, as [frequency, pixel].</summary>
    public static ComplexMatrix[] Tables(WavePlan plan, Arena arena)
    {
        (int n, int side) = (plan.Problem.GridSize, plan.Waves[^1].X + 1);
        ComplexMatrix[] tables = [arena.Matrix(side, n), arena.Matrix(side, n)];
        Array.ForEach(tables, Elementwise.Clear);
        for (int k = 0; k < side; k++)
        {
            for (int x = 0; x < n; x++)
            {
                (double sin, double cos) = double.SinCosPi(2.0 * (k * (x - n / 2) % n) / n);
                double share = (double)WaveVectors.Images(k, n) / n;
                (tables[0][k, x], tables[1][k, x]) = (share * cos, share * sin);
            }
        }

        return tables;
    }

    public override PlaneReader Open() => new Reader(this, plan.Symmetry!.Targets[target]);

    /// <summary>[Y, X]</summary>
    [MethodImpl(Simd.Hot)]
    public ComplexMatrix Amplitudes(int a, Arena arena)
    {
        (Symmetry data, int twin) = (plan.Symmetry!.Data, plan.Twin(target));
        double sign = Parities.Sign(plan.Symmetry.Targets[target], data.Measurements[a]);
        ComplexMatrix amplitudes = arena.Matrix(plan.Waves[^1].X + 1, plan.Waves[^1].X + 1);
        Elementwise.Clear(amplitudes);
        for (int index = 0; index < plan.Waves.Length; index++)
        {
            (WaveVector wave, SolvedChunk chunk) = (plan.Waves[index], chunks[index / plan.ChunkLength]);
            double factor = sign * plan.Amplitude(target, wave);
            if (data.Exchange is Exchange exchange)
            {
                double image = exchange.Signs[a] * chunk.Weights(index, twin)[exchange.Measurements[a]];
                amplitudes.Re[wave.X * amplitudes.Stride + wave.Y] = plan.Symmetry.TwinSigns[target] * factor * image;
            }

            amplitudes.Re[wave.Y * amplitudes.Stride + wave.X] = factor * chunk.Weights(index, target)[a];
        }

        return amplitudes;
    }

    private sealed class Reader : PlaneReader
    {
        private readonly MirroredWeights weights;
        private readonly Parity target;
        private readonly Arena arena = new() { IsReal = true };
        private readonly ComplexMatrix[] tables;

        public Reader(MirroredWeights weights, Parity target) =>
            (this.weights, this.target, tables) = (weights, target, Tables(weights.Plan, arena));

        public override void Read(long first, Span<double> planes)
        {
            for (int a = (int)first, n = weights.Rows; !planes.IsEmpty; a++, planes = planes[(n * n)..])
            {
                using Arena.Mark scope = arena.Scope();
                Parity parity = target ^ weights.Plan.Symmetry!.Data.Measurements[a];
                ComplexMatrix half = arena.Product(weights.Amplitudes(a, arena), tables[parity.AlongX()]);
                ComplexMatrix plane = arena.Product(tables[parity.AlongY()].H, half);
                for (int y = 0; y < n; y++)
                {
                    new Span<double>(plane.Re + y * plane.Stride, n).CopyTo(planes[(y * n)..]);
                }
            }
        }

        public override void Dispose()
        {
            arena.Dispose();
            base.Dispose();
        }
    }
}
