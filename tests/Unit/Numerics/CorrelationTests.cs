using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;
using Sola.Tests.Support;

namespace Sola.Tests.Numerics;

[Trait("Category", "Numerics")]
public class CorrelationTests
{
    [Fact]
    public void Off_centre_boxes_on_several_sets_of_maps_equal_the_sum_under_any_plan()
    {
        Random random = new(11);
        double[] Noise(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.4)];
        for (int trial = 0; trial < 60; trial++)
        {
            int rows = random.Next(1, 20),
                columns = random.Next(1, 20),
                channels = random.Next(1, 20),
                outputs = random.Next(1, 6);
            Box box = new(random.Next(1, 7), random.Next(1, 7), random.Next(-1, 6), random.Next(-1, 6));
            (bool periodic, int sign) = (random.Next(2) == 0, 2 * random.Next(2) - 1);
            (int Rows, int Columns) corner = (random.Next(rows) + 1, random.Next(columns) + 1);
            double[] kernels = Noise(channels * outputs * box.Area);
            double[][] sets = [.. Enumerable.Range(0, random.Next(1, 4)).Select(_ => Noise(channels * rows * columns))];
            PlaneSource Weights(int output) =>
                new BoxPlanes(
                    new MemoryPlanes(kernels, box.Height, box.Width),
                    box,
                    [.. Enumerable.Range(0, channels).Select(a => (long)a * outputs + output)]
                )
                {
                    Mirrored = sign < 0,
                    Scale = plane => plane + 1,
                };
            Correlation job = new(
                "",
                new MemoryPlanes(sets[0], rows, columns),
                [.. Enumerable.Range(0, outputs).Select(Weights)],
                periodic
            )
            {
                OtherMaps = [.. sets.Skip(1).Select(set => new MemoryPlanes(set, rows, columns))],
                Corner = corner,
            };
            double Sum(double[] maps, int output, int y0, int x0)
            {
                double sum = 0;
                for (int i = 0; i < channels * box.Area; i++)
                {
                    (int a, int pixel) = Math.DivRem(i, box.Area);
                    int y = y0 + sign * (pixel / box.Width - box.CentreY),
                        x = x0 + sign * (pixel % box.Width - box.CentreX),
                        plane = a * outputs + output;
                    if (periodic || (y >= 0 && y < rows && x >= 0 && x < columns))
                    {
                        sum +=
                            (plane + 1)
                            * kernels[plane * box.Area + pixel]
                            * maps[(a * rows + Planes.Wrap(y, rows)) * columns + Planes.Wrap(x, columns)];
                    }
                }

                return sum;
            }

            double[] expected =
            [
                .. from maps in sets
                from output in Enumerable.Range(0, outputs)
                from y in Enumerable.Range(0, corner.Rows)
                from x in Enumerable.Range(0, corner.Columns)
                select Sum(maps, output, y, x),
            ];
            TileAxis Any(int size, int grid) => random.GetItems([.. TileAxis.Candidates(size, grid, periodic)], 1)[0];
            TilePlan plan = new(
                Any(rows, job.Weights[0].Rows),
                Any(columns, job.Weights[0].Columns),
                random.Next(1, 7),
                random.Next(4, 30)
            );
            RunContext context = new() { Threads = 1 };
            foreach (double[][] maps in (double[][][])[job.Compute(context), job.Compute(plan, context)])
            {
                Assert.Equal(expected, maps.SelectMany(map => map), (a, b) => Math.Abs(a - b) < 1e-11);
            }
        }
    }

    [Fact]
    public void Separable_weights_equal_the_sum_whichever_parts_they_have()
    {
        Random random = new(12);
        double[] Noise(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.4)];
        for (int trial = 0; trial < 60; trial++)
        {
            (int rows, int columns, int channels) = (random.Next(1, 30), random.Next(1, 30), random.Next(1, 25));
            (int reach, int modes, bool periodic) = (random.Next(0, 7), random.Next(1, 5), trial % 2 == 0);
            double[] outward = Noise(2 * (reach + 1) * modes),
                maps = Noise(channels * rows * columns);
            Factors Functions(int odd) =>
                Factors.Of(2 * reach + 1, modes, (at, mode) =>
                    (odd == 1 ? Math.Sign(at - reach) : 1) * outward[2 * (Math.Abs(at - reach) * modes + mode) + odd]
                );

            // Every part, one part by a rule as symmetric kernels give, or any parts, none included.
            int Parts(int output, int a) =>
                (trial % 3) switch
                {
                    0 => 15,
                    1 => 1 << ((output ^ a) & 3),
                    _ => random.Next(16),
                };
            double[] Table(int parts) =>
                [.. Noise(4 * modes * modes).Select((value, i) => (parts >> (i / modes / modes) & 1) * value)];
            Tables[] weights =
            [
                .. Enumerable
                    .Range(0, random.Next(1, 9))
                    .Select(output => new Tables(
                        [.. Enumerable.Range(0, channels).Select(a => Table(Parts(output, a)))],
                        [Functions(0), Functions(1)]
                    )),
            ];
            int side = 2 * reach + 1;
            double[][] pixels = Array.ConvertAll(weights, each => each.ByDefinition());
            double Sum(double[] planes, int y0, int x0) =>
                planes
                    .Select(
                        (weight, i) =>
                            (y0 + i / side % side - reach, x0 + i % side - reach) is var (y, x)
                            && (periodic || (y >= 0 && y < rows && x >= 0 && x < columns))
                                ? weight
                                    * maps[
                                        (i / side / side * rows + Planes.Wrap(y, rows)) * columns
                                            + Planes.Wrap(x, columns)
                                    ]
                                : 0
                    )
                    .Sum();
            TileAxis Any(int size) => random.GetItems([.. TileAxis.Candidates(size, side, periodic)], 1)[0];
            TilePlan plan = new(Any(rows), Any(columns), random.Next(1, 9), random.Next(4, 30));
            Correlation job = new("", new MemoryPlanes(maps, rows, columns), weights, periodic);

            double[][] results = job.Compute(plan, new() { Threads = 1 });

            Assert.Equal(periodic && side > Math.Min(rows, columns), job.Separable() is null);
            foreach ((Tables own, double[] planes, double[] result) in weights.Zip(pixels, results))
            {
                bool Close(double a, double b) => Math.Abs(a - b) < 1e-11;
                Assert.Equal(planes, new NumericArray(own, channels).ToArray(), Close);
                Assert.Equal(planes.Chunk(side * side).Select(plane => plane.Sum()), own.Totals, Close);
                Assert.Equal(
                    own.Magnitudes.Select((_, at) => planes.Chunk(side * side).Sum(plane => Math.Abs(plane[at]))),
                    own.Magnitudes,
                    Close
                );
                Assert.Equal(result.Select((_, at) => Sum(planes, at / columns, at % columns)), result, Close);
            }
        }
    }

    [Fact]
    public void Separable_weights_whose_sums_were_cancelled_give_them_later()
    {
        Tables weights = new(
            [
                [2, 0, 0, 0],
            ],
            [Factors.Of(3, 1, (_, _) => 1), Factors.Of(3, 1, (at, _) => at - 1)]
        );
        using CancellationTokenSource stop = new();

        Assert.Throws<OperationCanceledException>(() => new RunContext { Cancellation = stop.Token }.ForEach("", 1, _ =>
            {
                stop.Cancel();
                Assert.Empty(weights.Totals);
            }));

        Assert.Equal([18.0], weights.Totals);
    }

    [Fact]
    public void A_periodic_map_of_prime_size_is_transformed_whole()
    {
        const int Size = 251;
        double[] map = [.. Enumerable.Range(0, Size * 3).Select(i => Math.Sin(i * i))],
            shift = new double[Size];
        shift[Size / 2 + 100] = 1;
        Correlation job = new("", new MemoryPlanes(map, Size, 3), [new MemoryPlanes(shift, Size, 1)], true);

        double[][] moved = job.Compute(new(new(Size, Size, true, Size), new(3, 1, true, 3), 1, 1), RunContext.Default);

        Agreement.Close([.. map[300..], .. map[..300]], moved[0], 1e-14);
    }

    private sealed class Tables(double[][] tables, Factors[] functions) : SeparablePlanes(tables.Length, functions)
    {
        public override void AddAmplitudes(int plane, Span<double> table) => tables[plane].CopyTo(table);

        public double[] ByDefinition() =>
            [
                .. from table in tables
                from y in Enumerable.Range(0, Rows)
                from x in Enumerable.Range(0, Columns)
                select table
                    .Select(
                        (amplitude, i) =>
                            amplitude
                            * Functions[i / Modes / Modes & 1][x, i / Modes % Modes]
                            * Functions[i / Modes / Modes >> 1][y, i % Modes]
                    )
                    .Sum(),
            ];
    }
}
