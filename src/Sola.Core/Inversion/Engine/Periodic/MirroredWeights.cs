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
    public override PlaneReader Open() => new Reader(plan, chunks, target);

    private sealed class Reader : PlaneReader
    {
        private readonly WavePlan plan;
        private readonly SolvedChunk[] chunks;
        private readonly int target,
            n,
            side;
        private readonly Arena arena = new() { IsReal = true };

        // The cosines and the sines, as [frequency, pixel].
        private readonly ComplexMatrix[] tables;

        public Reader(WavePlan plan, SolvedChunk[] chunks, int target)
        {
            (this.plan, this.chunks, this.target) = (plan, chunks, target);
            (n, side) = (plan.Problem.GridSize, plan.Waves[^1].X + 1);
            tables = [arena.Matrix(side, n), arena.Matrix(side, n)];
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
        }

        public override void Read(long first, Span<double> planes)
        {
            for (int a = (int)first; !planes.IsEmpty; a++, planes = planes[(n * n)..])
            {
                using Arena.Mark scope = arena.Scope();
                Parity parity = plan.Symmetry!.Targets[target] ^ plan.Symmetry.Data.Measurements[a];
                ComplexMatrix half = arena.Product(Amplitudes(a), tables[parity.AlongX()]);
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

        /// <summary>[Y, X]</summary>
        [MethodImpl(Simd.Hot)]
        private ComplexMatrix Amplitudes(int a)
        {
            (Symmetry data, int twin) = (plan.Symmetry!.Data, plan.Twin(target));
            double sign = Parities.Sign(plan.Symmetry.Targets[target], data.Measurements[a]);
            ComplexMatrix amplitudes = arena.Matrix(side, side);
            Elementwise.Clear(amplitudes);
            for (int index = 0; index < plan.Waves.Length; index++)
            {
                (WaveVector wave, SolvedChunk chunk) = (plan.Waves[index], chunks[index / plan.ChunkLength]);
                double factor = sign * plan.Amplitude(target, wave);
                if (data.Exchange is Exchange exchange)
                {
                    double image = exchange.Signs[a] * chunk.Weights(index, twin)[exchange.Measurements[a]];
                    amplitudes.Re[wave.X * amplitudes.Stride + wave.Y] =
                        plan.Symmetry.TwinSigns[target] * factor * image;
                }

                amplitudes.Re[wave.Y * amplitudes.Stride + wave.X] = factor * chunk.Weights(index, target)[a];
            }

            return amplitudes;
        }
    }
}
