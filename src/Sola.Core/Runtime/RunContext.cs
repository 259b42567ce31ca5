using System.Runtime.ExceptionServices;

namespace Sola;

/// <summary>How long work is stopped, watched and spread over cores. Callbacks may come from any thread.</summary>
public sealed record RunContext
{
    [ThreadStatic]
    private static CancellationToken running;

    public CancellationToken Cancellation { get; init; }

    /// <summary>The most threads to use. Results do not depend on it.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Receives the current step and the share of it that is done.</summary>
    public Action<string, double>? Progress { get; init; }

    public Action<string>? Warning { get; init; }

    internal static RunContext Default { get; } = new();

    /// <summary>
    /// Lets a long step inside <see cref="ForEach"/> stop part-way, without handing the token down to every loop.
    /// </summary>
    internal static void Checkpoint() => running.ThrowIfCancellationRequested();

    internal void Warn(InvariantText message) => Warning?.Invoke(InvariantText.Of(message));

    internal void ForEach(string step, int count, Action<int> body) =>
        ForEach<object?>(step, count, () => null, (index, _) => body(index));

    /// <summary>
    /// Runs <paramref name="body"/> for every index, with one scratch object a thread (disposed afterwards if it can
    /// be). The failure at the lowest index is the one thrown, so errors do not depend on the thread count either.
    /// </summary>
    internal void ForEach<TScratch>(string step, int count, Func<TScratch> createScratch, Action<int, TScratch> body)
    {
        int next = -1,
            done = 0,
            failedAt = int.MaxValue;
        ExceptionDispatchInfo? failure = null;
        Lock gate = new();

        void Work()
        {
            int index = -1;
            CancellationToken outer = running;
            running = Cancellation;
            try
            {
                TScratch scratch = createScratch();
                using var cleanUp = scratch as IDisposable;
                while (Volatile.Read(ref failure) is null && (index = Interlocked.Increment(ref next)) < count)
                {
                    Cancellation.ThrowIfCancellationRequested();
                    body(index, scratch);
                    Progress?.Invoke(step, (double)Interlocked.Increment(ref done) / count);
                }
            }
            catch (Exception error)
            {
                lock (gate)
                {
                    if (index < failedAt)
                    {
                        (failedAt, failure) = (index, ExceptionDispatchInfo.Capture(error));
                    }
                }
            }

            running = outer;
        }

        // Threads of our own: a busy pool (ForEach-Object -Parallel) would hand them out slowly.
        Thread[] helpers =
        [
            .. Enumerable
                .Range(0, Math.Max(0, Math.Min(Threads, count) - 1))
                .Select(_ => new Thread(Work) { IsBackground = true }),
        ];
        Array.ForEach(helpers, thread => thread.Start());
        Work();
        Array.ForEach(helpers, thread => thread.Join());
        failure?.Throw();
    }
}
