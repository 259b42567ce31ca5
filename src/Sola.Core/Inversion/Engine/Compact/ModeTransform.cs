using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// Between the modes of compact weights and their spectrum on a grid, both laid out as <see cref="FoldedWaves"/> has
/// it. Each direction is the transpose of the other. Threads may share it.
/// </summary>
internal sealed unsafe class ModeTransform
{
    /// <summary>Measurements in one piece of work, few enough for its scratch to stay in the cache.</summary>
    private const int Slice = 32;

    private readonly FoldedWaves modes;
    private readonly Factors[] forward,
        backward;

    /// <param name="waves">A square of the wave vectors of a grid of <paramref name="n"/>.</param>
    public ModeTransform(ModeBasis basis, WaveVector[] waves, int n, int measurements)
    {
        (modes, Grid, Width) = (FoldedWaves.OfModes(basis), FoldedWaves.OfGrid(waves, n), Simd.Pad(measurements));
        forward = [basis.Spectra(0, n, Grid.Side - 1), basis.Spectra(1, n, Grid.Side - 1)];
        backward = [forward[0].Transposed, forward[1].Transposed];
    }

    public FoldedWaves Grid { get; }

    /// <summary>The measurements, padded.</summary>
    public int Width { get; }

    /// <summary>In doubles.</summary>
    public long SpectrumLength => 2L * Width * Grid.Waves.Length;

    /// <summary>The bytes that one thread needs.</summary>
    public static double ScratchBytes(int modes, int side) =>
        4.0 * sizeof(double) * Slice * (modes + 1) * (side + modes);

    public void ToWaves(nint[] amplitudes, nint[] spectra, RunContext context) =>
        Run(modes, Grid, forward, amplitudes, spectra, context);

    public void ToModes(nint[] spectra, nint[] amplitudes, RunContext context) =>
        Run(Grid, modes, backward, spectra, amplitudes, context);

    private void Run(
        FoldedWaves from,
        FoldedWaves to,
        Factors[] tables,
        nint[] inputs,
        nint[] outputs,
        RunContext context
    )
    {
        int slices = (Width + Slice - 1) / Slice;
        (context with { Progress = null }).ForEach(
            "",
            inputs.Length * slices,
            () => new Arena(),
            (item, arena) =>
            {
                using Arena.Mark scope = arena.Scope();
                (int set, int first) = (item / slices, item % slices * Slice);
                double* input = (double*)inputs[set] + first,
                    output = (double*)outputs[set] + first;
                int count = Math.Min(Slice, Width - first);
                if (from.Side <= to.Side)
                {
                    Widen(from, to, tables, input, output, count, arena);
                }
                else
                {
                    Narrow(from, to, tables, input, output, count, arena);
                }
            }
        );
    }

    /// <summary>Along x and then along y, so that the larger side is only ever held for one X.</summary>
    private void Widen(
        FoldedWaves from,
        FoldedWaves to,
        Factors[] tables,
        double* input,
        double* output,
        int count,
        Arena arena
    )
    {
        int row = from.Side * count,
            outputRow = to.Side * count;
        double* square = arena.Doubles(4L * from.Side * row),
            half = arena.Doubles(4L * to.Side * row);
        double* line = arena.Doubles(4L * outputRow);
        for (int x = 0; x < from.Side; x++)
        {
            from.ToReal(x, square + x * row, from.Side * row, input, Width, count);
        }

        for (int part = 0; part < 4; part++)
        {
            double* source = square + part * from.Side * row;
            RealProducts.Multiply(tables[part / 2], source, row, half + part * to.Side * row, row, row);
        }

        for (int x = 0; x < to.Side; x++)
        {
            for (int part = 0; part < 4; part++)
            {
                double* source = half + (part * to.Side + x) * row;
                RealProducts.Multiply(tables[part % 2], source, count, line + part * outputRow, count, count);
            }

            to.ToComplex(x, line, outputRow, output, Width, count);
        }
    }

    /// <summary>The same steps in reverse.</summary>
    private void Narrow(
        FoldedWaves from,
        FoldedWaves to,
        Factors[] tables,
        double* input,
        double* output,
        int count,
        Arena arena
    )
    {
        int row = to.Side * count,
            inputRow = from.Side * count;
        double* square = arena.Doubles(4L * to.Side * row),
            half = arena.Doubles(4L * from.Side * row);
        double* line = arena.Doubles(4L * inputRow);
        for (int x = 0; x < from.Side; x++)
        {
            from.ToReal(x, line, inputRow, input, Width, count);
            for (int part = 0; part < 4; part++)
            {
                double* result = half + (part * from.Side + x) * row;
                RealProducts.Multiply(tables[part % 2], line + part * inputRow, count, result, count, count);
            }
        }

        for (int part = 0; part < 4; part++)
        {
            double* source = half + part * from.Side * row;
            RealProducts.Multiply(tables[part / 2], source, row, square + part * to.Side * row, row, row);
        }

        for (int x = 0; x < to.Side; x++)
        {
            to.ToComplex(x, square + x * row, to.Side * row, output, Width, count);
        }
    }
}
