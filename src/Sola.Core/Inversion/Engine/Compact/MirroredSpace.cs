using System.Runtime.CompilerServices;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>
/// The weights of a problem with symmetry. Each measurement's are made of cosines or of sines along each axis, so they
/// have one real amplitude at each mode or wave vector of the first quadrant.
/// </summary>
/// <remarks>
/// Both are laid out as [X, Y, measurement], with the signs of <see cref="MirroredSpectra"/>. The measurements are in a
/// padded run for each parity, since those of a run share their transform.
/// </remarks>
internal sealed unsafe class MirroredSpace : WeightSpace
{
    /// <summary>Each set lies far from the next, so its row is fetched this many before its turn.</summary>
    private const int RowsAhead = 2;

    private readonly WavePlan plan;
    private readonly ProblemSymmetry symmetry;
    private readonly ModeBasis basis;
    private readonly int side,
        width;
    private readonly int[] runStarts = new int[Parities.Count + 1],
        places;

    // Where each measurement's partner is, and the sign that it takes. Empty without quarter turns.
    private readonly int[] imagePlaces;
    private readonly double[] imageSigns;

    // The cosines and the sines, as [k, mode].
    private readonly Factors[] forward;

    public MirroredSpace(WavePlan plan, ModeBasis basis)
    {
        (this.plan, symmetry, this.basis, side) = (plan, plan.Symmetry!, basis, plan.Waves[^1].X + 1);
        Parity[] parities = symmetry.Data.Measurements;
        places = new int[parities.Length];
        for (int run = 0; run < Parities.Count; run++)
        {
            foreach (int a in Enumerable.Range(0, places.Length).Where(a => (int)parities[a] == run))
            {
                places[a] = width++;
            }

            runStarts[run + 1] = width = Simd.Pad(width);
        }

        imagePlaces = [.. symmetry.Data.Exchange?.Measurements.Select(partner => places[partner]) ?? []];
        imageSigns = symmetry.Data.Exchange?.Signs ?? [];
        Modes = [.. WaveVectors.Quadrant(2 * basis.Count - 1)];

        Factors Scaled(Factors sums) => Factors.Of(side, basis.Count, (k, mode) => AxisScale(k) * sums[k, mode]);
        forward =
        [
            Scaled(basis.Spectra(0, plan.Problem.GridSize, side - 1)),
            Scaled(basis.Spectra(1, plan.Problem.GridSize, side - 1)),
        ];
    }

    public override WaveVector[] Waves => plan.Waves;

    public override WaveVector[] Modes { get; }

    public override int VectorLength => checked(width * Modes.Length);

    public override int SpectrumLength => checked(width * side * side);

    public override double Scale(int wave) => AxisScale(Waves[wave].X) * AxisScale(Waves[wave].Y);

    public override void ToWaves(WeightVector[] amplitudes, WeightVector[] spectra, RunContext context) =>
        Transform(forward, amplitudes, spectra, context);

    public override void ToModes(WeightVector[] spectra, WeightVector[] amplitudes, RunContext context) =>
        Transform([forward[0].Transposed, forward[1].Transposed], spectra, amplitudes, context);

    public override void Window(Factors[] window, WeightVector[] inputs, WeightVector[] results, RunContext context) =>
        Transform(window, inputs, results, context);

    public override SpectrumRow[] Rows(WeightVector[] sets) =>
        [
            .. base.Rows(sets),
            .. base.Rows(sets)
                .Where(row => symmetry.Twin(row.Target) != row.Target)
                .Select(row => new SpectrumRow(row.Set, symmetry.Twin(row.Target), IsImage: true)),
        ];

    [MethodImpl(Simd.Hot)]
    public override ComplexMatrix GatherWave(WeightVector[] spectra, SpectrumRow[] rows, int wave, Arena arena)
    {
        (long own, long image) = Offsets(wave);
        ComplexMatrix values = arena.Matrix(rows.Length, places.Length);
        for (int i = 0; i < rows.Length; i++)
        {
            SpectrumRow later = rows[Math.Min(i + RowsAhead, rows.Length - 1)];
            Simd.Prefetch(spectra[later.Set].Start + (later.IsImage ? image : own), width);
            double* spectrum = spectra[rows[i].Set].Start,
                to = values.Re + i * values.Stride;
            if (rows[i].IsImage)
            {
                ReadImage(spectrum + image, to);
            }
            else
            {
                Read(spectrum + own, to);
            }
        }

        return values;
    }

    /// <summary>
    /// A target that is its own twin has no image among the rows, and its one row serves on both sides.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public override void ScatterWave(ComplexMatrix values, WeightVector[] spectra, SpectrumRow[] rows, int wave)
    {
        (long own, long image) = Offsets(wave);
        bool hasImage = own != image && imagePlaces.Length > 0;
        for (int i = 0; i < rows.Length; i++)
        {
            if (hasImage)
            {
                Simd.Prefetch(spectra[rows[Math.Min(i + RowsAhead, rows.Length - 1)].Set].Start + image, width);
            }

            double* spectrum = spectra[rows[i].Set].Start,
                from = values.Re + i * values.Stride;
            if (!rows[i].IsImage)
            {
                Write(from, spectrum + own);
            }

            if (hasImage && (rows[i].IsImage || symmetry.Twin(rows[i].Target) == rows[i].Target))
            {
                WriteImage(from, symmetry.TwinSigns[rows[i].Target], spectrum + image);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public override ComplexMatrix GatherMode(WeightVector[] amplitudes, int mode, Arena arena)
    {
        ComplexMatrix values = arena.Matrix(amplitudes.Length, places.Length);
        for (int set = 0; set < amplitudes.Length; set++)
        {
            Read(amplitudes[set].Start + mode * width, values.Re + set * values.Stride);
        }

        return values;
    }

    [MethodImpl(Simd.Hot)]
    public override void ScatterMode(ComplexMatrix values, WeightVector[] amplitudes, int mode)
    {
        for (int set = 0; set < amplitudes.Length; set++)
        {
            Write(values.Re + set * values.Stride, amplitudes[set].Start + mode * width);
        }
    }

    public override void AddUniform(double[] factors, WeightVector amplitudes)
    {
        Factors sums = basis.Spectra(0, 1, 0);
        var placed = new double[width];
        foreach ((int a, int place) in places.Index())
        {
            placed[place] = factors[a];
        }

        foreach ((int index, WaveVector mode) in Modes.Index())
        {
            Vectors.AddMultiple(amplitudes.Values[(index * width)..], sums[0, mode.X] * sums[0, mode.Y], placed);
        }
    }

    /// <summary>Only weights that are even in x and y have a sum. The other conditions hold of themselves.</summary>
    public override double[][] Conditions(Constraints constraints, int target) =>
        constraints.ConditionsAmong(a => symmetry.Data.Measurements[a] == symmetry.Targets[target]);

    [MethodImpl(Simd.Hot)]
    public override double[] Keep(WeightVector amplitudes, SpectrumRow row)
    {
        FoldedWaves modes = FoldedWaves.OfModes(basis);
        int padded = Simd.Pad(places.Length),
            count = basis.Count;
        (Parity own, Parity[] parities) = (symmetry.Targets[row.Target], symmetry.Data.Measurements);
        double[] kept = new double[2 * padded * modes.Waves.Length],
            parts = new double[Parities.Count * count * padded],
            line = new double[padded];
        fixed (
            double* to = kept,
                folded = parts,
                values = line
        )
        {
            for (int x = 0; x < count; x++)
            {
                for (int y = 0; y < count; y++)
                {
                    if (row.IsImage)
                    {
                        ReadImage(amplitudes.Start + (y * count + x) * width, values);
                    }
                    else
                    {
                        Read(amplitudes.Start + (x * count + y) * width, values);
                    }

                    for (int a = 0; a < parities.Length; a++)
                    {
                        Parity parity = own ^ parities[a];
                        int part = 2 * parity.AlongX() + parity.AlongY();
                        folded[(part * count + y) * padded + a] = Parities.Sign(own, parities[a]) * values[a];
                    }
                }

                modes.ToComplex(x, folded, count * padded, to, padded, padded);
            }
        }

        return kept;
    }

    /// <summary>Where a spectrum has a wave vector, and its image across the diagonal.</summary>
    private (long Own, long Image) Offsets(int wave)
    {
        (int x, int y, _) = Waves[wave];
        return (((long)x * side + y) * width, ((long)y * side + x) * width);
    }

    /// <summary>It makes a spectrum's sum of squares that of the weights.</summary>
    private double AxisScale(int cycles) =>
        Math.Sqrt((double)WaveVectors.Images(cycles, plan.Problem.GridSize) / plan.Problem.GridSize);

    private void Transform(Factors[] tables, WeightVector[] inputs, WeightVector[] outputs, RunContext context) =>
        context.ForEach(
            "",
            inputs.Length * Parities.Count,
            () => new Arena(),
            (item, arena) =>
            {
                using Arena.Mark scope = arena.Scope();
                (int set, int run) = Math.DivRem(item, Parities.Count);
                Parity parity = symmetry.Targets[inputs[set].Target] ^ (Parity)run;
                (int from, int to, int count) = (
                    tables[0].Columns,
                    tables[0].Rows,
                    runStarts[run + 1] - runStarts[run]
                );
                double* input = inputs[set].Start + runStarts[run],
                    output = outputs[set].Start + runStarts[run];

                // [X of the input, Y of the output, measurement]
                nint stride = (nint)to * count + Simd.Alignment;
                double* half = arena.Doubles(from * stride);
                for (nint x = 0; x < from; x++)
                {
                    RealProducts.Multiply(
                        tables[parity.AlongY()],
                        input + x * from * width,
                        width,
                        half + x * stride,
                        count,
                        count
                    );
                }

                for (nint y = 0; y < to; y++)
                {
                    RealProducts.Multiply(
                        tables[parity.AlongX()],
                        half + y * count,
                        stride,
                        output + y * width,
                        (nint)to * width,
                        count
                    );
                }
            }
        );

    [MethodImpl(Simd.Inline)]
    private void Read(double* placed, double* row)
    {
        foreach (int place in places)
        {
            *row++ = placed[place];
        }
    }

    [MethodImpl(Simd.Inline)]
    private void Write(double* row, double* placed)
    {
        foreach (int place in places)
        {
            placed[place] = *row++;
        }
    }

    [MethodImpl(Simd.Inline)]
    private void ReadImage(double* placed, double* row)
    {
        (int[] at, double[] signs) = (imagePlaces, imageSigns);
        for (int a = 0; a < at.Length; a++)
        {
            row[a] = signs[a] * placed[at[a]];
        }
    }

    [MethodImpl(Simd.Inline)]
    private void WriteImage(double* row, double sign, double* placed)
    {
        (int[] at, double[] signs) = (imagePlaces, imageSigns);
        for (int a = 0; a < at.Length; a++)
        {
            placed[at[a]] = sign * signs[a] * row[a];
        }
    }
}
