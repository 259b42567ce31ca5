using Sola.Data;

namespace Sola.Formats.Layout;

/// <summary>Signals, as a table alone: a row for each, with its spectrum in lists.</summary>
internal sealed class SignalLayout() : ObjectLayout<SolarSignal>(new("SIGNAL", "signals", "Import-SolaData"))
{
    private static readonly (SignalPart Part, string Column, string Unit)[] Parts =
    [
        (SignalPart.Diverging, "DIVERGING", "m2 s-2 Mm2"),
        (SignalPart.Swirling, "SWIRLING", "m2 s-2 Mm2"),
        (SignalPart.SoundSpeed, "C2", "Mm2"),
    ];

    public override bool HasArray => false;

    protected override string? Obstacle(SolarSignal first, SolarSignal next, bool oneArray) => null;

    protected override Document Describe(SolarSignal[] items)
    {
        TableBuilder<SolarSignal> table = new TableBuilder<SolarSignal>(items)
            .Real("SPEED", signal => signal.Speed, "m/s")
            .Real("SPEED_ERROR", signal => signal.SpeedError, "m/s")
            .Real("SOUND_SPEED", signal => signal.SoundSpeed)
            .Real("SOUND_SPEED_ERROR", signal => signal.SoundSpeedError)
            .Real("DECAY", signal => signal.Decay, "Mm")
            .Real("DECAY_ERROR", signal => signal.DecayError, "Mm")
            .Real("COHERENCE", signal => signal.Coherence, "Mm")
            .Real("COHERENCE_ERROR", signal => signal.CoherenceError, "Mm")
            .Real("NOISE_RATIO", signal => signal.NoiseRatio)
            .List("WAVENUMBER", _ => SolarSignal.Knots, "rad/Mm");
        foreach ((SignalPart part, string column, string unit) in Parts)
        {
            double[] Of(IReadOnlyList<SignalPowers>? powers) =>
                [.. SolarSignal.Knots.Select((_, knot) => powers?[knot][part] ?? double.NaN)];
            table
                .List(column, signal => Of(signal.Powers), unit)
                .List($"{column}_ERROR", signal => Of(signal.Appraisal?.Errors), unit)
                .List($"{column}_NOISE", signal => Of(signal.Appraisal?.Noise), unit);
        }

        return new([Documents.Empty(Kind, version: 3)], new(items.Length, table.Columns));
    }

    protected override IEnumerable<SolarSignal> Load(SavedFile file) => [.. file.Rows().Select(Load)];

    private static SolarSignal Load(TableRow row)
    {
        static bool IsPositive(double value) => value > 0 && double.IsFinite(value);
        double Length(string name) => IsPositive(row.Real(name)) ? row.Real(name) : throw row.Bad(name);
        SignalPowers[] Powers(string suffix)
        {
            double[][] lists = Array.ConvertAll(Parts, part =>
                row.List(part.Column + suffix, SolarSignal.Knots.Count) is var list
                && list.All(value => IsPositive(value) || (suffix != "" && double.IsNaN(value)))
                    ? list
                    : throw row.Bad(part.Column + suffix)
            );
            return [.. lists[0].Select((first, knot) => new SignalPowers(first, lists[1][knot], lists[2][knot]))];
        }

        return row.List("WAVENUMBER", SolarSignal.Knots.Count).SequenceEqual(SolarSignal.Knots)
            ? new(
                Powers(""),
                Length("DECAY"),
                Length("COHERENCE"),
                new(
                    Powers("_ERROR"),
                    Powers("_NOISE"),
                    row.Optional("SPEED_ERROR"),
                    row.Optional("SOUND_SPEED_ERROR"),
                    row.Optional("DECAY_ERROR"),
                    row.Optional("COHERENCE_ERROR"),
                    row.Optional("NOISE_RATIO")
                )
            )
            : throw row.Bad("WAVENUMBER");
    }
}
