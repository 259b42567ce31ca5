using Sola.Data;
using Sola.Plots.Figures;
using static Sola.Plots.Figures.Wording;

namespace Sola.Plots.Pictures;

/// <summary>A row for each signal: the power of its flows and of its sound speed, or of what was fitted.</summary>
internal static class SignalPicture
{
    /// <summary>Noise that lies more decades than this above all the signal runs off the panel.</summary>
    private const double Headroom = 1;

    public static void Add(Figure figure, IReadOnlyList<SolarSignal> signals, PlotRequest request)
    {
        IReadOnlyList<string> labels = request.Name("signals", [.. signals.Select(_ => "")]);
        foreach (
            (SolarSignal signal, string label) in request.AtMost(6, signals.Zip(labels), "signals", Picture.PlotFewer)
        )
        {
            bool isFitted = signal.NoiseRatio is not null;
            List<Panel> row = [];
            if (!isFitted || signal.SpeedError is not null)
            {
                row.Add(
                    Chart(
                        signal,
                        Join(", ", $"Flows: vx {Value(signal.Speed, signal.SpeedError)} m/s", label),
                        "(m/s)² Mm²",
                        [
                            .. Curves(signal, SignalPart.Diverging, "diverging"),
                            .. Curves(signal, SignalPart.Swirling, "swirling"),
                        ]
                    )
                );
            }

            if (!isFitted || signal.SoundSpeedError is not null)
            {
                row.Add(
                    Chart(
                        signal,
                        Join(", ", $"{Symbol("c2")}: {Value(signal.SoundSpeed, signal.SoundSpeedError)}", label),
                        "Mm²",
                        [.. Curves(signal, SignalPart.SoundSpeed, Symbol("c2")!)]
                    )
                );
            }

            figure.Charts.AddRange(row.Chunk(2));
        }
    }

    private static string Value(double value, double? error) =>
        error is double known ? $"{Number(value)} ± {Number(known, 2)}" : Number(value);

    private static Panel Chart(SolarSignal signal, string title, string unit, Curve[] curves)
    {
        double[] shown =
        [
            .. from curve in curves
            where !curve.Broad
            from point in curve.Y.Index()
            from side in (int[])[-1, 1]
            select point.Item + side * (curve.Errors?[point.Index] ?? 0),
        ];
        IEnumerable<double> noise = curves
            .SelectMany(curve => curve.Y)
            .Select(y => Math.Min(y, shown.Max() + Headroom));
        return new(
            title,
            Axis.Around(new("wavenumber", "rad/Mm"), SolarSignal.Knots),
            Axis.Around(new("power at the top", unit), shown.Concat(noise)) with
            {
                Logarithmic = true,
            }
        )
        {
            Note =
                $"decay {Value(signal.Decay, signal.DecayError)} Mm, "
                + $"coherence {Value(signal.Coherence, signal.CoherenceError)} Mm",
            Curves = curves,
            Width = 400,
            Height = 280,
        };
    }

    private static IEnumerable<Curve> Curves(SolarSignal signal, SignalPart part, string name)
    {
        double[] powers = [.. signal.Powers.Select(at => at[part])];
        var noise = SolarSignal
            .Knots.Zip(signal.Appraisal?.Noise ?? [], (k, at) => (K: k, Power: at[part]))
            .Where(point => point.Power > 0)
            .ToArray();
        int series = (int)part;
        if (noise is not [])
        {
            yield return new(
                $"noise, {name}",
                [.. noise.Select(point => point.K)],
                [.. noise.Select(point => Math.Log10(point.Power))]
            )
            {
                Series = series,
                Broad = true,
            };
        }

        // The fit is in the logarithms, so its bars are even about them.
        double[]? errors = signal
            .Appraisal?.Errors.Zip(powers, (error, power) => error[part] / power / Math.Log(10))
            .ToArray();
        yield return new(name, [.. SolarSignal.Knots], [.. powers.Select(power => Math.Log10(power))])
        {
            Series = series,
            Markers = true,
            Errors = errors?.All(double.IsFinite) == true ? errors : null,
        };
    }
}
