using Sola.Forward;

namespace Sola.PowerShell.Binding;

internal sealed class FilterCompleter : NameCompleter
{
    protected override IEnumerable<string> Names => WaveFilter.Names;

    protected override string Tip(string name) =>
        name switch
        {
            "all" => "No filter",
            "waves" => "Every ridge, where the waves are strong",
            _ => $"The {name} ridge",
        };
}
