using System.Collections;
using System.Globalization;
using System.Management.Automation;
using Sola.Data;

namespace Sola.PowerShell.Binding;

/// <summary>For a parameter whose objects can be read from a file: a path stands for what the file holds.</summary>
/// <typeparam name="T">The parameter's own type, which is an array if it takes several.</typeparam>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class ObjectOrPathAttribute<T> : LiveObjectAttribute
{
    private static Type Wanted => typeof(T).GetElementType() ?? typeof(T);

    public override object? Transform(EngineIntrinsics engineIntrinsics, object? inputData)
    {
        object? given = ArrayBinding.Unwrap(base.Transform(engineIntrinsics, inputData));
        object?[] items = given is IList list ? [.. list.Cast<object?>().Select(ArrayBinding.Unwrap)] : [given];
        if (Wanted == typeof(NoiseCovariance) && items is [var only] && IsNumber(only))
        {
            // With this cause, PowerShell goes on to other parameters for an object that came down the pipeline.
            throw new ArgumentTransformationMetadataException(
                InvariantText.Of(
                    $"-Noise takes the measurements' covariance, from New-SolaNoise, Measure-SolaNoise or a file. "
                        + $"To ask for a map whose noise is {only}, give Invoke-SolaInversion -NoiseLevel {only}."
                ),
                new PSInvalidCastException()
            );
        }

        if (!items.Any(FileArgument.IsPath))
        {
            return inputData;
        }

        object?[] objects =
        [
            .. items.SelectMany(item => FileArgument.IsPath(item) ? FileArgument.Read(item!, Wanted) : new[] { item }),
        ];
        return typeof(T).IsArray ? objects
            : objects is [var one] ? one
            : throw new ArgumentTransformationMetadataException(
                $"It takes one {Wanted.Name}, and '{string.Join("', '", items)}' gave {objects.Length}. "
                    + $"Name one file, or read them with {FileArgument.ReaderOf(Wanted).Name} and choose one."
            );
    }

    private static bool IsNumber(object? value) =>
        value is int or long or float or double or decimal
        || (value is string text && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _));
}
