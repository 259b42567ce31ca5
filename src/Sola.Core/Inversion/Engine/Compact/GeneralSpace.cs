using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// Weights with no symmetry, whose modes and spectra are both laid out as <see cref="FoldedWaves"/> has it.
/// </summary>
internal sealed unsafe class GeneralSpace : WeightSpace
{
    /// <summary>Measurements in one piece of work, few enough for its scratch to stay in the cache.</summary>
    private const int Slice = 32;

    private readonly ModeBasis basis;
    private readonly FoldedWaves modes,
        grid;
    private readonly int measurements,
        width;
    private readonly Factors[] forward,
        backward;

    /// <param name="waves">A square of the wave vectors of a grid of <paramref name="n"/>.</param>
    public GeneralSpace(ModeBasis basis, WaveVector[] waves, int n, int measurements)
    {
        (this.basis, this.measurements) = (basis, measurements);
        (modes, grid, width) = (FoldedWaves.OfModes(basis), FoldedWaves.OfGrid(waves, n), Simd.Pad(measurements));
        forward = [basis.Spectra(0, n, grid.Side - 1), basis.Spectra(1, n, grid.Side - 1)];
        backward = [forward[0].Transposed, forward[1].Transposed];
    }

    public override WaveVector[] Waves => grid.Waves;

    public override WaveVector[] Modes => modes.Waves;

    public override int VectorLength => checked(2 * width * Modes.Length);

    public override int SpectrumLength => checked(2 * width * Waves.Length);

    /// <summary>The bytes that one thread needs.</summary>
    public static double ScratchBytes(int modes, int side) =>
        4.0 * sizeof(double) * Slice * (modes + 1) * (side + modes);

    public override double Scale(int wave) => grid.Scales[wave];

    public override void ToWaves(WeightVector[] amplitudes, WeightVector[] spectra, RunContext context) =>
        Run(modes, grid, forward, amplitudes, spectra, context);

    public override void ToModes(WeightVector[] spectra, WeightVector[] amplitudes, RunContext context) =>
        Run(grid, modes, backward, spectra, amplitudes, context);

    public override void Window(Factors[] window, WeightVector[] inputs, WeightVector[] results, RunContext context) =>
        Run(modes, modes, window, inputs, results, context);

    public override ComplexMatrix GatherWave(WeightVector[] spectra, SpectrumRow[] rows, int wave, Arena arena) =>
        Gather(Sets(spectra, rows), wave, arena);

    public override void ScatterWave(ComplexMatrix values, WeightVector[] spectra, SpectrumRow[] rows, int wave) =>
        Scatter(values, Sets(spectra, rows), wave);

    public override ComplexMatrix GatherMode(WeightVector[] amplitudes, int mode, Arena arena) =>
        Gather(amplitudes, mode, arena);

    public override void ScatterMode(ComplexMatrix values, WeightVector[] amplitudes, int mode) =>
        Scatter(values, amplitudes, mode);

    public override void AddUniform(double[] factors, WeightVector amplitudes)
    {
        Factors sums = basis.Spectra(0, 1, 0);
        foreach ((int index, WaveVector mode) in Modes.Index())
        {
            double sum = modes.Scales[index] * sums[0, mode.X] * sums[0, Math.Abs(mode.Y)];
            Vectors.AddMultiple(amplitudes.Values[(2 * index * width)..], sum, factors);
        }
    }

    public override double[][] Conditions(Constraints constraints, int target) =>
        [.. Enumerable.Range(0, constraints.Rank).Select(constraints.Condition)];

    public override double[] Keep(WeightVector amplitudes, SpectrumRow row) => amplitudes.Values.ToArray();

    private static WeightVector[] Sets(WeightVector[] spectra, SpectrumRow[] rows) =>
        Array.ConvertAll(rows, row => spectra[row.Set]);

    [MethodImpl(Simd.Hot)]
    private ComplexMatrix Gather(WeightVector[] sets, int place, Arena arena)
    {
        ComplexMatrix rows = arena.Matrix(sets.Length, measurements);
        for (int row = 0; row < rows.Rows; row++)
        {
            double* from = sets[row].Start + 2L * place * width;
            new Span<double>(from, width).CopyTo(new(rows.Re + row * rows.Stride, width));
            new Span<double>(from + width, width).CopyTo(new(rows.Im + row * rows.Stride, width));
        }

        return rows;
    }

    /// <summary>The padding is left as it is, which is zero.</summary>
    [MethodImpl(Simd.Hot)]
    private void Scatter(ComplexMatrix rows, WeightVector[] sets, int place)
    {
        for (int row = 0; row < rows.Rows; row++)
        {
            double* to = sets[row].Start + 2L * place * width;
            new Span<double>(rows.Re + row * rows.Stride, measurements).CopyTo(new(to, measurements));
            new Span<double>(rows.Im + row * rows.Stride, measurements).CopyTo(new(to + width, measurements));
        }
    }

    private void Run(
        FoldedWaves from,
        FoldedWaves to,
        Factors[] tables,
        WeightVector[] inputs,
        WeightVector[] outputs,
        RunContext context
    )
    {
        int slices = (width + Slice - 1) / Slice;
        context.ForEach(
            "",
            inputs.Length * slices,
            () => new Arena(),
            (item, arena) =>
            {
                using Arena.Mark scope = arena.Scope();
                (int set, int first) = (item / slices, item % slices * Slice);
                double* input = inputs[set].Start + first,
                    output = outputs[set].Start + first;
                int count = Math.Min(Slice, width - first);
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
            from.ToReal(x, square + x * row, from.Side * row, input, width, count);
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

            to.ToComplex(x, line, outputRow, output, width, count);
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
            from.ToReal(x, line, inputRow, input, width, count);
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
            to.ToComplex(x, square + x * row, to.Side * row, output, width, count);
        }
    }
}
