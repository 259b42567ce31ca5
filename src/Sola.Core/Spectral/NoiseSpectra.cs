using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>
/// The Hermitian part of Λ̂ at a batch of wave vectors, not yet lifted. Only the upper triangle is transformed.
/// </summary>
internal sealed unsafe class NoiseSpectra : PlaneSpectra
{
    private readonly NoiseCovariance noise;
    private readonly int size;
    private readonly int[] rowStarts;

    public NoiseSpectra(NoiseCovariance noise, int gridSize, int capacity)
        : base(noise.Values.Planes, noise.Box, checked((int)Pairs(noise)), gridSize, capacity)
    {
        this.noise = noise;
        size = noise.Names.Count;
        rowStarts = [.. Enumerable.Range(0, size).Select(a => (int)((long)a * size - (long)a * (a - 1) / 2))];
    }

    public static long BytesPerWaveVector(NoiseCovariance noise) => sizeof(double) * SlotLength(Pairs(noise));

    /// <summary>Λ_aa(0), checked. Warns where a measurement's covariance does not peak there.</summary>
    public static double[] Variances(NoiseCovariance noise, RunContext context)
    {
        Box box = noise.Box;
        if (box.CentreX < 0 || box.CentreX >= box.Width || box.CentreY < 0 || box.CentreY >= box.Height)
        {
            throw SolaException.BadData(
                "BadCentre",
                $"Zero offset lies outside the {box} box of {noise.Label}, so it holds no variances. "
                    + $"Correct CRPIX1 and CRPIX2."
            );
        }

        int size = noise.Names.Count;
        double[] variances = new double[size],
            plane = new double[box.Area];
        string? offPeak = null;
        using PlaneReader reader = noise.Values.Planes.Open();
        for (int a = 0; a < size; a++)
        {
            reader.Read(a * (size + 1L), plane);
            double variance = variances[a] = plane[box.CentreY * box.Width + box.CentreX],
                peak = Math.Max(plane.Max(), -plane.Min());
            if (!double.IsFinite(peak))
            {
                throw noise.NotFinite(a * (size + 1L));
            }

            if (variance <= 0 && peak > 0)
            {
                throw SolaException.BadData(
                    "BadVariance",
                    $"The variance of '{noise.Measurements[a]}' in {noise.Label} is {variance:G4}, and must be above "
                        + $"zero. Check that zero offset is at the box's centre pixel, or leave the measurement out "
                        + $"with -Exclude."
                );
            }

            offPeak ??= peak > 1.01 * variance ? noise.Measurements[a] : null;
        }

        if (offPeak is not null)
        {
            context.Warn(
                $"The covariance of '{offPeak}' in {noise.Label} does not peak at zero offset, as a true one does. "
                    + $"Check the box's centre pixel: the error bars depend on it."
            );
        }

        return variances;
    }

    /// <summary>Copies one wave vector's upper triangle into a new matrix.</summary>
    [MethodImpl(Simd.Hot)]
    public ComplexMatrix At(int slot, Arena arena)
    {
        ComplexMatrix matrix = arena.Matrix(size, size);
        double* re = Real(slot),
            im = Imaginary(slot);
        for (int a = 0; a < size; a++)
        {
            nint diagonal = a * (matrix.Stride + 1);
            new Span<double>(re + rowStarts[a], size - a).CopyTo(new(matrix.Re + diagonal, size - a));
            new Span<double>(im + rowStarts[a], size - a).CopyTo(new(matrix.Im + diagonal, size - a));
        }

        return matrix;
    }

    /// <summary>The mean of Λ_ab(r) and Λ_ba(−r), whose transform is the Hermitian part.</summary>
    [MethodImpl(Simd.Hot)]
    protected override void Read(Scratch scratch, int first, int planeCount, double* planes)
    {
        using Arena.Mark scope = scratch.Arena.Scope();
        int area = Area;
        double* mirror = scratch.Arena.Doubles(area);
        while (planeCount > 0)
        {
            (int a, int b) = Pair(first);
            int run = Math.Min(planeCount, size - b);
            ReadCentred(scratch, (long)a * size + b, run, planes);
            for (int end = b + run; b < end; b++, planes += area)
            {
                ReadCentred(scratch, (long)b * size + a, 1, mirror);
                AverageWithReversed(planes, mirror, area);
            }

            first += run;
            planeCount -= run;
        }
    }

    protected override SolaException NotFinite(int plane)
    {
        (int a, int b) = Pair(plane);
        return noise.NotFinite((long)a * size + b);
    }

    private static long Pairs(NoiseCovariance noise) => noise.Names.Count * (noise.Names.Count + 1L) / 2;

    [MethodImpl(Simd.Hot)]
    private static void AverageWithReversed(double* plane, double* mirror, int area)
    {
        int i = 0;
        for (; Vector256.IsHardwareAccelerated && i + 4 <= area; i += 4)
        {
            var reversed = Vector256.Shuffle(Vector256.Load(mirror + area - 4 - i), Vector256.Create(3L, 2, 1, 0));
            ((Vector256.Load(plane + i) + reversed) * 0.5).Store(plane + i);
        }

        for (; i < area; i++)
        {
            plane[i] = (plane[i] + mirror[area - 1 - i]) * 0.5;
        }
    }

    private (int A, int B) Pair(int plane)
    {
        int found = Array.BinarySearch(rowStarts, plane),
            a = found >= 0 ? found : ~found - 1;
        return (a, a + plane - rowStarts[a]);
    }
}
