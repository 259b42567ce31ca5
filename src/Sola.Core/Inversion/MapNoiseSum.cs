using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The noise of weights on a map that does not repeat as their grid does. There they are cut off at the grid's edge, and if
/// they have not died away by then, noise that cancelled around the periodic grid gets through. This is wᴴΛw once more,
/// on a grid so much larger that nothing wraps. It costs several solves, so it waits until asked, and then does all targets.
/// </summary>
internal sealed unsafe class MapNoiseSum(NoiseCovariance noise, IReadOnlyList<PlaneSource> weights, long? memoryLimit)
{
    private const long LargestBatch = 2L << 30;

    private readonly Lock gate = new();
    private double[]? variances;

    /// <summary>
    /// Never less than <paramref name="periodicNoise"/>, which includes the lift: the sum here is over the covariance as given.
    /// NaN if that can no longer be read.
    /// </summary>
    public double Noise(int target, double periodicNoise, RunContext context)
    {
        if (noise.Box.Span == 1)
        {
            return periodicNoise;
        }

        lock (gate)
        {
            try
            {
                variances ??= Sum(context);
            }
            catch (SolaException error)
            {
                context.Warn($"The error bars could not be checked for maps that are not periodic on the inversion's grid. {error.Message}");
                variances = [.. weights.Select(_ => double.NaN)];
            }

            return Math.Max(periodicNoise, Math.Sqrt(Math.Max(0, variances[target])));
        }
    }

    private double[] Sum(RunContext context)
    {
        const string Step = "Checking the error bars";
        int n = weights[0].Rows + noise.Box.Span / 2;
        WaveVector[] waves = [.. WaveVectors.HalfPlane(n)];
        long room = Math.Min(LargestBatch, MemoryBudget.Of(new() { MemoryLimit = memoryLimit }) / 2);
        int batch = (int)Math.Clamp(room / (NoiseSpectra.BytesPerWaveVector(noise) + 16L * weights.Count * noise.Names.Count), 1, waves.Length);
        using NoiseSpectra covariances = new(noise, n, batch);
        using WeightSpectra spectra = new(weights, n, batch);
        double[] sums = new double[weights.Count], parts = new double[batch * weights.Count];
        foreach (WaveVector[] part in waves.Chunk(batch))
        {
            covariances.Fill(part, context, Step);
            spectra.Fill(part, context, Step);
            context.ForEach(Step, part.Length, () => new Arena(), (slot, arena) =>
            {
                using Arena.Mark scope = arena.Scope();
                ComplexMatrix covariance = covariances.At(slot, arena), w = arena.Adjoint(spectra.At(slot));

                // The adjoint is the conjugate of w. Its form with Λ's conjugate is the same number, and needs no more copies.
                Elementwise.MirrorUpper(covariance);
                Operand conjugate = new(covariance.Re, covariance.Im, covariance.Stride, 1, covariance.Rows, covariance.Rows, conjugate: true);
                new Span<double>(Elementwise.ColumnDots(w, arena.Product(conjugate, w), arena), sums.Length).CopyTo(parts.AsSpan(slot * sums.Length));
            });
            for (int i = 0; i < part.Length * sums.Length; i++)
            {
                sums[i % sums.Length] += part[i / sums.Length].Multiplicity * parts[i] / n / n;
            }
        }

        return sums;
    }

    private sealed class WeightSpectra(IReadOnlyList<PlaneSource> weights, int gridSize, int capacity)
        : Spectra(new StackedPlanes(weights), Box.Centred(weights[0].Columns, weights[0].Rows), (int)(weights.Count * weights[0].Count), gridSize, capacity)
    {
        /// <summary>[target, measurement]</summary>
        public ComplexMatrix At(int slot) => new(Real(slot), Imaginary(slot), (int)weights[0].Count, weights.Count, (int)weights[0].Count);

        protected override SolaException NotFinite(int plane) => SolaException.BadData("Overflow", $"The weights overflow. Rescale the kernels or the noise.");
    }
}
