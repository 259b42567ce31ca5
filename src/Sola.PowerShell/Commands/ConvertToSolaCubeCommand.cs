using System.Management.Automation;
using Sola.Data;
using Sola.Formats;
using Sola.Formats.Cubes;
using Sola.Observed.Tracking;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsData.ConvertTo, "SolaCube", DefaultParameterSetName = PathSet)]
[OutputType(typeof(DopplerCube))]
public sealed class ConvertToSolaCubeCommand : ReadingCmdlet
{
    private readonly List<string> paths = [];
    private TrackingRequest request = new();

    [Parameter]
    [Numbers]
    [ValidateNotNullOrEmpty]
    public double[]? Longitude { get; set; }

    [Parameter]
    [Numbers]
    [ValidateNotNullOrEmpty]
    public double[] Latitude { get; set; } = [0];

    [Parameter]
    [OneNumber]
    [ValidateRange(1, FileLimits.Side)]
    public int Size { get; set; } = TrackingRequest.DefaultSize;

    [Parameter]
    [OneNumber]
    public double PixelSize { get; set; } = TrackingRequest.DefaultPixelSize;

    [Parameter]
    [OneNumber]
    public double? RotationRate { get; set; }

    [Parameter]
    public SwitchParameter KeepRotation { get; set; }

    [Parameter]
    [OneNumber]
    [ValidateRange(1, int.MaxValue)]
    public int? ThrottleLimit { get; set; }

    private protected override void Begin()
    {
        request = new()
        {
            Longitudes = Longitude,
            Latitudes = Latitude,
            Size = Size,
            PixelSize = PixelSize,
            RotationRate = RotationRate,
            KeepRotation = KeepRotation,
        };
        request.Check();
    }

    private protected override void ReadFile(string path) => paths.Add(path);

    private protected override void End()
    {
        if (paths.Count > 0)
        {
            Array.ForEach(
                Run(context => Tracker.Track(DiscFiles.Open(paths, context), request, context), ThrottleLimit),
                WriteObject
            );
        }
    }
}
