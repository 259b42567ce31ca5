using Sola.Data;
using Sola.Inversion;
using Sola.Plots.Figures;
using static Sola.Plots.Figures.Wording;

namespace Sola.Plots.Pictures;

/// <summary>Each target as a map above a slice in depth, or as a curve where it has no width.</summary>
internal static class TargetPicture
{
    public static void Add(Figure figure, IReadOnlyList<Target> targets, PlotRequest request)
    {
        Target[] sampled = [.. targets.Select(target => Sampled(target, request.Kernels, request.Context))];
        IReadOnlyList<string> labels = request.Name(
            "targets",
            [.. sampled.Select(target => Join(": ", "Target", Captions.Of(target)))]
        );
        var shown = request
            .AtMost(12, sampled.Zip(labels), "targets", Picture.PlotFewer)
            .ToLookup(entry => entry.First.Fwhm is not null);
        figure.Add(shown[true].Select(entry => Stack(entry.First, entry.Second, request)));
        Curve[] curves =
        [
            .. shown[false]
                .Select(
                    (entry, series) =>
                        new Curve(
                            entry.Second,
                            [.. entry.First.Profile!.Values],
                            Cells.Depths(entry.First.Profile.Layers.Heights).Centres
                        )
                        {
                            Series = series,
                        }
                ),
        ];
        if (curves.Length > 0)
        {
            figure.Charts.Add([
                Panel.Profile("Targets", new("depth profile", "Mm⁻¹"), curves) with
                {
                    Width = 360,
                    Height = 320,
                },
            ]);
        }
    }

    /// <summary>
    /// On the kernels' heights if there are any, or else on its own, or on even layers around its depth.
    /// </summary>
    public static Target Sampled(Target target, KernelSet? kernels, RunContext context)
    {
        if (kernels is not null)
        {
            return TargetSampling.Sample(target, kernels, context);
        }

        const int Steps = 120;
        double depth = target.Depth ?? 0;
        (double top, double bottom) = target.DepthFwhm is double width
            ? (Math.Max(depth - 2 * width, Math.Min(0, depth)), depth + 2 * width)
            : (Math.Min(0, depth), Math.Max(20, 2 * depth));
        return TargetSampling.Sample(
            target,
            target.Profile?.Layers
                ?? new(Enumerable.Range(0, Steps + 1).Select(i => -top - (bottom - top) * i / Steps), "the target")
        );
    }

    private static Panel[] Stack(Target target, string title, PlotRequest request)
    {
        double fwhm = target.Fwhm!.Value,
            pixel = request.Kernels?.PixelSize ?? fwhm / 30;
        int n = Math.Min(2 * (int)Math.Ceiling(2 * fwhm / pixel) + 1, 255);
        pixel = Math.Max(pixel, 4 * fwhm / n);
        Layers layers = target.Profile!.Layers;
        Cuts cuts = new(
            new(new TargetPlanes(target, n, pixel), layers.Count),
            Box.Centred(n, n),
            pixel,
            layers,
            request.Depth ?? target.Depth
        );
        ColourScale colours = request.Colours(new("target", "Mm⁻³"), cuts.Peak);
        return cuts.Stack(title, $"FWHM {Number(fwhm)} Mm", colours, colours, Window.Whole);
    }
}
