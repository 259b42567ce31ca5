using Sola.Data;
using Sola.Plots.Figures;
using static Sola.Plots.Figures.Wording;

namespace Sola.Plots.Pictures;

/// <summary>
/// One averaging kernel stands between its target and its cross-talk. Several stand side by side, each above its
/// strongest cross-talk. Cuts through all of them and their targets follow.
/// </summary>
internal static class AveragingKernelPicture
{
    private static readonly Measure Density = new("kernel", "Mm⁻³");

    public static void Add(Figure figure, IReadOnlyList<AveragingKernel> kernels, PlotRequest request)
    {
        IReadOnlyList<string> labels = request.Name(
            "averaging kernels",
            kernels.Count == 1 ? ["Averaging kernel"] : Captions.Of(kernels)
        );
        View[] views =
        [
            .. request
                .AtMost(12, kernels.Zip(labels), "averaging kernels", Picture.PlotFewer)
                .Select(entry => Read(entry.First, entry.Second, request)),
        ];
        View[] wide = [.. views.Where(view => view.Own.HasWidth)];
        if (wide.Length > 0)
        {
            Window window = Window.Union(wide.SelectMany(view => Windows(view, request)));
            Panel[][] stacks =
            [
                .. wide is [View only] ? Alone(only, window, request) : Together(wide, window, request),
            ];
            figure.Add(stacks, stacks.Length == 5 ? 5 : null);
            Curve[] across = Curves(wide, (cuts, label) =>
                new(label, cuts.Map.X.Centres, cuts.Map.Row(cuts.Map.Y.Nearest(0)))
            );
            string depth = wide.Select(view => view.Own.MapPlace).Distinct().ToArray() is [string common]
                ? common
                : "each map's depth";
            Axis x = Axis.Across("x", wide.MaxBy(view => view.Own.Map.X.Edges[^1])!.Own.Map.X, window.Reach);
            Panel cuts = Panel.Chart($"y = 0, {depth}", x, Density, across),
                profiles = Profiles("x = y = 0", wide);
            LegendPlace legend =
                kernels.Count == 1 && request.Labels is null ? LegendPlace.LowerRight : LegendPlace.Beside;
            double limit = request.ColourLimit ?? double.PositiveInfinity;
            figure.Charts.Add([
                cuts with
                {
                    Y = cuts.Y.Within(limit),
                    Legend = LegendPlace.None,
                },
                profiles with
                {
                    X = profiles.X.Within(limit),
                    Y = window.Cut(profiles.Y),
                    Legend = legend,
                },
            ]);
        }

        if (views.Except(wide).ToArray() is { Length: > 0 } narrow)
        {
            figure.Charts.Add([Profiles("Averaging kernels", narrow) with { Width = 360, Height = 320 }]);
        }
    }

    private static IEnumerable<Panel[]> Alone(View view, Window window, PlotRequest request)
    {
        ColourScale colours = request.Colours(Density, view.Peak);
        return
        [
            .. TargetStack(view, colours, window),
            view.Own.Stack(
                view.Target is null ? $"{view.Label}: {Captions.Of(view.Kernel.Target)}" : view.Label,
                view.Figures,
                colours,
                colours,
                window,
                MapNotes.Figures(view.Kernel)
            ),
            .. view
                .Others.Select(other => (other, Colours: ColoursOf(other, view, colours, request)))
                .Select(entry =>
                    entry.other.Cuts.Stack(
                        $"Cross-talk from {Symbol(entry.other.Quantity.Name)}",
                        "",
                        entry.Colours,
                        entry.Colours,
                        window
                    )
                ),
        ];
    }

    private static IEnumerable<Panel[]> Together(View[] views, Window window, PlotRequest request)
    {
        // Kernels for one target are compared on one scale; those for different targets each fill their own.
        // So does least squares, whose spike would leave the others white.
        bool oneTarget = Captions.CommonTarget(views.Select(view => view.Kernel)).Length > 0;
        ColourScale shared = request.Colours(Density, views.Max(view => view.Target is null ? 0 : view.Peak));
        IEnumerable<Panel[]> stacks = views.Select(view =>
        {
            // Of two that are nearly as strong, as vx and vy often are, the first is shown in every column.
            double strongest = view.Others.Select(other => other.Cuts.Peak).DefaultIfEmpty().Max();
            ColourScale colours =
                oneTarget && (view.Target is not null || request.ColourLimit is not null)
                    ? shared
                    : request.Colours(Density, view.Peak);
            return (Panel[])
                [
                    .. view.Own.Stack(
                        view.Label,
                        view.Figures,
                        colours,
                        colours,
                        window,
                        MapNotes.Figures(view.Kernel)
                    ),
                    .. view
                        .Others.Where(other => other.Cuts.Peak >= 0.9 * strongest)
                        .Take(1)
                        .SelectMany(other =>
                            other.Cuts.SlicePanel(
                                $"Cross-talk from {Symbol(other.Quantity.Name)}",
                                ColoursOf(other, view, colours, request),
                                window
                            )
                        ),
                ];
        });
        return DistinctTargets(views) is [View only] && oneTarget
            ? [.. TargetStack(only, shared, window), .. stacks]
            : stacks;
    }

    private static IEnumerable<Window> Windows(View view, PlotRequest request)
    {
        ColourScale own = request.Colours(Density, view.Peak);

        // Cross-talk has long, faint tails, and holding them all would shrink the kernel to a dot.
        return view
            .Others.Select(other => (other.Cuts, Colours: ColoursOf(other, view, own, request)))
            .Select(entry => Window.Around(entry.Cuts, entry.Colours, entry.Colours, 0.25))
            .Concat([Window.Around(view.Own, own, own), Window.Around(view.Target ?? view.Own, own, own)]);
    }

    private static Panel[][] TargetStack(View view, ColourScale colours, Window window) =>
        view.Target is null
            ? []
            : [view.Target.Stack($"Target: {Captions.Of(view.Kernel.Target)}", "", colours, colours, window)];

    /// <summary>Cross-talk shares the kernel's colours where the units allow, so that its size shows.</summary>
    private static ColourScale ColoursOf(CrossTalk other, View view, ColourScale own, PlotRequest request) =>
        other.Quantity.Unit == view.Kernel.Unit
            ? own
            : request.Colours(
                new("kernel", Join(" ", view.Kernel.Unit, Power(other.Quantity.Unit, "⁻¹"), "Mm⁻³")),
                other.Cuts.Peak
            );

    private static Panel Profiles(string title, View[] views) =>
        Panel.Profile(title, Density, Curves(views, (cuts, label) => cuts.ProfileCurve(label)));

    private static Curve[] Curves(View[] views, Func<Cuts, string, Curve> cut) =>
        [
            .. views.Select(
                (view, series) =>
                    cut(view.Own, view.Label) with
                    {
                        Series = series,
                        Broad = Captions.IsReference(view.Kernel, views.Select(other => other.Kernel)),
                    }
            ),
            .. DistinctTargets(views).Select((view, i) => cut(view.Target!, i == 0 ? "Target" : "")),
        ];

    private static View[] DistinctTargets(View[] views) =>
        [
            .. views
                .Where(view => view.Target is not null)
                .DistinctBy(view =>
                    (
                        Number(view.Kernel.Depth),
                        view.Kernel.Target.Fwhm,
                        view.Kernel.Target.DepthFwhm,
                        view.Kernel.Target.Shape
                    )
                ),
        ];

    private static View Read(AveragingKernel kernel, string label, PlotRequest request)
    {
        Cuts Cut(NumericArray volume)
        {
            request.Context.Cancellation.ThrowIfCancellationRequested();
            return new(
                volume,
                Box.Centred(kernel.GridSize, kernel.GridSize),
                kernel.PixelSize,
                kernel.Layers,
                request.Depth
                    ?? (kernel.OutOfReach && double.IsFinite(kernel.ReachedDepth) ? kernel.ReachedDepth : kernel.Depth)
            );
        }

        int own = kernel
            .Quantities.ToList()
            .FindIndex(name => string.Equals(name, kernel.Quantity, StringComparison.OrdinalIgnoreCase));

        // Least squares aims at one cell, which would only drown the rest.
        return new(
            kernel,
            label,
            Cut(kernel.Values.Slice(own)),
            Captions.IsSola(kernel) && kernel.Target.Shape != TargetShape.Point ? Cut(kernel.TargetValues) : null,
            [
                .. request
                    .Quantities(kernel.Quantities)
                    .Where(other => other != own)
                    .Select(other => new CrossTalk(kernel.PhysicalQuantities[other], Cut(kernel.Values.Slice(other)))),
            ]
        );
    }

    private sealed record CrossTalk(PhysicalQuantity Quantity, Cuts Cuts);

    private sealed record View(AveragingKernel Kernel, string Label, Cuts Own, Cuts? Target, CrossTalk[] Others)
    {
        public double Peak => Math.Max(Own.Peak, Target?.Peak ?? 0);

        public string Figures =>
            Join("; ", Target is null ? "" : $"misfit {Number(Kernel.RelativeMisfit, 2)}", Captions.Noise(Kernel));
    }
}
