using Sola.Data;
using Sola.Formats.Fits;
using Sola.Forward;

namespace Sola.Formats.Meaning;

/// <summary>The cards that say how measurements were made.</summary>
internal static class ProvenanceCards
{
    private const string DefinitionStem = "MDEF",
        Waves = "SOLAWAVE",
        Hours = "SOLAHOUR",
        Model = "SOLAMODL";

    public static Header WithProvenance(this Header header, MeasurementNames names)
    {
        foreach ((int index, MeasurementDefinition? definition) in names.Definitions.Index())
        {
            header.Add(Header.Indexed(DefinitionStem, index + 1), definition?.ToString());
        }

        return header
            .Add(Hours, names.Provenance.Hours, "[h] duration that counts for the noise")
            .Add(Model, names.Provenance.Model)
            .Add(Waves, names.Provenance.Waves?.Encode());
    }

    /// <summary>The measurements, with all that a header says of them.</summary>
    public static MeasurementNames DescribedBy(this MeasurementNames names, Header header, string owner) =>
        names.With(
            [
                .. Enumerable
                    .Range(1, names.Count)
                    .Select(number => MeasurementDefinition.Parse(header.Text(Header.Indexed(DefinitionStem, number)))),
            ],
            new(
                header.Stated(Waves) is string waves ? new CarriedWaves(WaveSettings.Decode(waves, owner)) : null,
                header.Number(Hours) is double hours and > 0 ? hours : null,
                header.Stated(Model)
            )
        );
}
