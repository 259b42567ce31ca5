namespace Sola.Data;

/// <summary>The grid that an inversion was solved on, and how much of it the weights take up.</summary>
/// <param name="Size">Its side, in pixels.</param>
/// <param name="Reach">Compact weights are zero beyond this many pixels along x or y. Null where they fill it.</param>
/// <param name="Band">The highest wave vector of compact weights along an axis, in cycles across the grid.</param>
internal sealed record WeightGrid(int Size, int? Reach = null, int? Band = null)
{
    /// <summary>Whether the weights end so far inside the grid that nothing wraps around it.</summary>
    public bool IsCompact => Reach is not null;
}
