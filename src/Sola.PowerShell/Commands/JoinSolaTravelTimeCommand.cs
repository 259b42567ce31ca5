using System.Collections;
using System.Management.Automation;
using Sola.Data;
using Sola.Observed;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.Join, "SolaTravelTime", DefaultParameterSetName = MeanSet)]
[OutputType(typeof(TravelTimeMaps))]
public sealed class JoinSolaTravelTimeCommand : SolaCmdlet
{
    private const string MeanSet = "Mean",
        CentreSet = "Centre",
        CellSet = "Supergranule";

    private readonly List<TravelTimeMaps> sets = [];

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true), ObjectOrPath<TravelTimeMaps[]>]
    public TravelTimeMaps[] TravelTime { get; set; } = [];

    [Parameter(ParameterSetName = CentreSet, Mandatory = true), LiveObject, Centres]
    public CellCentre[]? Centre { get; set; }

    [Parameter(ParameterSetName = CellSet, Mandatory = true)]
    public SwitchParameter Supergranule { get; set; }

    [Parameter(ParameterSetName = CentreSet), Parameter(ParameterSetName = CellSet), OneNumber]
    public int Size { get; set; } = TravelTimeAverage.DefaultSize;

    [Parameter(ParameterSetName = CentreSet), Parameter(ParameterSetName = CellSet)]
    public SwitchParameter Periodic { get; set; }

    [Parameter(ParameterSetName = CellSet), ValidateNotNull, ObjectOrPath<NoiseCovariance>]
    public NoiseCovariance? Noise { get; set; }

    private protected override void Process() => sets.AddRange(TravelTime);

    private protected override void End() =>
        WriteObject(
            Run(context =>
                Supergranule ? TravelTimeAverage.Supergranule(sets, Size, Periodic, Noise, context)
                : Centre is null ? TravelTimeAverage.Mean(sets, context)
                : TravelTimeAverage.About(sets, Centre, Size, Periodic, context)
            )
        );

    /// <summary>Takes pairs of numbers, or objects with X and Y, such as the rows of a CSV file.</summary>
    [AttributeUsage(AttributeTargets.Property)]
    private sealed class CentresAttribute : NumbersAttribute
    {
        public override object? Transform(EngineIntrinsics engineIntrinsics, object? inputData)
        {
            object? given = ArrayBinding.Unwrap(base.Transform(engineIntrinsics, inputData));
            object[] items = Items(given) ?? [inputData!];
            bool arePairs = given is Array { Rank: 2 } table && table.GetLength(1) == 2;
            return (
                arePairs || (items.Length == 2 && items.All(IsNumber)) ? items.Chunk(2) : (IEnumerable<object>)items
            )
                .Select(ToCentre)
                .ToArray();
        }

        private static object[]? Items(object? value) =>
            ArrayBinding.Unwrap(value) is IEnumerable list and not (string or IDictionary)
                ? [.. list.Cast<object>()]
                : null;

        private static bool IsNumber(object? value) => ArrayBinding.Unwrap(value) is IConvertible;

        private static CellCentre ToCentre(object? item)
        {
            object? Member(string name) =>
                ArrayBinding.Unwrap(item) is IDictionary table ? table[name]
                : item is null ? null
                : PSObject.AsPSObject(item).Properties[name]?.Value;
            (object? x, object? y) = Items(item) is [var first, var second]
                ? (first, second)
                : (Member("X"), Member("Y"));
            return new(Pixel(x), Pixel(y), Member("Set") is { } set and not "" ? Pixel(set) : null);
        }

        private static int Pixel(object? value) =>
            IsNumber(value)
            && (value is not string text || (text.Length > 0 && !text.Contains(',', StringComparison.Ordinal)))
            && LanguagePrimitives.TryConvertTo(value, out int pixel)
                ? pixel
                : throw new ArgumentTransformationMetadataException(
                    "A centre is the x and y of a pixel. Give pairs, like (40, 52), (81, 33), or objects with X and Y."
                );
    }
}
