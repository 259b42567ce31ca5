using Sola.Forward;

namespace Sola.PowerShell.Binding;

internal class QuantityCompleter : NameCompleter
{
    protected override IEnumerable<string> Names => BornKernels.Quantities;

    protected override string Tip(string name) =>
        name switch
        {
            "vx" => "Flow toward the west, in m/s",
            "vy" => "Flow toward the north, in m/s",
            "vz" => "Upward flow, in m/s",
            "div" => "Horizontal divergence, in 1/s",
            "curl" => "Vertical vorticity, in 1/s",
            _ => "Relative change of the squared sound speed",
        };
}
