namespace Sola.Formats.Hdf5;

/// <summary>The axes of a dataset or an attribute, and the lengths to which they may grow.</summary>
/// <param name="Limits"><see cref="Fields.Undefined"/> for an axis without one.</param>
internal sealed record Dataspace(long[] Shape, long[] Limits)
{
    /// <summary>Null for the space that has no values at all.</summary>
    public static Dataspace? Read(Fields message)
    {
        (int version, int rank, int flags, int kind) = (message.Byte(), message.Byte(), message.Byte(), message.Byte());
        message.Skip(version == 1 ? 4 : 0);
        long[] shape = [.. Enumerable.Range(0, rank).Select(_ => message.Length())];
        long[] limits = (flags & 1) == 0 ? shape : [.. shape.Select(_ => message.Limit())];
        return version is not (1 or 2) || shape.Zip(limits).Any(axis => (ulong)axis.First > (ulong)axis.Second)
                ? throw message.File.Damaged($"an array's axes are longer than their own limits, or cannot be read")
            : version == 2 && kind == 2 ? null
            : new(shape, limits);
    }
}
