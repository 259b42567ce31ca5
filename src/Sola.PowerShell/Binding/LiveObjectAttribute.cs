using System.Collections;
using System.Management.Automation;

namespace Sola.PowerShell.Binding;

/// <summary>
/// For a parameter that takes Sola's objects: explains why one that crossed a process boundary is of no use.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal class LiveObjectAttribute : ArgumentTransformationAttribute
{
    public override object? Transform(EngineIntrinsics engineIntrinsics, object? inputData)
    {
        IEnumerable items =
            (inputData is PSObject wrapped ? wrapped.BaseObject : inputData) as IList ?? new[] { inputData };
        if (
            items
                .OfType<PSObject>()
                .Any(item =>
                    item.TypeNames.Any(name => name.StartsWith("Deserialized.Sola.", StringComparison.Ordinal))
                )
        )
        {
            throw new ArgumentTransformationMetadataException(
                "This object lost its data when it passed through Start-Job, remoting or Export-Clixml. "
                    + "Pass a file instead "
                    + "(Export-SolaData, then Import-SolaData), or use Start-ThreadJob or ForEach-Object -Parallel, "
                    + "which share objects."
            );
        }

        return inputData;
    }
}
