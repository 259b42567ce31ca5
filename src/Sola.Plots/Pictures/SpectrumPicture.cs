using Sola.Forward;
using Sola.Plots.Figures;
using static Sola.Plots.Figures.Wording;

namespace Sola.Plots.Pictures;

/// <summary>
/// The k–ν diagram with the fitted ridges and the filters, above cuts through it and the line widths.
/// </summary>
internal static class SpectrumPicture
{
    /// <summary>The colours span this many powers of ten.</summary>
    private const double Decades = 3;

    /// <summary>The filters are f to p4.</summary>
    private const int FilterCount = 5;

    private static readonly Measure Wavenumber = new("wavenumber", "rad/Mm"),
        Frequency = new("frequency", "mHz");

    public static void Add(Figure figure, IReadOnlyList<WaveSpectrum> spectra, PlotRequest request)
    {
        IReadOnlyList<string> names = request.Name("spectra", [.. spectra.Select(spectrum => spectrum.ToString())]);
        foreach (
            (WaveSpectrum spectrum, string name) in request.AtMost(4, spectra.Zip(names), "spectra", Picture.PlotFewer)
        )
        {
            PowerDiagram power = spectrum.Observed ?? Modelled(spectrum);
            Field field = new(
                power.Values,
                Steps(power.FirstWavenumber, power.WavenumberStep, power.Columns),
                Steps(power.FirstFrequency, power.FrequencyStep, power.Rows)
            );
            Panel diagram = Diagram(spectrum, field, name, request);
            Panel[] charts = [Cut(spectrum, field, 0.5), Cut(spectrum, field, 1), Widths(spectrum)];
            charts = [.. charts.Select(chart => chart with { Note = spectra.Count > 1 ? name : "" })];
            figure.Add(
                [
                    [diagram],
                ],
                1
            );
            figure.Charts.Add(charts);
        }
    }

    private static Cells Steps(double first, double step, int count) =>
        Cells.Pixels([.. Enumerable.Range(0, count).Select(i => first + i * step)], step);

    private static PowerDiagram Modelled(WaveSpectrum spectrum)
    {
        const double First = 0.06,
            Step = 0.005,
            Rise = 0.01;
        int columns = Math.Max(2, (int)((spectrum.MaximumWavenumber - First) / Step)),
            rows = Math.Max(2, (int)((spectrum.MaximumFrequency - WaveSpectrum.BandStart) / Rise));
        SpectrumSlice[] slices = [.. Enumerable.Range(0, columns).Select(i => spectrum.At(First + i * Step))];
        double[] values =
        [
            .. from row in Enumerable.Range(0, rows)
            from slice in slices
            select slice.Power(WaveSettings.Angular(WaveSpectrum.BandStart + row * Rise)),
        ];
        return new(values, columns, First, Step, WaveSpectrum.BandStart, Rise);
    }

    private static Panel Diagram(WaveSpectrum spectrum, Field power, string name, PlotRequest request)
    {
        WaveSettings usual = new();
        double peak = power.Quantile(0.999),
            end = Math.Min(power.X.Edges[^1], WaveSettings.HighEnd * usual.MaximumWavenumber + 0.1);
        double[] k = [.. Enumerable.Range(0, 61).Select(i => double.Lerp(power.X.Centres[0], end, i / 60.0))];
        double[][] ridges =
        [
            .. k.Select(value => spectrum.At(value).Ridges.Select(ridge => ridge.Frequency).ToArray()),
        ];

        // A ridge filter ends half way to the next ridge, and as far below f as above it.
        double Edge(double[] at, int order) => order == 0 ? 1.5 * at[0] - 0.5 * at[1] : (at[order - 1] + at[order]) / 2;
        return new(name, new(Wavenumber, 0, end), new(Frequency, power.Y.Edges[0], power.Y.Edges[^1]))
        {
            Note = spectrum.Observed is null ? "the fitted power" : "the observed power",
            Field = power with
            {
                Values = [.. power.Values.Select(value => Math.Clamp(Decades + Math.Log10(value / peak), 0, Decades))],
            },
            Colours = request.Colours(new("log₁₀ power", "relative"), Decades, signed: false),
            Width = 800,
            Height = 440,
            Legend = LegendPlace.LowerRight,
            Curves =
            [
                .. Enumerable
                    .Range(0, FilterCount)
                    .Select(order => new Curve(
                        order == 0 ? "fitted f to p4" : "",
                        k,
                        [.. ridges.Select(at => at[order])]
                    )
                    {
                        Series = 0,
                    }),
                .. Enumerable
                    .Range(0, FilterCount + 1)
                    .Select(order => new Curve(
                        order == 0 ? "edges of their filters" : "",
                        k,
                        [.. ridges.Select(at => Edge(at, order))]
                    )),
            ],
        };
    }

    private static Panel Cut(WaveSpectrum spectrum, Field power, double near)
    {
        int column = power.X.Nearest(near);
        double k = power.X.Centres[column];
        double[] nu = power.Y.Centres;
        SpectrumSlice slice = spectrum.At(k);
        double[] Logs(IEnumerable<double> values) =>
            [.. values.Select(value => value > 0 ? Math.Log10(value) : double.NaN)];
        List<Curve> curves = [new("fit", nu, Logs(nu.Select(WaveSettings.Angular).Select(slice.Power))) { Series = 0 }];
        if (spectrum.Observed is not null)
        {
            curves.Add(new("observed", nu, Logs(power.Column(column))) { Series = 1, Broad = true });
        }

        Panel chart = Panel.Chart($"At {Amount(k, "rad/Mm")}", new(Frequency, nu[0], nu[^1]), new("power"), curves);
        if (spectrum.HasBackground)
        {
            curves.Add(new("background", nu, Logs(nu.Select(WaveSettings.Angular).Select(slice.Background))));
        }

        return chart with
        {
            Y = chart.Y with { Logarithmic = true, End = chart.Y.At(1.25) },
            Legend = LegendPlace.UpperRight,
        };
    }

    private static Panel Widths(WaveSpectrum spectrum)
    {
        Curve[] curves =
        [
            .. spectrum
                .Ridges.Where(ridge => ridge is { Order: < FilterCount, Wavenumber: >= 0.3 and <= 1.3, Frequency: < 5 })
                .GroupBy(ridge => ridge.Order)
                .Select(rows => new Curve(
                    Ridge.NameOf(rows.Key),
                    [.. rows.Select(ridge => ridge.Frequency)],
                    [.. rows.Select(ridge => ridge.LineWidth)]
                )
                {
                    Series = rows.Key,
                }),
        ];
        return Panel.Chart("Line widths", new(Frequency, WaveSpectrum.BandStart, 5), new("full width", "µHz"), curves);
    }
}
