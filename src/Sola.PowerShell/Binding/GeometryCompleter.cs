using Sola.Forward;

namespace Sola.PowerShell.Binding;

internal sealed class GeometryCompleter : NameCompleter
{
    protected override IEnumerable<string> Names => GeometryKind.All.Select(kind => kind.Name);

    protected override string Tip(string name) => GeometryKind.Named(name).Summary;
}
