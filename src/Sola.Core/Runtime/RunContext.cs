using System.Diagnostics;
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

    /// <summary>Receives lines that tell what is being done, with what, and how long each stage took.</summary>
    public Action<string>? Verbose { get; init; }

    internal static RunContext Default { get; } = new();

    /// <summary>Set by tests, which hold the solution that uses symmetry to the one that does not.</summary>
    internal bool IgnoresSymmetry { get; init; }

    /// <summary>Replaced by tests, which cannot make the system refuse a thread.</summary>
    internal Action<Thread> StartThread { get; init; } = thread => thread.Start();

    /// <summary>
    /// Lets a long step inside <see cref="ForEach"/> stop part-way, without handing the token down to every loop.
    /// </summary>
    internal static void Checkpoint() => running.ThrowIfCancellationRequested();

    internal void Warn(InvariantText message) => Warning?.Invoke(InvariantText.Of(message));

    internal void Tell(InvariantText message) => Verbose?.Invoke(InvariantText.Of(message));

    /// <summary>Tells the time from here until the result is disposed.</summary>
    internal StageTimer Stage(string name) => new(this, name, Stopwatch.GetTimestamp());

    internal void ForEach(string step, int count, Action<int> body) =>
        ForEach<object?>(step, count, () => null, (index, _) => body(index));

    /// <summary>
    /// Runs <paramref name="body"/> for every index, with one scratch object a thread (disposed afterwards if it can
    /// be). The failure at the lowest index is the one thrown, so errors do not depend on the thread count either.
    /// </summary>
    /// <param name="step">Empty for a part of some larger step, which reports no progress of its own.</param>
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
                    if (step.Length > 0)
                    {
                        Progress?.Invoke(step, (double)Interlocked.Increment(ref done) / count);
                    }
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
        List<Thread> helpers = new(Math.Max(0, Math.Min(Threads, count) - 1));
        try
        {
            while (helpers.Count < Math.Min(Threads, count) - 1 && TryStart(Work) is Thread helper)
            {
                helpers.Add(helper);
            }

            Work();
        }
        finally
        {
            // The caller frees the memory that they work in as soon as this returns.
            helpers.ForEach(thread => thread.Join());
        }

        failure?.Throw();
    }

    /// <summary>
    /// Null where the system has no thread to spare. The threads that did start then do all the work.
    /// </summary>
    private Thread? TryStart(ThreadStart work)
    {
        try
        {
            Thread thread = new(work + Workspace.HandOn) { IsBackground = true };
            StartThread(thread);
            return thread;
        }
        catch (Exception error) when (error is OutOfMemoryException or ThreadStartException)
        {
            return null;
        }
    }

    internal readonly struct StageTimer(RunContext context, string name, long start) : IDisposable
    {
        public void Dispose()
        {
            if (!context.Cancellation.IsCancellationRequested)
            {
                context.Tell($"{name} took {Stopwatch.GetElapsedTime(start).TotalSeconds:F3} s.");
            }
        }
    }
}
