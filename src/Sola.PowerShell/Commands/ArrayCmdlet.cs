using System.Management.Automation;
using Sola.Formats;

namespace Sola.PowerShell.Commands;

/// <summary>A cmdlet that can wrap the user's own array of named measurements.</summary>
public abstract class ArrayCmdlet : ValuesCmdlet
{
    [Parameter(ParameterSetName = ValuesSet), ValidateNotNullOrEmpty]
    public string[]? Name { get; set; }

    private protected sealed override T Wrap<T>(
        Func<StoredArray, ReadOptions, RunContext, T> interpret,
        ReadOptions options
    ) => base.Wrap(interpret, options with { Names = Name });
}
