using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>One target's compact weights, which stay as amplitudes of the modes until a plane is read.</summary>
/// <remarks>
/// Maps are made from the pixels, though the modes would be quicker: a file holds pixels, and must give the same map to
/// the last bit.
/// </remarks>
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

    /// <summary>A plane has a part of each parity, which one quadrant gives. Symmetry leaves only one.</summary>
    private sealed class Reader : PlaneReader
    {
        private readonly double[] amplitudes;
        private readonly FoldedWaves modes;
        private readonly int width,
            reach,
            stride;

        // The cosines and the sines, from the middle outwards: [offset, mode], and its transpose with padded rows.
        private readonly Factors[] alongY;
        private readonly double[][] alongX;

        // For each parity: [mode along y, mode along x].
        private readonly double[][] tables;

        // Halfway to pixels; [parity, y, x]; one row.
        private readonly double[] half,
            quadrants,
            line;

        public Reader(ModeBasis basis, double[] amplitudes, int width)
        {
            (this.amplitudes, this.width, reach) = (amplitudes, width, basis.Reach);
            (modes, stride) = (FoldedWaves.OfModes(basis), Simd.Pad(reach + 1));
            int count = basis.Count;
            Factors Outward(int parity) =>
                Factors.Of(reach + 1, count, (y, mode) => basis.Functions(parity)[reach + y, mode]);
            alongY = [Outward(0), Outward(1)];
            alongX = Array.ConvertAll(alongY, outward =>
                Factors.Of(count, stride, (mode, x) => x <= reach ? outward[x, mode] : 0).Values
            );
            tables = [.. Enumerable.Range(0, Parities.Count).Select(_ => new double[count * count])];
            half = new double[count * stride];
            (quadrants, line) = (new double[Parities.Count * (reach + 1) * stride], new double[stride]);
        }

        public override void Read(long first, Span<double> planes)
        {
            for (int side = 2 * reach + 1; !planes.IsEmpty; first++, planes = planes[(side * side)..])
            {
                FillTables((int)first);
                Unfold(Array.FindAll([0, 1, 2, 3], TryEvaluate), planes);
            }
        }

        [MethodImpl(Simd.Hot)]
        private void FillTables(int measurement)
        {
            Array.ForEach(tables, table => Array.Clear(table));
            for (int index = 0; index < modes.Waves.Length; index++)
            {
                WaveVector mode = modes.Waves[index];
                double re = modes.Scales[index] * amplitudes[2 * index * width + measurement];
                double im = modes.Scales[index] * amplitudes[(2 * index + 1) * width + measurement];
                int at = Math.Abs(mode.Y) * modes.Side + mode.X,
                    sign = mode.Y < 0 ? -1 : 1;

                // Mode 0 has no sine.
                tables[(int)Parity.Even][at] += re;
                tables[(int)Parity.OddInX][at] += mode.X == 0 ? 0 : im;
                tables[(int)Parity.OddInY][at] += mode.Y == 0 ? 0 : sign * im;
                tables[(int)(Parity.OddInX | Parity.OddInY)][at] -= mode.X * mode.Y == 0 ? 0 : sign * re;
            }
        }

        /// <summary>Finds a part on the first quadrant, unless it is zero.</summary>
        private bool TryEvaluate(int parity)
        {
            int count = modes.Side;
            if (Vectors.LengthBeforeZeros(tables[parity]) == 0)
            {
                return false;
            }

            fixed (
                double* functions = alongX[((Parity)parity).AlongX()],
                    rows = half,
                    result = &quadrants[parity * (reach + 1) * stride]
            )
            {
                RealProducts.Multiply(
                    new(tables[parity], count, count, count, 1),
                    functions,
                    stride,
                    rows,
                    stride,
                    stride
                );
                RealProducts.Multiply(alongY[((Parity)parity).AlongY()], rows, stride, result, stride, stride);
            }

            return true;
        }

        [MethodImpl(Simd.Hot)]
        private void Unfold(int[] parts, Span<double> plane)
        {
            for (int y = -reach; y <= reach; y++)
            {
                Span<double> row = plane.Slice((reach + y) * (2 * reach + 1), 2 * reach + 1);
                Sum(parts, y, Parity.OddInX).CopyTo(row);
                row[..(reach + 1)].Reverse();
                Sum(parts, y, Parity.Even).CopyTo(row[reach..]);
            }
        }

        /// <summary>Half of a row, from the middle outwards.</summary>
        /// <param name="mirror">Odd for the half toward −x.</param>
        [MethodImpl(Simd.Hot)]
        private Span<double> Sum(int[] parts, int y, Parity mirror)
        {
            mirror |= y < 0 ? Parity.OddInY : Parity.Even;
            Array.Clear(line);
            foreach (int part in parts)
            {
                Span<double> own = quadrants.AsSpan((part * (reach + 1) + Math.Abs(y)) * stride, stride);
                Vectors.AddMultiple(line, ((Parity)part & mirror).Reversal(), own);
            }

            return line.AsSpan(0, reach + 1);
        }
    }
}
