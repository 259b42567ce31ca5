using System.Numerics;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>An averaging kernel at each wave vector, where it is compared with its target and restated.</summary>
internal sealed unsafe class KernelSpectrum
{
    private const string Step = "Comparing with the target";

    private readonly KernelSet kernels;
    private readonly RunContext context;
    private readonly int n,
        half;

    // [(quantity, z)][wave vector], each row scaled by the root of its volume.
    private readonly double[][] re,
        im;

    /// <param name="planes">𝒦, a plane of n × n for each (quantity, z), with zero offset at n div 2.</param>
    public KernelSpectrum(double[][] planes, KernelSet kernels, int n, RunContext context)
    {
        (this.kernels, this.n, half, this.context) = (kernels, n, n / 2 + 1, context);
        re = [.. planes.Select(_ => new double[n * half])];
        im = [.. planes.Select(_ => new double[n * half])];
        context.ForEach(Step, planes.Length, row =>
        {
            var scaled = new double[n * n];
            Vectors.AddMultiple(scaled, Root(row), planes[row]);
            Fft.RealForward<double>(scaled, n, n, re[row], im[row]);
        });
    }

    /// <summary>The misfit under a metric.</summary>
    public double Misfit(Target target, Metric metric)
    {
        SoughtQuantity own = SoughtQuantity.Find(target.Quantity, kernels);
        double[] across = new double[n * n],
            shapeRe = new double[n * half],
            shapeIm = new double[n * half],
            misfits = new double[n];
        using (PlaneReader reader = TargetPlanes.Horizontal(target, n, kernels.PixelSize).Open())
        {
            reader.Read(0, across);
        }

        Fft.RealForward<double>(across, n, n, shapeRe, shapeIm);
        int layers = kernels.Layers.Count;
        ForEachWave(
            (residual, wave, at, arena) =>
            {
                Complex shape = new(shapeRe[at], shapeIm[at]);
                (int Place, Complex Factor)[] terms =
                    own.Flow is var (x, y) && own.Factors(wave, real: false) is var (onX, onY)
                        ? [(x, new(0, -onX)), (y, new(0, -onY))]
                        : [(own.Place, 1)];
                foreach ((int place, Complex factor) in terms)
                {
                    for (int z = 0; z < layers; z++)
                    {
                        residual[place * layers + z, 0] -= factor * shape * Root(z) * target.Profile!.Values[z];
                    }
                }

                misfits[at / half] +=
                    wave.Cycles.Multiplicity * *metric.Measure(residual, [own], wave, arena).Whole / n / n;
            }
        );
        return misfits.Sum();
    }

    /// <summary>Writes the kernel in the terms of its own quantity.</summary>
    public void Restate(OwnTerms terms, SoughtQuantity own, double[][] planes)
    {
        ForEachWave(
            (kernel, wave, at, arena) =>
            {
                ComplexMatrix restated = terms.Restate(kernel, own, wave, arena);
                for (int row = 0; row < re.Length; row++)
                {
                    Complex value = restated[row, 0] / (Root(row) * n * n);
                    (re[row][at], im[row][at]) = (value.Real, value.Imaginary);
                }
            }
        );
        context.ForEach(Step, planes.Length, row =>
        {
            Fft.RealInverse<double>(re[row], im[row], n, n, planes[row]);

            // It is known but for a constant, and is zero far away.
            Vectors.Add(planes[row], own.Holds(row / kernels.Layers.Count) ? -planes[row][0] : 0);
        });
    }

    private double Root(int row) => kernels.PixelSize * Math.Sqrt(kernels.Layers.Thickness[row % kernels.Layers.Count]);

    private void ForEachWave(Action<ComplexMatrix, GridWave, int, Arena> visit) =>
        context.ForEach(
            Step,
            n,
            () => new Arena(),
            (y, arena) =>
            {
                for (int x = 0, at = y * half; x < half; x++, at++)
                {
                    using Arena.Mark scope = arena.Scope();
                    ComplexMatrix column = arena.Matrix(re.Length, 1);
                    Elementwise.Clear(column);
                    for (int row = 0; row < re.Length; row++)
                    {
                        column[row, 0] = new(re[row][at], im[row][at]);
                    }

                    WaveVector wave = new(x, Planes.Signed(y, n), WaveVectors.Images(x, n));
                    visit(column, new(wave, n, kernels.PixelSize), at, arena);
                }
            }
        );
}
