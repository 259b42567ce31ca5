using Sola.Forward;

namespace Sola.PowerShell.Binding;

internal sealed class GeometryCompleter : NameCompleter
{
    protected override IEnumerable<string> Names => Measurement.Geometries;

    protected override string Tip(string name) =>
        name switch
        {
            "oi" => "Annulus: outward minus inward",
            "ew" => "Annulus: westward minus eastward",
            "ns" => "Annulus: northward minus southward",
            "mn" => "Annulus: mean of outward and inward",
            "pp-mn" => "Two points: mean of both directions",
            _ => "Two points: first to second minus second to first",
        };
}
