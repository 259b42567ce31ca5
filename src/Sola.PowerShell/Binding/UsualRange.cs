using System.Globalization;

namespace Sola.PowerShell.Binding;

/// <summary>
/// The sizes that a parameter has on the Sun, outside which it was probably typed in another unit. A parameter's name
/// has the same unit in every cmdlet.
/// </summary>
internal sealed record UsualRange(string Unit, UsualRange.Limit? Least = null, UsualRange.Limit? Most = null)
{
    /// <summary>Nothing that Sola deals with is longer than the Sun's radius.</summary>
    private static readonly UsualRange Length = new("in Mm", Most: new(700, "km", 1e-3));

    private static readonly UsualRange Frequency = new("in mHz", new(0.02, "Hz", 1e3), new(20, "microhertz", 1e-3));

    private static readonly Dictionary<string, UsualRange> ByParameter = new(StringComparer.OrdinalIgnoreCase)
    {
        ["At"] = Length,
        ["Cadence"] = new("in seconds", new(5, "minutes", 60), new(5000, "milliseconds", 1e-3)),
        ["Coherence"] = Length,
        ["Decay"] = Length,
        ["Depth"] = Length,
        ["DepthFwhm"] = Length with { Most = new(350, "km", 1e-3) },
        ["DepthSmoothing"] = Length,
        ["Distance"] = Length,
        ["EnvelopeWidth"] = Frequency,
        ["FocusDepth"] = Length,
        ["Fwhm"] = Length,
        ["Height"] = Length,
        ["HorizontalSmoothing"] = Length,
        ["Hours"] = new("in hours", Most: new(1000, "seconds", 1 / 3600.0)),
        ["LineWidth"] = new("in microhertz", Least: new(1, "mHz", 1e3)),
        ["MaximumDepth"] = Length,
        ["PeakFrequency"] = Frequency,
        ["PhaseSpeed"] = new("in km/s", Most: new(1000, "m/s", 1e-3)),
        ["PhaseSpeedFwhm"] = new("in km/s", Most: new(1000, "m/s", 1e-3)),
        ["PixelSize"] = new("in Mm", new(0.15, "degrees", 12.15), new(300, "km", 1e-3)),
        ["Pupil"] = Length,
        ["Radius"] = Length,
        ["RotationRate"] = new("in nHz", Least: new(5, "microradians a second", 1e3 / Math.Tau)),
        ["SoundSpeed"] = new("a fraction", Most: new(1, "per cent", 0.01)),
        ["Speed"] = new("in m/s", Least: new(1, "km/s", 1e3)),
        ["TransferScale"] = Length,
        ["WavenumberRange"] = new("in rad/Mm", Most: new(20, "spherical degrees", 1 / 696.0)),
    };

    public static UsualRange? Of(string parameter) => ByParameter.GetValueOrDefault(parameter);

    /// <summary>The warning for an unusual value. Zero is the same in every unit.</summary>
    public string? Doubt(string parameter, object value)
    {
        double number = value is double or int ? Convert.ToDouble(value, CultureInfo.InvariantCulture) : 0;
        Limit? passed =
            number == 0 || !double.IsFinite(number) ? null
            : Math.Abs(number) < Least?.Size ? Least
            : Math.Abs(number) > Most?.Size ? Most
            : null;
        return passed is null
            ? null
            : InvariantText.Of(
                $"-{parameter} is {Unit}, so {number:G6} is unusually {(passed == Least ? "small" : "large")}. "
                    + $"If you meant {number:G6} {passed.LikelyUnit}, give {number * passed.Factor:G4}."
            );
    }

    /// <summary>A bound, the unit that a value beyond it is likely in, and the factor that converts it.</summary>
    internal sealed record Limit(double Size, string LikelyUnit, double Factor);
}
