using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>One target's compact weights, which stay as amplitudes of the modes until a plane is read.</summary>
/// <param name="amplitudes">As <see cref="FoldedWaves"/> lays them out.</param>
internal sealed unsafe class CompactWeights(ModeBasis basis, double[] amplitudes, int measurements, int gridSize)
    : ResizedPlanes(new Square(basis, amplitudes, measurements), gridSize)
{
    public ModeBasis Basis => basis;

    public double[] Amplitudes => amplitudes;

    /// <summary>The weights within their reach.</summary>
    private sealed class Square(ModeBasis basis, double[] amplitudes, int measurements)
        : PlaneSource(measurements, 2 * basis.Reach + 1, 2 * basis.Reach + 1)
    {
        public override PlaneReader Open() => new Reader(basis, amplitudes, Simd.Pad((int)Count));
    }

    private sealed class Reader : PlaneReader
    {
        private readonly double[] amplitudes;
        private readonly FoldedWaves modes;
        private readonly int width,
            side,
            stride;

        // Along y, [offset, cosines and then sines]. Along x, its transpose with padded rows.
        private readonly Factors alongY;
        private readonly double[] alongX,
            half,
            square;

        public Reader(ModeBasis basis, double[] amplitudes, int width)
        {
            (this.amplitudes, this.width, side) = (amplitudes, width, 2 * basis.Reach + 1);
            modes = FoldedWaves.OfModes(basis);
            int count = basis.Count;
            stride = Simd.Pad(side);
            alongY = Factors.Of(side, 2 * count, (y, mode) => basis.Functions(mode / count)[y, mode % count]);
            alongX = Factors.Of(2 * count, stride, (mode, x) => x < side ? alongY[x, mode] : 0).Values;
            (half, square) = (new double[2 * count * stride], new double[side * stride]);
        }

        public override void Read(long first, Span<double> planes)
        {
            for (; !planes.IsEmpty; first++, planes = planes[(side * side)..])
            {
                fixed (
                    double* functions = alongX,
                        rows = half,
                        result = square
                )
                {
                    RealProducts.Multiply(RealAmplitudes((int)first), functions, stride, rows, stride, stride);
                    RealProducts.Multiply(alongY, rows, stride, result, stride, stride);
                }

                for (int y = 0; y < side; y++)
                {
                    square.AsSpan(y * stride, side).CopyTo(planes[(y * side)..]);
                }
            }
        }

        /// <summary>[mode along y, mode along x], each with the cosines and then the sines.</summary>
        [MethodImpl(Simd.Hot)]
        private Factors RealAmplitudes(int measurement)
        {
            int count = modes.Side,
                all = 2 * count;
            var table = new double[all * all];
            for (int index = 0; index < modes.Waves.Length; index++)
            {
                WaveVector mode = modes.Waves[index];
                double re = modes.Scales[index] * amplitudes[2 * index * width + measurement];
                double im = modes.Scales[index] * amplitudes[(2 * index + 1) * width + measurement];
                int at = Math.Abs(mode.Y) * all + mode.X,
                    sign = mode.Y < 0 ? -1 : 1;
                table[at] += re;
                table[at + count] += im;
                table[at + count * all] += sign * im;
                table[at + count * all + count] -= sign * re;
            }

            return new(table, all, all, all, 1);
        }
    }
}
