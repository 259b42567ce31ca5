using System.Collections;
using System.Management.Automation;

namespace Sola.PowerShell.Binding;

/// <summary>
/// For a parameter that takes a list of numbers. Refuses what PowerShell would misread: it takes '1,5' for 15, and
/// empty text or a $null in a list for 0.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal class NumbersAttribute : ArgumentTransformationAttribute
{
    public override object? Transform(EngineIntrinsics engineIntrinsics, object? inputData)
    {
        Check(inputData);
        return inputData;
    }

    private static void Check(object? value)
    {
        switch (ArrayBinding.Unwrap(value))
        {
            case string text when string.IsNullOrWhiteSpace(text):
                throw new ArgumentTransformationMetadataException(
                    "The text is empty, which PowerShell would take for 0. Give a number."
                );
            case string text when text.Contains(',', StringComparison.Ordinal):
                throw new ArgumentTransformationMetadataException(
                    $"The text '{text}' has a comma, which PowerShell would drop. "
                        + $"Write a decimal point (1.5), or a list with no quotes (1, 5)."
                );
            case IList list and not double[]:
                foreach (object? item in list)
                {
                    Check(
                        item
                            ?? throw new ArgumentTransformationMetadataException(
                                "The list holds $null, which PowerShell would take for 0. Give a number in its place."
                            )
                    );
                }

                break;
        }
    }
}
