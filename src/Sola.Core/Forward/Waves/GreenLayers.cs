using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// One filter's Green's function at some heights, on <see cref="WaveNodes"/>. Every distance and geometry shares it.
/// Frequencies come in blocks of <see cref="WaveColumn.Lanes"/>: a table has a row for the real part at each one of a
/// block, and then for the imaginary parts.
/// </summary>
internal sealed unsafe class GreenLayers : IDisposable
{
    public const int BlockRows = 2 * Lanes;

    private const int Lanes = WaveColumn.Lanes;

    private readonly ModelSpectrum spectrum;
    private readonly PaddedMatrix gain;
    private readonly WaveNodes nodes;
    private readonly Part[] parts;
    private readonly NativeBuffer buffer;

    // [layer, part]: how each is read off a solved column.
    private readonly Stencil[] stencils;
    private readonly int lowestCell = int.MaxValue;

    public GreenLayers(ModelSpectrum spectrum, PaddedMatrix gain, WaveNodes nodes, Part[] parts, double[] heights)
    {
        (this.spectrum, this.gain, this.nodes, this.parts, Heights) = (spectrum, gain, nodes, parts, heights);
        stencils = new Stencil[heights.Length * parts.Length];
        for (int i = 0; i < stencils.Length; i++)
        {
            stencils[i] = StencilOf(spectrum.Column, parts[i % parts.Length], heights[i / parts.Length]);
            lowestCell = Math.Min(lowestCell, stencils[i].Start);
        }

        int end = gain.Stride / Lanes;
        while (Passed(FirstBlock).Count == 0)
        {
            FirstBlock++;
        }

        while (Passed(end - 1).Count == 0)
        {
            end--;
        }

        Rows = (end - FirstBlock) * BlockRows;
        buffer = new((long)stencils.Length * Rows * Stride, clear: false);
    }

    public enum Part
    {
        U,
        USlope,
        V,
        VSlope,
        Divergence,
    }

    public double[] Heights { get; }

    /// <summary>The filter passes nothing in the blocks before it, which have no rows.</summary>
    public int FirstBlock { get; }

    public int Rows { get; }

    private int Stride => Simd.Pad(nodes.K.Length) | Simd.Alignment;

    /// <summary>[frequency, node]</summary>
    public ComplexMatrix this[int layer, Part part] => Table(layer * parts.Length + part - parts[0]);

    /// <summary>At most, for one layer.</summary>
    public static long Bytes(ModelSpectrum spectrum, WaveNodes nodes) =>
        5L
        * 2
        * sizeof(double)
        * (Simd.Pad(spectrum.Omega.Length) * (nodes.K.Length + 16L) + Lanes * nodes.Shares.Rows);

    public void Solve(string step, RunContext context) =>
        context.ForEach(
            step,
            Rows / BlockRows,
            () => new Arena { IsReal = true },
            (block, arena) =>
            {
                using Arena.Mark scope = arena.Scope();
                (int first, int count) = Passed(FirstBlock + block);
                int length = count * BlockRows;
                double* column = arena.Doubles(spectrum.Column.Length),
                    samples = arena.Doubles((long)stencils.Length * length);
                for (int k = first; k < first + count; k++)
                {
                    RunContext.Checkpoint();
                    spectrum.Solve(k, FirstBlock + block, lowestCell, column);
                    fixed (double* gains = &gain[k, (FirstBlock + block) * Lanes])
                    {
                        Simd.Run(new Sampling(this, column, gains, samples + (k - first) * BlockRows, length));
                    }
                }

                for (int table = 0; table < stencils.Length; table++, samples += length)
                {
                    Products.Multiply(
                        new ComplexMatrix(samples, samples, BlockRows, count, BlockRows).H,
                        nodes.Shares.RowRange(first - nodes.First, count),
                        Table(table).RowRange(block * BlockRows, BlockRows)
                    );
                }
            }
        );

    public void Dispose() => buffer.Dispose();

    /// <summary>U has a kink at the source and V a step, so a stencil stays on its own side.</summary>
    private static Stencil StencilOf(WaveColumn column, Part part, double height)
    {
        double[] places = part <= Part.USlope ? column.Nodes : column.Centres;
        (int first, int end) =
            height <= WaveColumn.ObservationHeight
                ? (0, column.Observed + (part <= Part.USlope ? 1 : 0))
                : (column.Observed, places.Length);
        int below = Array.FindLastIndex(places, place => place < height) + 1,
            start = Math.Clamp(below - Stencil.Cubic / 2, first, end - Stencil.Cubic);
        return part is Part.USlope or Part.VSlope
            ? Stencil.Slope(places, start, Stencil.Cubic, height)
            : Stencil.Value(places, start, Stencil.Cubic, height);
    }

    private ComplexMatrix Table(int index)
    {
        double* values = buffer.Pointer + (long)index * Rows * Stride;
        return new(values, values, Stride, Rows, nodes.K.Length);
    }

    /// <summary>The wavenumbers at which the filter passes anything of a block.</summary>
    private (int First, int Count) Passed(int block)
    {
        bool IsShut(int k) => Vectors.LengthBeforeZeros(gain.Row(k).Slice(block * Lanes, Lanes)) == 0;
        int first = nodes.First,
            end = first + nodes.Shares.Rows;
        while (first < end && IsShut(end - 1))
        {
            end--;
        }

        while (first < end && IsShut(first))
        {
            first++;
        }

        return (first, end - first);
    }

    private readonly struct Sampling(GreenLayers owner, double* column, double* gains, double* samples, int length)
        : IVectorWork
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            (Stencil[] stencils, Part[] parts) = (owner.stencils, owner.parts);
            for (int table = 0; table < stencils.Length; table++)
            {
                double[] weights = stencils[table].Weights;
                double* from =
                    column + stencils[table].Start * WaveColumn.Cell + (int)parts[table % parts.Length] / 2 * BlockRows;
                for (int row = 0; row < BlockRows; row += T.Width)
                {
                    T sum = default;
                    for (int tap = 0; tap < weights.Length; tap++)
                    {
                        T.AddProduct(ref sum, T.Broadcast(weights[tap]), T.Load(from + tap * WaveColumn.Cell + row));
                    }

                    T.Store(sum * T.Load(gains + row % Lanes), samples + (long)table * length + row);
                }
            }
        }
    }
}
