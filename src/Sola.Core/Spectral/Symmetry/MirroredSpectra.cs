using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>
/// K̂ and Λ̂ of a <see cref="Symmetry"/>. Each weight and quantity is taken over −i for each axis that it is odd in,
/// which makes both real. A row of Λ̂ is kept only as far as it has any values.
/// </summary>
internal sealed unsafe class MirroredSpectra : ISystemSpectra
{
    private readonly Symmetry symmetry;
    private readonly int count,
        rows,
        layers;
    private readonly int[] rowStarts;
    private readonly QuadrantSpectra kernels,
        noise;
    private readonly Owner owned;

    public MirroredSpectra(KernelSet kernels, NoiseCovariance noise, Symmetry symmetry, int gridSize, int capacity)
    {
        (this.symmetry, rowStarts) = (symmetry, RowStarts(symmetry));
        (count, rows, layers) = (kernels.Names.Count, kernels.PlanesPerMeasurement, kernels.Layers.Count);
        using Owner owner = new();
        this.kernels = owner.Add(
            new QuadrantSpectra(
                kernels.Values.Planes,
                kernels.Box,
                count * rows,
                KernelPlane,
                KernelRuns(),
                gridSize,
                capacity
            )
        );
        this.noise = owner.Add(
            new QuadrantSpectra(
                noise.Values.Planes,
                noise.Box,
                rowStarts[^1],
                NoisePlane,
                [.. Runs(0, rowStarts[^1])],
                gridSize,
                capacity
            )
        );
        owned = owner.Keep();
    }

    public static long BytesPerWaveVector(Symmetry symmetry) =>
        QuadrantSpectra.BytesPerWaveVector(symmetry.KernelSizes.Length)
        + QuadrantSpectra.BytesPerWaveVector(RowStarts(symmetry)[^1]);

    public void Fill(WaveVector[] waves, RunContext context, string part)
    {
        kernels.Fill(waves, context, "Transforming the kernels" + part);
        noise.Fill(waves, context, "Transforming the noise" + part);
    }

    public ComplexMatrix Kernels(int slot) => new(kernels.At(slot), kernels.At(slot), rows, count, rows);

    [MethodImpl(Simd.Hot)]
    public ComplexMatrix Noise(int slot, Arena arena)
    {
        ComplexMatrix matrix = arena.Matrix(count, count);
        double* values = noise.At(slot);
        for (int a = 0; a < count; a++)
        {
            int length = rowStarts[a + 1] - rowStarts[a];
            Span<double> row = new(matrix.Re + a * (matrix.Stride + 1), count - a);
            new Span<double>(values + rowStarts[a], length).CopyTo(row);
            row[length..].Clear();
        }

        return matrix;
    }

    public double Magnitude(int measurement, int row) => symmetry.KernelSizes[measurement * rows + row];

    public void Dispose() => owned.Dispose();

    private static int[] RowStarts(Symmetry symmetry)
    {
        int count = symmetry.Measurements.Length;
        var starts = new int[count + 1];
        for (int a = 0; a < count; a++)
        {
            ReadOnlySpan<double> row = symmetry.NoiseSizes.AsSpan(a * (count + 1), count - a);
            starts[a + 1] = starts[a] + Math.Max(1, Vectors.LengthBeforeZeros(row));
        }

        return starts;
    }

    private static IEnumerable<PlaneRun> Runs(int first, int count, (int First, double Sign)? image = null)
    {
        for (int done = 0; done < count; done += PlaneRun.Longest)
        {
            yield return new(
                first + done,
                Math.Min(PlaneRun.Longest, count - done),
                image is (int place, double sign) ? (place + done, sign) : null
            );
        }
    }

    /// <summary>Of two kernels that are each other's image, only the first is read.</summary>
    private PlaneRun[] KernelRuns()
    {
        if (symmetry.Exchange is not Exchange exchange)
        {
            return [.. Runs(0, count * rows)];
        }

        List<PlaneRun> runs = [];
        for (int first = 0; first < count * rows; first += layers)
        {
            (int a, int quantity) = (first / rows, first % rows / layers);
            int image = exchange.Measurements[a] * rows + exchange.Quantities[quantity] * layers;
            runs.AddRange(image < first ? [] : Runs(first, layers, image > first ? (image, exchange.Signs[a]) : null));
        }

        return [.. runs];
    }

    [MethodImpl(Simd.Hot)]
    private MirroredPlane KernelPlane(int place)
    {
        (Parity from, Parity to) = (symmetry.Measurements[place / rows], symmetry.Quantities[place % rows / layers]);
        return new(place, from ^ to, Parities.Sign(from, to), symmetry.KernelSizes[place]);
    }

    [MethodImpl(Simd.Hot)]
    private MirroredPlane NoisePlane(int place)
    {
        int found = Array.BinarySearch(rowStarts, place),
            a = found >= 0 ? found : ~found - 1,
            b = a + place - rowStarts[a];
        (Parity from, Parity to) = (symmetry.Measurements[b], symmetry.Measurements[a]);
        return new(a * count + b, from ^ to, Parities.Sign(from, to), symmetry.NoiseSizes[a * count + b]);
    }
}
