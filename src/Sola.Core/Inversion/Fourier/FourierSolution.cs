using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion.Fourier;

/// <summary>Puts the solved chunks together.</summary>
internal static class FourierSolution
{
    public static Solution Assemble(
        FourierPlan plan,
        SolvedChunk[] chunks,
        int points,
        bool weights,
        IReadOnlyList<string> warnings
    )
    {
        int[] targets = [.. Enumerable.Range(0, plan.Problem.Targets.Count)];
        double[] skipped = [.. targets.Select(plan.SkippedMisfit)];
        Solution solution = new([
            .. Enumerable
                .Range(0, points)
                .Select(point => targets.Select(target => Sum(chunks, point, target, skipped[target])).ToArray()),
        ])
        {
            SolvedWaveVectors = plan.Waves.Sum(wave => wave.Multiplicity),
            LiftedWaveVectors = chunks.Sum(chunk => chunk.Lifted),
            Warnings = chunks.Any(chunk => chunk.WasSingular) ? [.. warnings, Solution.SingularWarning] : warnings,
        };
        return !weights
            ? solution
            : solution with
            {
                Weights = [.. targets.Select(target => new SpectralWeights(plan, chunks, target))],
                Reached = [.. targets.Select(target => Reached(plan, chunks, target))],
                VarianceOfMean = chunks[0].VarianceOfMean,
            };
    }

    private static Figures Sum(SolvedChunk[] chunks, int point, int target, double skipped)
    {
        Figures sum = new(skipped, 0, 0);
        foreach (SolvedChunk chunk in chunks)
        {
            Figures part = chunk.Sums(point, target);
            sum = new(sum.Misfit + part.Misfit, sum.CrossTalk + part.CrossTalk, sum.Variance + part.Variance);
        }

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    private static Resolution Reached(FourierPlan plan, SolvedChunk[] chunks, int target)
    {
        int n = plan.Problem.GridSize;
        Layers layers = plan.Problem.Kernels.Layers;
        double[] profile = new double[layers.Count],
            xRe = new double[n],
            xIm = new double[n],
            yRe = new double[n],
            yIm = new double[n];
        for (int chunk = 0; chunk < chunks.Length; chunk++)
        {
            Span<double> part = chunks[chunk].Profile(target);
            for (int z = 0; z < profile.Length; z++)
            {
                profile[z] += part[z];
            }

            // A cut along one axis has the spectrum summed over the other.
            for (int index = plan.Start(chunk); index < plan.Start(chunk + 1); index++)
            {
                WaveVector wave = plan.Waves[index];
                Span<double> column = chunks[chunk].Column(index, target);
                double factor = wave.Multiplicity * plan.Amplitude(target, wave);
                int y = wave.Y < 0 ? wave.Y + n : wave.Y;
                xRe[wave.X] += factor * column[0];
                xIm[wave.X] += factor * column[1];
                yRe[y] += factor * column[0];
                yIm[y] += factor * column[1];
            }
        }

        using Fft2D fft = new(1, n);
        fft.Inverse(xRe, xIm);
        fft.Inverse(yRe, yIm);
        return ResolutionMeter.Measure(
            layers,
            [.. profile.Zip(layers.Thickness, (value, dz) => value / Math.Sqrt(dz))],
            xRe,
            yRe,
            plan.Problem.Kernels.PixelSize
        );
    }
}
