using Sola.Forward;

namespace Sola.PowerShell.Binding;

internal sealed class FilterCompleter : NameCompleter
{
    protected override IEnumerable<string> Names => WaveFilter.Names;

    protected override string Tip(string name) => name == "all" ? "No filter" : $"The {name} ridge";
}
