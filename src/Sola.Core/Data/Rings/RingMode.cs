namespace Sola.Data;

/// <summary>Whether a row of a table of ring fits is used, or why it is left out.</summary>
public enum RingModeStatus
{
    Used,

    /// <summary>The fitting program flagged it, or it lacks a finite velocity or a positive error.</summary>
    Failed,

    /// <summary>The solar model does not trap it, so it has no kernel.</summary>
    Untrapped,

    /// <summary>The tile's other fits contradict it.</summary>
    Outlier,
}

/// <summary>One row of a table of ring fits.</summary>
public sealed record RingMode
{
    /// <summary>In Mm: the radius by which JSOC turns wavenumbers into degrees.</summary>
    internal const double Radius = 696;

    internal RingMode() { }

    /// <summary>0 is the f mode, and n is pn.</summary>
    public int Order { get; internal init; }

    /// <summary>ℓ, which need not be whole.</summary>
    public double Degree { get; internal init; }

    /// <summary>In rad/Mm.</summary>
    public double Wavenumber => Degree / Radius;

    /// <summary>In mHz. NaN where the table has none.</summary>
    public double Frequency { get; internal init; }

    /// <summary>In m/s, toward the west.</summary>
    public double Ux { get; internal init; }

    public double UxError { get; internal init; }

    /// <summary>In m/s, toward the north.</summary>
    public double Uy { get; internal init; }

    public double UyError { get; internal init; }

    public RingModeStatus Status { get; internal init; }

    internal string Ridge => Order == 0 ? "f" : InvariantText.Of($"p{Order}");

    internal bool IsMeasured =>
        double.IsFinite(Ux + Uy + UxError * UxError + UyError * UyError) && UxError > 0 && UyError > 0;

    public override string ToString() => InvariantText.Of($"{Ridge}_{Degree:0.###}");
}
