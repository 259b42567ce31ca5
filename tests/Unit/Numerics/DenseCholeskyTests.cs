using Sola.Numerics;
using Sola.Tests.Support;

namespace Sola.Tests.Numerics;

[Trait("Category", "Numerics")]
public class DenseCholeskyTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(23)]
    [InlineData(24)]
    [InlineData(193)]
    [InlineData(811)]
    public void It_recovers_a_known_solution_whatever_the_threads(int size)
    {
        Random random = new(size);
        double[][] lower =
        [
            .. Enumerable
                .Range(0, size)
                .Select(i =>
                    Enumerable
                        .Range(0, i + 1)
                        .Select(j => random.NextDouble() - 0.5 + (i == j ? 1 + Math.Sqrt(size) : 0))
                        .ToArray()
                ),
        ];
        double[] expected = [.. lower.Select(_ => random.NextDouble() - 0.3)];
        double[] right =
        [
            .. lower.Select((_, i) => expected.Select((x, j) => x * lower[Math.Max(i, j)][Math.Min(i, j)]).Sum()),
        ];
        double[] Solve(int threads)
        {
            RunContext context = new() { Threads = threads };
            using DenseCholesky matrix = new(size);
            matrix.Fill((i, row) => lower[i].CopyTo(row), context);
            Assert.True(matrix.TryFactor(1e-12, context));
            double[] x = [.. right];
            matrix.Solve(x);
            return x;
        }

        double[] alone = Solve(1);

        Agreement.Close(expected, alone, 1e-13);
        Assert.Equal(alone, Solve(3));
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(1.5)]
    [InlineData(double.NaN)]
    public void A_singular_or_indefinite_matrix_is_reported(double coupling)
    {
        using DenseCholesky matrix = new(230);
        matrix.Fill(
            (i, row) =>
            {
                row.Clear();
                row[0] = i == 221 ? coupling : 0;
                row[i] = 1;
            },
            RunContext.Default
        );

        Assert.False(matrix.TryFactor(1e-12, RunContext.Default));
    }

    [Fact]
    public void Cancellation_stops_it_between_blocks()
    {
        using CancellationTokenSource stop = new();
        using DenseCholesky matrix = new(500);
        matrix.Fill(
            (i, row) =>
            {
                row.Clear();
                row[i] = 1;
            },
            RunContext.Default
        );

        Assert.Throws<OperationCanceledException>(() =>
            matrix.TryFactor(0, new() { Cancellation = stop.Token, Progress = (_, _) => stop.Cancel() })
        );
    }
}
