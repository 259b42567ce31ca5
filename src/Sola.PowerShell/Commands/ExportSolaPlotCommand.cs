using System.Management.Automation;
using Sola.Data;
using Sola.Formats;
using Sola.Formats.Layout;
using Sola.Forward;
using Sola.Plots.Drawing;
using Sola.Plots.Figures;
using Sola.Plots.Pictures;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

// No field or signature here names a type of Sola.Plots, so that it loads only when a picture is drawn.
[Cmdlet(VerbsData.Export, "SolaPlot", SupportsShouldProcess = true)]
public sealed class ExportSolaPlotCommand : WritingCmdlet
{
    private readonly List<object> items = [];

    [Parameter(Mandatory = true, ValueFromPipeline = true)]
    [LiveObject]
    public PSObject[] InputObject { get; set; } = [];

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Title { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string[]? Label { get; set; }

    [Parameter]
    [SupportsWildcards]
    [ValidateNotNullOrEmpty]
    public string[] Measurement { get; set; } = ["*"];

    [Parameter]
    [SupportsWildcards]
    [ValidateNotNullOrEmpty]
    [ArgumentCompleter(typeof(SoughtQuantityCompleter))]
    public string[] Quantity { get; set; } = ["*"];

    [Parameter]
    [OneNumber]
    [ValidateRange(-1e6, 1e6)]
    public double? Depth { get; set; }

    [Parameter]
    [ValidateSet("x", "y")]
    public string? Cut { get; set; }

    [Parameter]
    [OneNumber]
    [ValidateRange(-1e6, 1e6)]
    public double? At { get; set; }

    [Parameter]
    [OneNumber]
    [ValidateRange(1e-300, 1e300)]
    public double? ColorLimit { get; set; }

    [Parameter]
    [ObjectOrPath<KernelSet>]
    public KernelSet? Kernel { get; set; }

    [Parameter]
    [ValidateNotNull]
    [LiveObject]
    public Perturbation? Truth { get; set; }

    [Parameter]
    [OneNumber]
    [ValidateRange(0.5, 8.0)]
    public double Scale { get; set; } = 2;

    private bool IsSvg => Destination.EndsWith(".svg", StringComparison.OrdinalIgnoreCase);

    private protected override void Begin()
    {
        base.Begin();
        if (!IsSvg && !Destination.EndsWith(".png", StringComparison.OrdinalIgnoreCase))
        {
            throw SolaException.Argument(
                "UnknownPictureFormat",
                $"'{Path}' does not say which kind of picture to write. End -Path with .png or .svg."
            );
        }
    }

    private protected override void Process()
    {
        foreach (object item in InputObject.Select(wrapped => wrapped.BaseObject))
        {
            ForItem(item, () =>
                items.Add(
                    SavedObjects.IsKnown(item)
                        ? item
                        : throw SolaException.Argument(
                            "NoPicture",
                            $"There is no picture of a {item.GetType().Name}. "
                                + $"Give {SavedObjects.Listing}; read a file first with Import-SolaData."
                        )
                )
            );
        }
    }

    private protected override void End()
    {
        if (items.Count == 0)
        {
            WriteWarning($"There is nothing to plot, so '{Path}' was not written.");
        }
        else if (
            (Cut ?? (object?)At) is not null
            && (Cut is null || !items.Exists(item => item is SolarMap { Values.Length: > 1 }))
        )
        {
            throw SolaException.Argument(
                "NoCut",
                $"A vertical cut needs maps at several depths, from Get-SolaMap, and -Cut x or -Cut y. "
                    + $"Give both, or leave out -Cut and -At."
            );
        }
        else if (ShouldWrite())
        {
            // A -DepthProfile script block runs on this thread only.
            object[] sampled =
            [
                .. items.Select(item =>
                    item is Target { Shape: TargetShape.Custom } target
                        ? TargetPicture.Sampled(target, Kernel, RunContext.Default)
                        : item
                ),
            ];
            Run(context => Draw(sampled, context));
        }
    }

    private void Draw(object[] sampled, RunContext context)
    {
        Figure figure = Picture.Of(
            sampled,
            new()
            {
                Context = context,
                Title = Title,
                Labels = Label,
                ShowsMeasurement = name => Measurement.Any(pattern => InputCmdlet.Matches(pattern, name)),
                ShowsQuantity = name => Quantity.Any(pattern => InputCmdlet.Matches(pattern, name)),
                Depth = Depth,
                ColourLimit = ColorLimit,
                Kernels = Kernel,
                Truth = Truth is null ? null : Truth.SeenBy,
                Cut = Cut is null ? null : char.ToLowerInvariant(Cut[0]),
                CutAt = At,
            }
        );
        Action<Figure, Stream, float, RunContext> write = IsSvg ? FigureWriter.WriteSvg : FigureWriter.WritePng;
        AtomicFile.Write(Destination, Force, stream => write(figure, stream, (float)Scale, context));
    }
}
