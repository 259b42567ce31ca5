namespace Sola.PowerShell.Commands;

/// <summary>
/// Carries writes from the working threads to the pipeline's thread, the only one that may make them.
/// </summary>
internal sealed class Relay
{
    private readonly Queue<Action> waiting = [];
    private long sent,
        written;
    private bool closed;

    /// <summary>Returns once the write has been made, or the relay is closed.</summary>
    public void Send(Action write)
    {
        lock (waiting)
        {
            long number = Post(write);
            while (written < number && !closed)
            {
                Monitor.Wait(waiting);
            }
        }
    }

    /// <summary>Returns at once, with the write's place in the order.</summary>
    public long Post(Action write)
    {
        lock (waiting)
        {
            if (!closed)
            {
                waiting.Enqueue(write);
                Monitor.PulseAll(waiting);
            }

            return ++sent;
        }
    }

    /// <summary>Makes the next write, if one comes in time. False once the relay is closed and empty.</summary>
    public bool WriteNext(TimeSpan patience)
    {
        Action? write;
        lock (waiting)
        {
            if (waiting.Count == 0 && !closed)
            {
                Monitor.Wait(waiting, patience);
            }

            if (!waiting.TryDequeue(out write))
            {
                return !closed;
            }
        }

        write();
        lock (waiting)
        {
            written++;
            Monitor.PulseAll(waiting);
        }

        return true;
    }

    public void Close()
    {
        lock (waiting)
        {
            closed = true;
            Monitor.PulseAll(waiting);
        }
    }
}
