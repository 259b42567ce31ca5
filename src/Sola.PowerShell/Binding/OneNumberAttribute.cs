using System.Management.Automation;
using System.Runtime.CompilerServices;

namespace Sola.PowerShell.Binding;

/// <summary>
/// For a parameter that takes a single number. A list of one stands for its item, and a longer one is refused.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class OneNumberAttribute([CallerMemberName] string parameter = "") : NumbersAttribute
{
    /// <summary>For these, $null is as good as the default. Elsewhere it is likely a mistyped variable.</summary>
    private static readonly string[] MayBeNull =
    [
        "Cadence",
        "DepthSmoothing",
        "HorizontalSmoothing",
        "PixelSize",
        "SpreadWeight",
        "Tolerance",
    ];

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
            null when inputData is null && !MayBeNull.Contains(Parameter) =>
                throw new ArgumentTransformationMetadataException(
                    $"-{Parameter} is null, as a variable that was never set is. Give a number, or leave it out."
                ),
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
