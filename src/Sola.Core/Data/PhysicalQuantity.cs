namespace Sola.Data;

/// <summary>
/// Something that kernels are sensitive to. The unit is empty for a pure number or where none is known.
/// </summary>
internal sealed record PhysicalQuantity(string Name, string Unit)
{
    public bool IsFlow => Is("vx") || Is("vy") || Is("vz");

    /// <summary>The quantity with its usual unit: m/s for vx, vy and vz.</summary>
    public static PhysicalQuantity Named(string name) => new(name, new PhysicalQuantity(name, "").IsFlow ? "m/s" : "");

    /// <summary>The places of vx, vy and vz. Null unless all three are there.</summary>
    public static (int X, int Y, int Z)? FindFlow(IReadOnlyList<PhysicalQuantity> quantities)
    {
        int Place(string name) => quantities.ToList().FindIndex(quantity => quantity.Is(name));
        return (Place("vx"), Place("vy"), Place("vz")) is (>= 0, >= 0, >= 0) flow ? flow : null;
    }

    public bool Is(string name) => string.Equals(Name, name, StringComparison.OrdinalIgnoreCase);
}
