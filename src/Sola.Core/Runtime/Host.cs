namespace Sola;

/// <summary>Runs long work behind a property, which has no parameter for a <see cref="RunContext"/>.</summary>
internal static class Host
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);

    /// <summary>
    /// Set by a shell. It is called on the thread that waits, and throws if the user has asked to stop.
    /// </summary>
    public static Action? ThrowIfStopping { get; set; }

    public static T Run<T>(Func<RunContext, T> work)
    {
        if (ThrowIfStopping is not Action poll)
        {
            return work(RunContext.Default);
        }

        using CancellationTokenSource stopping = new();
        Task<T> task = Task.Factory.StartNew(
            () => work(new() { Cancellation = stopping.Token }),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        try
        {
            while (Task.WaitAny([task], PollInterval) < 0)
            {
                poll();
            }
        }
        finally
        {
            stopping.Cancel();
            Task.WaitAny(task);
        }

        return task.GetAwaiter().GetResult();
    }
}
