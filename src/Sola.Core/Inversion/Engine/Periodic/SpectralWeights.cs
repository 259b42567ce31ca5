using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>One target's weights, which stay in Fourier space until a plane is read.</summary>
internal sealed class SpectralWeights(WavePlan plan, SolvedChunk[] chunks, int target)
    : PlaneSource(plan.Problem.Kernels.Names.Count, plan.Problem.GridSize, plan.Problem.GridSize)
{
    public override PlaneReader Open() => new Reader(plan, chunks, target);

    private sealed class Reader(WavePlan plan, SolvedChunk[] chunks, int target) : PlaneReader
    {
        private readonly int n = plan.Problem.GridSize,
            count = plan.Problem.Kernels.Names.Count;

        private readonly double[] pair = new double[2 * plan.Problem.GridSize * plan.Problem.GridSize];
        private long held = -1;

        public override void Read(long first, Span<double> planes)
        {
            for (int area = n * n; !planes.IsEmpty; first++, planes = planes[area..])
            {
                if (held != first / 2)
                {
                    Transform((int)(held = first / 2) * 2);
                }

                // Moves zero offset to n div 2.
                for (int y = 0, half = n / 2; y < n; y++)
                {
                    Span<double> from = pair.AsSpan((int)(first % 2) * area + y * n, n),
                        to = planes.Slice((y + half) % n * n, n);
                    from[..(n - half)].CopyTo(to[half..]);
                    from[(n - half)..].CopyTo(to);
                }
            }
        }

        /// <summary>
        /// Two real planes ride one transform. The pairs are fixed, so a plane's rounding never depends on how it is
        /// read.
        /// </summary>
        [MethodImpl(Simd.Hot)]
        private void Transform(int a)
        {
            Array.Clear(pair);
            Span<double> re = pair.AsSpan(0, n * n),
                im = pair.AsSpan(n * n);
            for (int index = 0; index < plan.Waves.Length; index++)
            {
                WaveVector wave = plan.Waves[index];
                Span<double> weights = chunks[index / plan.ChunkLength].Weights(index, target);
                double factor = plan.Amplitude(target, wave) * wave.Multiplicity / 2 / n / n,
                    second = a + 1 < count ? factor : 0;
                int b = Math.Min(a + 1, count - 1);
                double aRe = factor * weights[a],
                    aIm = factor * weights[count + a],
                    bRe = second * weights[b],
                    bIm = second * weights[count + b];
                int here = Planes.Wrap(wave.Y, n) * n + wave.X,
                    opposite = Planes.Wrap(-wave.Y, n) * n + Planes.Wrap(-wave.X, n);
                re[here] += aRe - bIm;
                im[here] += aIm + bRe;
                re[opposite] += aRe + bIm;
                im[opposite] += bRe - aIm;
            }

            Fft.Inverse(re, im, n, n);
        }
    }
}
