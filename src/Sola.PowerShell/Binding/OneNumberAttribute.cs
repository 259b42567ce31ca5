using System.Management.Automation;
using System.Runtime.CompilerServices;

namespace Sola.PowerShell.Binding;

/// <summary>
/// For a parameter that takes a single number. A list of one stands for its item, and a longer one is refused.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class OneNumberAttribute([CallerMemberName] string parameter = "") : NumbersAttribute
{
    public string Parameter { get; } = parameter;

    private string Remedy =>
        Parameter switch
        {
            "Mu" or "NoiseLevel" => "To compare several trade-offs, give Measure-SolaLCurve a list as -Mu.",
            _ => "Call the cmdlet once for each, and write a fraction with a decimal point (1.5).",
        };

    public override object? Transform(EngineIntrinsics engineIntrinsics, object? inputData) =>
        LanguagePrimitives.GetEnumerable(base.Transform(engineIntrinsics, inputData))?.Cast<object?>().ToArray() switch
        {
            null => inputData,
            [var only] => Transform(engineIntrinsics, only),
            [] => throw new ArgumentTransformationMetadataException(
                $"-{Parameter} takes one number, and the list is empty."
            ),
            var several => throw new ArgumentTransformationMetadataException(
                $"-{Parameter} takes one number, and was given {several.Length}. {Remedy}"
            ),
        };
}
