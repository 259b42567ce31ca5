using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>One target's compact weights, which stay as amplitudes of the modes until a plane is read.</summary>
/// <param name="amplitudes">As <see cref="FoldedWaves"/> lays them out.</param>
internal sealed class CompactWeights(ModeBasis basis, double[] amplitudes, int measurements, int gridSize)
    : ResizedPlanes(new Square(basis, amplitudes, measurements), gridSize)
{
    public ModeBasis Basis => basis;

    public double[] Amplitudes => amplitudes;

    /// <summary>The weights within their reach.</summary>
    private sealed class Square(ModeBasis basis, double[] amplitudes, int measurements)
        : SeparablePlanes(measurements, [basis.Functions(0), basis.Functions(1)])
    {
        private readonly FoldedWaves modes = FoldedWaves.OfModes(basis);

        [MethodImpl(Simd.Hot)]
        public override void AddAmplitudes(int plane, Span<double> table)
        {
            (int width, int count) = (Simd.Pad((int)Count), modes.Side);
            int square = count * count;
            for (int index = 0; index < modes.Waves.Length; index++)
            {
                WaveVector mode = modes.Waves[index];
                double re = modes.Scales[index] * amplitudes[2 * index * width + plane];
                double im = modes.Scales[index] * amplitudes[(2 * index + 1) * width + plane];
                int at = mode.X * count + Math.Abs(mode.Y),
                    sign = mode.Y < 0 ? -1 : 1;

                // Mode 0 has no sine.
                table[at] += re;
                table[at + (int)Parity.OddInX * square] += mode.X == 0 ? 0 : im;
                table[at + (int)Parity.OddInY * square] += mode.Y == 0 ? 0 : sign * im;
                table[at + (int)(Parity.OddInX | Parity.OddInY) * square] -= mode.X * mode.Y == 0 ? 0 : sign * re;
            }
        }
    }
}
