namespace Sola.Tests.Runtime;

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

    [Fact]
    public void Work_over_the_budget_is_refused_with_its_size_and_the_remedy()
    {
        MemoryBudget.Check(1 << 20, "This", "Ask for less.", limit: 1 << 20);
        SolaException limited = Assert.Throws<SolaException>(() =>
            MemoryBudget.Check(3 << 20, "This", "Ask for less.", limit: 1 << 20, id: "OutOfMemory")
        );
        SolaException vast = Assert.Throws<SolaException>(() =>
            MemoryBudget.Check(MemoryBudget.Total, "This", "Ask for less.")
        );

        Assert.Equal(
            ("OutOfMemory", "This would take 3MB of memory, and 1MB is allowed by -MemoryLimit. Ask for less."),
            (limited.Id, limited.Message)
        );
        Assert.Equal(("TooLarge", SolaErrorKind.LimitExceeded), (vast.Id, vast.Kind));
        Assert.Contains("can be spared", vast.Message);
    }
}
