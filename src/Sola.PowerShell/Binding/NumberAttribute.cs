using System.Collections;
using System.Management.Automation;

namespace Sola.PowerShell.Binding;

/// <summary>
/// For every numeric parameter. PowerShell reads the text '1,5' as 15, so text with a comma is refused.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class NumberAttribute : ArgumentTransformationAttribute
{
    public override object? Transform(EngineIntrinsics engineIntrinsics, object? inputData)
    {
        Check(inputData);
        return inputData;
    }

    private static void Check(object? value)
    {
        switch (value is PSObject wrapped ? wrapped.BaseObject : value)
        {
            case string text when text.Contains(',', StringComparison.Ordinal):
                throw new ArgumentTransformationMetadataException(
                    $"The text '{text}' has a comma, which PowerShell would drop. "
                        + $"Write a decimal point (1.5), or a list with no quotes (1, 5)."
                );
            case IList list and not double[]:
                foreach (object? item in list)
                {
                    Check(item);
                }

                break;
        }
    }
}
