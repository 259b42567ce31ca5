namespace Sola.Tests.Runtime;

public class RunContextTests
{
    [Fact]
    public void The_threads_that_start_do_all_the_work_when_the_system_refuses_another()
    {
        var visits = new int[200];
        List<Thread> started = [];

        Refusing(started, new InsufficientMemoryException())
            .ForEach("", visits.Length, i => Interlocked.Increment(ref visits[i]));

        Assert.All(visits, count => Assert.Equal(1, count));
        Assert.False(Assert.Single(started).IsAlive);
    }

    [Fact]
    public void No_thread_is_left_running_when_starting_another_fails_in_an_unknown_way()
    {
        List<Thread> started = [];

        Assert.Throws<InvalidOperationException>(() =>
            Refusing(started, new InvalidOperationException()).ForEach("", 4, _ => Thread.Sleep(30))
        );

        Assert.False(Assert.Single(started).IsAlive);
    }

    [Fact]
    public void A_stage_tells_its_time_after_its_own_lines()
    {
        List<string> lines = [];
        RunContext context = new() { Verbose = lines.Add };

        using (context.Stage("Solving"))
        {
            context.Tell($"The pixel is {1.5} Mm.");
        }

        Assert.Equal(2, lines.Count);
        Assert.Equal("The pixel is 1.5 Mm.", lines[0]);
        Assert.Matches(@"^Solving took \d+\.\d{3} s\.$", lines[1]);
    }

    /// <summary>Starts one helper, and fails at the second.</summary>
    private static RunContext Refusing(List<Thread> started, Exception error) =>
        new()
        {
            Threads = 4,
            StartThread = thread =>
            {
                started.Add(started.Count == 0 ? thread : throw error);
                thread.Start();
            },
        };
}
