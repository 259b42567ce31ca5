using Sola.Forward;

namespace Sola.Data;

/// <summary>The wave settings of a data set. The layers that know nothing of waves only pass them on.</summary>
internal interface ICarriedWaves
{
    /// <summary>The wave spectrum, if the settings have one.</summary>
    WaveSpectrum? Spectrum { get; }

    /// <summary>One line of ASCII, for a file.</summary>
    string Encode();

    /// <summary>Null if the two are alike for practical purposes.</summary>
    string? DifferenceFrom(ICarriedWaves other);
}

/// <summary>What all measurements of a data set were made with. Null is unknown, and agrees with anything.</summary>
/// <param name="Waves">The spectrum and the band.</param>
/// <param name="Hours">The duration that counts for the noise.</param>
/// <param name="Model">The name of the solar model.</param>
internal sealed record Provenance(ICarriedWaves? Waves = null, double? Hours = null, string? Model = null)
{
    /// <summary>Durations this far apart change an error bar by a tenth.</summary>
    private const double HoursRatio = 1.21;

    public static Provenance Unknown { get; } = new();

    public Provenance Or(Provenance other) => new(Waves ?? other.Waves, Hours ?? other.Hours, Model ?? other.Model);

    public IEnumerable<string> DifferencesFrom(Provenance other)
    {
        if (other.Waves is not null && Waves?.DifferenceFrom(other.Waves) is string waves)
        {
            yield return waves;
        }

        if (Hours / other.Hours is > HoursRatio or < 1 / HoursRatio)
        {
            yield return InvariantText.Of($"the duration is {Hours:G3} hours in one and {other.Hours:G3} in the other");
        }

        if (Model is not null && other.Model is not null && Model != other.Model)
        {
            yield return $"the solar model is '{Model}' in one and '{other.Model}' in the other";
        }
    }
}
