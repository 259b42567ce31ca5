using System.Management.Automation;
using Sola.Data;
using Sola.Formats;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

/// <summary>What the cmdlets that read kernels, noise and travel times share.</summary>
public abstract class InputCmdlet : ReadingCmdlet
{
    [Parameter]
    [OneNumber]
    public double? PixelSize { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string[]? Name { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Unit { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string[]? AxisOrder { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Dataset { get; set; }

    [Parameter]
    [SupportsWildcards]
    [ValidateNotNullOrEmpty]
    public string[]? Include { get; set; }

    [Parameter]
    [SupportsWildcards]
    [ValidateNotNullOrEmpty]
    public string[]? Exclude { get; set; }

    private protected ReadOptions Options { get; set; } = ReadOptions.None;

    private protected override void Begin() =>
        Options = new()
        {
            PixelSize = PixelSize,
            Names = ListBinding.Names(this, Name),
            Unit = Unit,
            AxisOrder = AxisOrder,
            Dataset = Dataset,
        };

    /// <summary>Writes the data, or the view of it that -Include and -Exclude leave.</summary>
    private protected void WriteSelected<T>(T data, MeasurementNames measurements, string label, Func<int[], T> select)
    {
        IReadOnlyList<string> names = measurements.Names;
        bool Answers(string pattern, int index) =>
            Matches(pattern, names[index])
            || (measurements.Definitions[index]?.StandardName is string standard && Matches(pattern, standard));
        int[] kept =
        [
            .. Enumerable
                .Range(0, names.Count)
                .Where(index =>
                    Include?.Any(pattern => Answers(pattern, index)) != false
                    && Exclude?.Any(pattern => Answers(pattern, index)) != true
                ),
        ];
        if (kept.Length == 0)
        {
            throw SolaException.Argument(
                "NothingSelected",
                $"-Include and -Exclude leave no measurement of {label}, whose names are "
                    + $"{string.Join(", ", names.Take(8))}{(names.Count > 8 ? ", ..." : "")}."
            );
        }

        foreach (
            string unused in (Include ?? [])
                .Concat(Exclude ?? [])
                .Where(pattern => !Enumerable.Range(0, names.Count).Any(index => Answers(pattern, index)))
        )
        {
            WriteWarning($"'{unused}' matches no measurement of {label}.");
        }

        WriteObject(kept.Length == names.Count ? data : select(kept));
    }

    internal static bool Matches(string pattern, string name)
    {
        try
        {
            return pattern.Equals(name, StringComparison.OrdinalIgnoreCase)
                || WildcardPattern
                    .Get(pattern, WildcardOptions.IgnoreCase | WildcardOptions.CultureInvariant)
                    .IsMatch(name);
        }
        catch (WildcardPatternException)
        {
            // Text with a lone bracket is no pattern, but it may still be a name.
            return false;
        }
    }
}
