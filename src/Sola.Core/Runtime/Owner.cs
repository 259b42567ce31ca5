namespace Sola;

/// <summary>
/// Disposes several things as one, the last first. A constructor adds what it takes to an owner in a <c>using</c>, and
/// ends with <see cref="Keep"/>: if it throws before that, nothing is left behind.
/// </summary>
internal sealed class Owner : IDisposable
{
    private Stack<IDisposable> parts = [];

    public T Add<T>(T part)
        where T : IDisposable
    {
        parts.Push(part);
        return part;
    }

    /// <summary>Hands everything to a new owner, so that disposing this one does nothing.</summary>
    public Owner Keep()
    {
        Owner heir = new();
        (heir.parts, parts) = (parts, heir.parts);
        return heir;
    }

    public void Dispose()
    {
        while (parts.TryPop(out IDisposable? part))
        {
            part.Dispose();
        }
    }
}
