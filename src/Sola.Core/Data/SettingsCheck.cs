using System.Globalization;

namespace Sola.Data;

/// <summary>Warns where kernels, noise and travel times that are used together were made in different ways.</summary>
internal static class SettingsCheck
{
    private const string Remedy =
        "Make kernels and noise from the travel times, with New-SolaKernel -TravelTime and New-SolaNoise -TravelTime";

    /// <summary>The measurements of the two sets are paired in order.</summary>
    public static void Warn(
        MeasurementNames first,
        string firstLabel,
        MeasurementNames second,
        string secondLabel,
        RunContext context
    )
    {
        int[] all = [.. Enumerable.Range(0, first.Count)];
        if (
            Array.FindIndex(all, i => IsThinRingForHmi(first, second, i) || IsThinRingForHmi(second, first, i))
            is int thin
                and >= 0
        )
        {
            bool firstIsHmi = first.Definitions[thin]?.IsHmi == true;
            context.Warn(
                $"'{first.Names[thin]}' is a measurement of HMI's pipeline in "
                    + $"{(firstIsHmi ? firstLabel : secondLabel)}, "
                    + $"but one of a thin ring in {(firstIsHmi ? secondLabel : firstLabel)}. HMI cuts the f mode and "
                    + $"has wide annuli and other windows, so the result can be wrong by a factor of two or more. "
                    + $"{Remedy}, or use New-SolaMeasurement -HmiAnnulus."
            );
            return;
        }

        string[] differences = Differences(first, second);
        if (differences.Length > 0)
        {
            context.Warn(
                $"The settings of {firstLabel} differ from those of {secondLabel}: {string.Join("; ", differences)}. "
                    + $"Maps or their error bars will be wrong. {Remedy}, or give both the same settings."
            );
        }
    }

    /// <summary>In words, of measurements that are paired in order.</summary>
    public static string[] Differences(MeasurementNames first, MeasurementNames second) =>
        [
            .. first
                .Names.Select((name, i) => Difference(name, first.Definitions[i], second.Definitions[i]))
                .OfType<string>()
                .Take(1),
            .. first.Provenance.DifferencesFrom(second.Provenance),
        ];

    /// <summary>HMI's maps once had the names of thin rings, and files of 1.0.0 have no definitions.</summary>
    private static bool IsThinRingForHmi(MeasurementNames hmi, MeasurementNames other, int index) =>
        hmi.Definitions[index]?.IsHmi == true
        && (
            other.Definitions[index] is { } definition
                ? !definition.IsHmi
                : other.Names[index] is ['v', >= '0' and <= '9', ..]
        );

    private static string? Difference(string name, MeasurementDefinition? first, MeasurementDefinition? second) =>
        first is null || second is null || Rounded(first) == Rounded(second)
            ? null
            : $"'{name}' has {first.Text} in one and {second.Text} in the other";

    /// <summary>Headers hold numbers in single precision.</summary>
    private static string Rounded(MeasurementDefinition definition) =>
        string.Join(
            ' ',
            definition
                .Text.Split(' ', '=')
                .Select(word =>
                    double.TryParse(word, CultureInfo.InvariantCulture, out double number)
                        ? InvariantText.Of($"{number:G4}")
                        : word
                )
        );
}
