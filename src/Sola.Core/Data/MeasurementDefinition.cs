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

    /// <summary>The inverse of <see cref="ToString"/>. Null for any other text.</summary>
    public static MeasurementDefinition? Parse(string? text) =>
        text?.Split(": ", 2) is [string name, string pairs] ? new(name, pairs) : null;

    public override string ToString() => $"{StandardName}: {Text}";
}
