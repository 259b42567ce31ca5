using System.Collections;
using System.Management.Automation;
using System.Management.Automation.Language;

namespace Sola.PowerShell.Binding;

/// <summary>
/// Tab completion from a short list of names, each with a tip. It only suggests: the cmdlet does the checking.
/// </summary>
internal abstract class NameCompleter : IArgumentCompleter
{
    protected abstract IEnumerable<string> Names { get; }

    public IEnumerable<CompletionResult> CompleteArgument(
        string commandName,
        string parameterName,
        string wordToComplete,
        CommandAst commandAst,
        IDictionary fakeBoundParameters
    ) =>
        Names
            .Where(name => name.StartsWith(wordToComplete.Trim('\'', '"'), StringComparison.OrdinalIgnoreCase))
            .Select(name => new CompletionResult(name, name, CompletionResultType.ParameterValue, Tip(name)));

    protected abstract string Tip(string name);
}
