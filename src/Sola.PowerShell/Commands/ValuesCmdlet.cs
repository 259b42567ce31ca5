using System.Management.Automation;
using Sola.Formats;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

/// <summary>A cmdlet that can also wrap the user's own array, with the checks that an array from a file gets.</summary>
public abstract class ValuesCmdlet : SolaCmdlet
{
    private protected const string ValuesSet = "Values";

    [Parameter(ParameterSetName = ValuesSet, Mandatory = true), LiveObject]
    public object? Values { get; set; }

    [Parameter(ParameterSetName = ValuesSet), ValidateNotNullOrEmpty]
    public string? Unit { get; set; }

    [Parameter(ParameterSetName = ValuesSet), ValidateNotNullOrEmpty]
    public string[]? AxisOrder { get; set; }

    [Parameter(ParameterSetName = ValuesSet), ValidateNotNullOrEmpty, Numbers]
    public int[]? Shape { get; set; }

    /// <summary>With -Shape, a flat array has the axes of Sola's own arrays, which end in y and x.</summary>
    private StoredArray Given()
    {
        StoredArray array = ArrayBinding.ToArray(Values, "-Values");
        return Shape is null ? array : array.Shaped(Shape) with { IsImage = true };
    }

    private protected virtual T Wrap<T>(Func<StoredArray, ReadOptions, RunContext, T> interpret, ReadOptions options) =>
        Run(context => interpret(Given(), options with { Unit = Unit, AxisOrder = AxisOrder }, context));
}
