using Sola.Inversion;

namespace Sola.PowerShell.Binding;

internal sealed class SoughtQuantityCompleter : QuantityCompleter
{
    protected override IEnumerable<string> Names =>
        [.. base.Names, SoughtQuantity.Divergence, SoughtQuantity.Vorticity];
}
