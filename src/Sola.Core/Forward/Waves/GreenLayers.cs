using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// The Green's function at some heights, which every filter and distance shares. Frequencies come in blocks of
/// <see cref="WaveColumn.Lanes"/>: first their real parts, and then their imaginary ones.
/// </summary>
internal sealed unsafe class GreenLayers : IDisposable
{
    public const int BlockRows = 2 * Lanes;

    private const int Lanes = WaveColumn.Lanes;

    private readonly ModelSpectrum spectrum;
    private readonly NativeBuffer buffer;

    // [layer, part]: how each is read off a solved column.
    private readonly Stencil[] stencils;
    private readonly int lowestCell = int.MaxValue;

    public GreenLayers(ModelSpectrum spectrum, Part[] parts, double[] heights)
    {
        (this.spectrum, Parts, Heights) = (spectrum, parts, heights);
        stencils = new Stencil[heights.Length * parts.Length];
        for (int i = 0; i < stencils.Length; i++)
        {
            stencils[i] = StencilOf(spectrum.Column, parts[i % parts.Length], heights[i / parts.Length]);
            lowestCell = Math.Min(lowestCell, stencils[i].Start);
        }

        buffer = new(heights.Length * Bytes(spectrum, parts) / sizeof(double), clear: false);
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

    /// <summary>Those that it holds, which follow each other.</summary>
    public Part[] Parts { get; }

    private int Blocks => spectrum.Power.Stride / Lanes;

    /// <summary>For one layer.</summary>
    public static long Bytes(ModelSpectrum spectrum, Part[] parts) =>
        2L * sizeof(double) * parts.Length * spectrum.Power.Values.Length;

    /// <summary>One block at one wavenumber, which those at the higher wavenumbers follow.</summary>
    public double* At(int layer, Part part, int block, int k) => At(layer * Parts.Length + (part - Parts[0]), block, k);

    public void Solve(RunContext context) =>
        context.ForEach(
            "Solving for Green's functions",
            spectrum.K.Length,
            () => new NativeBuffer(spectrum.Column.Length),
            (k, column) =>
            {
                for (int block = 0; block < Blocks; block++)
                {
                    if (spectrum.IsSeen(k, block))
                    {
                        spectrum.Solve(k, block, lowestCell, column.Pointer);
                        Simd.Run(new Sampling(this, column.Pointer, block, k));
                        continue;
                    }

                    for (int table = 0; table < stencils.Length; table++)
                    {
                        new Span<double>(At(table, block, k), BlockRows).Clear();
                    }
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

    private double* At(int table, int block, int k) =>
        buffer.Pointer + (((long)table * Blocks + block) * spectrum.K.Length + k) * BlockRows;

    private readonly struct Sampling(GreenLayers owner, double* column, int block, int k) : IVectorWork
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            (Stencil[] stencils, Part[] parts) = (owner.stencils, owner.Parts);
            double* to = owner.At(0, block, k);
            long next = owner.At(1, block, k) - to;
            for (int table = 0; table < stencils.Length; table++, to += next)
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

                    T.Store(sum, to + row);
                }
            }
        }
    }
}
