using Sola.Data;
using Sola.Tests.Support;

namespace Sola.Tests.Inversion;

public class PixelRegionTests
{
    [Fact]
    public void The_rectangle_found_is_whole_and_as_large_as_any()
    {
        const int Rows = 5,
            Columns = 7;
        for (int seed = 0; seed < 40; seed++)
        {
            Random random = new(seed);
            double[] plane = [.. Enumerable.Range(0, Rows * Columns).Select(_ => random.NextDouble())];
            double least = seed / 39.0;
            bool IsWhole(int y, int x, int height, int width) =>
                y + height <= Rows
                && x + width <= Columns
                && RandomProblem
                    .Pairs(height, width)
                    .All(at => plane[(y + at.First) * Columns + x + at.Second] >= least);
            int largest = (
                from corner in RandomProblem.Pairs(Rows, Columns)
                from size in RandomProblem.Pairs(Rows + 1, Columns + 1)
                where IsWhole(corner.First, corner.Second, size.First, size.Second)
                select size.First * size.Second
            ).Max();

            PixelRegion found = PixelRegion.Largest(plane, Columns, least);

            Assert.True(IsWhole(found.FirstY, found.FirstX, found.Height, found.Width));
            Assert.Equal(largest, found.Width * found.Height);
        }
    }
}
