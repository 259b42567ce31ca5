using System.Management.Automation;
using Sola.Data;
using Sola.Formats;
using Sola.Formats.Cubes;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "SolaCube", DefaultParameterSetName = PathSet)]
[OutputType(typeof(DopplerCube))]
public sealed class GetSolaCubeCommand : ReadingCmdlet
{
    private readonly List<(string Path, SolaException Error)> failures = [];
    private ReadOptions options = ReadOptions.None;
    private FrameSeries series = new(ReadOptions.None);

    [Parameter]
    [OneNumber]
    public double? PixelSize { get; set; }

    [Parameter]
    [OneNumber]
    public double? Cadence { get; set; }

    [Parameter]
    [OneNumber]
    public double? Inclination { get; set; }

    [Parameter]
    [OneNumber]
    public double? Azimuth { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string[]? AxisOrder { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Dataset { get; set; }

    private protected override void Begin()
    {
        options = new()
        {
            PixelSize = PixelSize,
            Cadence = Cadence,
            Inclination = Inclination,
            Azimuth = Azimuth,
            AxisOrder = AxisOrder,
            Dataset = Dataset,
        };
        series = new(options);
    }

    private protected override void ReadFile(string path)
    {
        CubeFile file;
        try
        {
            // Warnings about the axes come later, so that a series gives each only once.
            file = Run(context => new CubeFile(CubeFile.ArrayIn(path, options, context), options, RunContext.Default));
        }
        catch (SolaException error) when (error.Kind is not SolaErrorKind.NotFound)
        {
            // Among frames this is one more gap, and among cubes an error. Later files tell which.
            failures.Add((path, error));
            return;
        }

        if (file.IsFrame)
        {
            series.Add(path, file);
        }
        else
        {
            WriteFailures();
            WriteObject(Run(context => CubeFile.Interpret(file.About.Array, options, context)));
        }
    }

    private protected override void End()
    {
        WriteFailures();
        if (series.HasFrames)
        {
            failures.ForEach(failure => series.Add(failure.Path, failure.Error));
            ForItem(null, () => WriteObject(Run(series.ToCube)));
        }
    }

    private void WriteFailures()
    {
        if (!series.HasFrames)
        {
            failures.ForEach(failure => ForItem(failure.Path, () => throw failure.Error));
            failures.Clear();
        }
    }
}
