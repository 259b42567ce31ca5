using System.Globalization;

namespace Sola.Data;

/// <summary>How one measurement is made, as plain text.</summary>
/// <param name="StandardName">What New-SolaMeasurement calls it. A file may have another name for it.</param>
/// <param name="Text">Pairs like geometry=ew, with spaces between them.</param>
internal sealed record MeasurementDefinition(string StandardName, string Text)
{
    public bool IsHmi => this["hmi"] is not null;

    public string? this[string key] =>
        Text.Split(' ')
            .FirstOrDefault(pair => pair.StartsWith($"{key}=", StringComparison.Ordinal))
            ?[(key.Length + 1)..];

    /// <summary>
    /// What 1.0.0 and 1.1.0 called one of HMI's maps, as their files still do: by the thin ring of the same phase speed
    /// and distance, or by its number where the cards were missing.
    /// </summary>
    public string[] FormerNames()
    {
        double Number(string key) =>
            double.TryParse(this[key], CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
        double speed = Math.Tau * 0.696 * Number("phsvel"),
            fwhm = Math.Tau * 0.696 * Math.Sqrt(2.35482 * Number("fltwid")),
            distance = double.DegreesToRadians(696 * (Number("annmin") + Number("annmax")) / 2);
        return IsHmi
            ?
            [
                InvariantText.Of($"v{speed:G3}w{fwhm:G3}_{this["geometry"]}_{distance:G3}"),
                InvariantText.Of($"ann{Number("hmi"):00}_{this["geometry"]}"),
            ]
            : [];
    }

    /// <summary>The inverse of <see cref="ToString"/>. Null for any other text.</summary>
    public static MeasurementDefinition? Parse(string? text) =>
        text?.Split(": ", 2) is [string name, string pairs] ? new(name, pairs) : null;

    public override string ToString() => $"{StandardName}: {Text}";
}
