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
}
