namespace Sola.Data;

/// <summary>
/// Something that kernels are sensitive to. The unit is empty for a pure number or where none is known.
/// </summary>
internal sealed record PhysicalQuantity(string Name, string Unit)
{
    /// <summary>The quantity with its usual unit: m/s for vx, vy and vz.</summary>
    public static PhysicalQuantity Named(string name) =>
        new(name, name.ToUpperInvariant() is "VX" or "VY" or "VZ" ? "m/s" : "");
}
