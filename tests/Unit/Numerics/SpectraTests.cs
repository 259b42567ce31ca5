using System.Numerics;
using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Tests.Numerics;

[Trait("Category", "Numerics")]
public class SpectraTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(8)]
    public void The_half_plane_and_its_opposites_cover_the_grid_once(int n)
    {
        var covered = WaveVectors
            .HalfPlane(n)
            .SelectMany(k => new[] { (k.X, k.Y), (-k.X, -k.Y) }.Take(k.Multiplicity))
            .Select(k => Planes.Wrap(k.Item2, n) * n + Planes.Wrap(k.Item1, n));
        Assert.Equal(Enumerable.Range(0, n * n), covered.Order());
    }

    [Theory]
    [InlineData(1, 1, 0, 0, 1)]
    [InlineData(9, 9, 4, 4, 9)]
    [InlineData(12, 5, 3, 4, 20)]
    [InlineData(4, 11, 0, 6, 31)]
    public void Spectra_equal_the_definition_at_any_choice_of_wave_vectors(
        int width,
        int height,
        int centreX,
        int centreY,
        int n
    )
    {
        Random random = new(n);
        Box box = new(width, height, centreX, centreY);
        const int Count = 5;
        double[] values = [.. Enumerable.Range(0, Count * Count * box.Area).Select(_ => random.NextDouble() - 0.3)];
        MemoryPlanes planes = new(values, height, width);
        MeasurementNames names = MeasurementNames.Unnamed(Count);
        WaveVector[] waves =
        [
            .. WaveVectors.HalfPlane(n).Where(k => n == 1 || (k.X is not (0 or 3) && random.Next(3) > 0)),
        ];
        using KernelSpectra kernels = new(
            new(planes, names, [PhysicalQuantity.Named("vx")], new([0, 1, 2, 3, 4], "test"), 1, box),
            n,
            waves.Length
        );
        using NoiseSpectra noise = new(new(planes, names, 1, box), n, waves.Length);
        kernels.Fill(waves, RunContext.Default, "");
        noise.Fill(waves, RunContext.Default, "");

        Complex Transform(int a, int b, WaveVector k) =>
            Enumerable
                .Range(0, box.Area)
                .Aggregate(Complex.Zero, (sum, i) =>
                    sum
                    + Complex.FromPolarCoordinates(
                        values[(a * Count + b) * box.Area + i],
                        -2 * Math.PI / n * (k.X * (i % width - centreX) + k.Y * (i / width - centreY))
                    )
                );

        using Arena arena = new();
        for (int slot = 0; slot < waves.Length; slot++)
        {
            int a = random.Next(Count),
                b = random.Next(a, Count);
            Complex hermitian = (Transform(a, b, waves[slot]) + Complex.Conjugate(Transform(b, a, waves[slot]))) / 2;
            Assert.True((Transform(b, a, waves[slot]) - kernels.At(slot)[b, a]).Magnitude < 1e-12);
            Assert.True((hermitian - noise.At(slot, arena)[a, b]).Magnitude < 1e-12);
        }

        Assert.Equal(values.Skip(7 * box.Area).Take(box.Area).Sum(Math.Abs), kernels.Magnitude(1, 2), 1e-12);
    }
}
