using Sola.Inversion;

namespace Sola.Tests.Inversion;

public class MemoryBudgetTests
{
    [Theory]
    [InlineData(24_000, 3_000, 200, 21_000, 21_000)] // an idle machine
    [InlineData(24_000, 23_500, 200, 500, 500)] // one that others have filled
    [InlineData(3_000, 400, 200, 21_000, 2_600)] // a fresh container
    [InlineData(3_000, 3_900, 200, 21_000, 1_400)] // one that is full of cached files
    [InlineData(3_000, 3_900, 2_800, 21_000, 100)] // one that this process has filled
    public void Free_memory_follows_the_limit_but_not_the_file_cache(
        long total,
        long load,
        long own,
        long freeOnMachine,
        long expected
    ) => Assert.Equal(expected, MemoryBudget.Free(total, load, own, freeOnMachine));
}
