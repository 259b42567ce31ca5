namespace Sola.Data;

/// <summary>What the noise of averaged travel times depends on, beside their hours.</summary>
/// <param name="Pieces">
/// How many separate measurements the hours are worth. Each loses the waves that set out in its last minutes.
/// </param>
/// <param name="Centres">Of a stack. Centres of one set share noise where they are close.</param>
internal sealed record Averaging(double Pieces, IReadOnlyList<CellCentre> Centres)
{
    /// <summary>Sola found the centres, so they favour no direction.</summary>
    public bool AreFound { get; init; }

    /// <summary>
    /// The fingerprint of each set's first plane, by which undated maps are seen to share data. A file keeps none.
    /// </summary>
    public IReadOnlyList<double> Parts { get; init; } = [];

    /// <summary>The size of the sets, where they repeat.</summary>
    public (int Width, int Height)? Period { get; init; }
}
