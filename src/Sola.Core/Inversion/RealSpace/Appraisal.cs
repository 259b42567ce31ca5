using System.Numerics;
using Sola.Data;
using Sola.Inversion.Fourier;
using Sola.Numerics;

namespace Sola.Inversion.RealSpace;

/// <summary>
/// The figures and the resolution of given weights, summed over wave vectors. Taking the misfit from the matrix instead
/// would make it a small difference of large terms.
/// </summary>
internal sealed class Appraisal
{
    private readonly FourierPlan plan;
    private readonly int measurements,
        layers;
    private readonly Sums[] chunks;
    private readonly Complex[,] columns;
    private readonly double[] varianceOfMean;

    /// <param name="plan">Every wave vector.</param>
    /// <param name="grid">The shifts.</param>
    /// <param name="sweep">Of the same plan.</param>
    /// <param name="weights">For each target, [measurement, shift].</param>
    /// <param name="context">Cancellation, progress and threads.</param>
    public Appraisal(FourierPlan plan, ShiftGrid grid, SystemSweep sweep, double[][] weights, RunContext context)
    {
        (this.plan, measurements, layers) = (plan, grid.Measurements, plan.Problem.Kernels.Layers.Count);
        int planes = weights.Length * measurements;
        columns = new Complex[weights.Length, plan.Waves.Length];
        varianceOfMean = new double[weights.Length];
        using NativeBuffer spectra = new(2L * planes * plan.Waves.Length, clear: false);
        context.ForEach(
            "Transforming the weights",
            planes,
            () => new HalfPlaneTransform(plan),
            (plane, transform) =>
            {
                grid.Place(weights[plane / measurements], plane % measurements, 0, transform.Plane);
                transform.Forward(spectra, plane, planes);
            }
        );
        chunks = sweep.Run(
            "Measuring misfit and noise",
            _ => new Sums(weights.Length, layers),
            (Sums sums, PosedSystem posed, Arena arena) =>
                Add(sums, posed, HalfPlaneTransform.Slot(spectra, posed.Wave, planes), arena)
        );
    }

    public IReadOnlyList<double> VarianceOfMean => varianceOfMean;

    public int Lifted => chunks.Sum(chunk => chunk.Lifted);

    public Figures Figures(int target)
    {
        double crossTalk = chunks.Sum(chunk => chunk.CrossTalk[target]);
        return new(
            chunks.Sum(chunk => chunk.OwnMisfit[target]) + crossTalk,
            crossTalk,
            chunks.Sum(chunk => chunk.Variance[target])
        );
    }

    public Resolution Reached(int target)
    {
        // A cut along one axis has the spectrum summed over the other.
        int n = plan.Problem.GridSize;
        double[] Cut(Func<WaveVector, int> axis)
        {
            double[] re = new double[n],
                im = new double[n];
            foreach ((int index, WaveVector wave) in plan.Waves.Index())
            {
                re[Planes.Wrap(axis(wave), n)] += columns[target, index].Real;
                im[Planes.Wrap(axis(wave), n)] += columns[target, index].Imaginary;
            }

            using Fft2D fft = new(1, n);
            fft.Inverse(re, im);
            return re;
        }

        KernelSet kernels = plan.Problem.Kernels;
        double[] profile = [.. Enumerable.Range(0, layers).Select(z => chunks.Sum(chunk => chunk.Profile[target, z]))];
        return ResolutionMeter.Measure(
            kernels.Layers,
            profile,
            Cut(wave => wave.X),
            Cut(wave => wave.Y),
            kernels.PixelSize
        );
    }

    private unsafe void Add(Sums sums, PosedSystem posed, Span<Complex> spectra, Arena arena)
    {
        (BlockSystem system, WaveVector wave, int[] group) = (
            posed.Whole,
            plan.Waves[posed.Wave],
            plan.Groups[posed.Group]
        );
        ComplexMatrix w = arena.Matrix(measurements, group.Length),
            wanted = arena.Matrix(system.Rows, group.Length);
        Elementwise.Clear(w);
        double* amplitudes = arena.Zeros(group.Length);
        for (int column = 0; column < group.Length; column++)
        {
            amplitudes[column] = plan.Amplitude(group[column], wave);
            for (int a = 0; a < measurements; a++)
            {
                w[a, column] = spectra[group[column] * measurements + a];
            }
        }

        Elementwise.ScaleColumns(system.Targets, amplitudes, wanted);
        Elementwise.MirrorUpper(system.Covariance);
        ComplexMatrix response = arena.Product(system.Adjoint.H, w);
        double* variances = Elementwise.ColumnDots(w, arena.Product(system.Covariance, w), arena);
        double share = wave.Multiplicity / Math.Pow(plan.Problem.GridSize, 2);
        sums.Lifted += posed is { Lifted: true, Group: 0 } ? wave.Multiplicity : 0;
        for (int first = 0; first < system.Rows; first += layers)
        {
            double* squares = Elementwise.ColumnDistances(
                response.RowRange(first, layers),
                wanted.RowRange(first, layers),
                arena
            );
            for (int column = 0; column < group.Length; column++)
            {
                (plan.Problem.Quantities[group[column]] * layers == first ? sums.OwnMisfit : sums.CrossTalk)[
                    group[column]
                ] += share * squares[column];
            }
        }

        for (int column = 0; column < group.Length; column++)
        {
            int target = group[column];
            sums.Variance[target] += share * variances[column];
            if (posed.Wave == 0)
            {
                varianceOfMean[target] = share * variances[column];
            }

            for (int z = 0; z < layers; z++)
            {
                // The response's rows carry the root of their layer's thickness.
                Complex value = share * response[plan.Problem.Quantities[target] * layers + z, column];
                double root = Math.Sqrt(plan.Problem.Kernels.Layers.Thickness[z]);
                sums.Profile[target, z] += amplitudes[column] * value.Real / root;
                columns[target, posed.Wave] += root * value;
            }
        }
    }

    private sealed class Sums(int targets, int layers)
    {
        public double[] OwnMisfit { get; } = new double[targets];

        public double[] CrossTalk { get; } = new double[targets];

        public double[] Variance { get; } = new double[targets];

        public double[,] Profile { get; } = new double[targets, layers];

        public int Lifted { get; set; }
    }
}
