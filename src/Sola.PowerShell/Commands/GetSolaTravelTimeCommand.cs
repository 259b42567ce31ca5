using System.Management.Automation;
using Sola.Data;
using Sola.Formats;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "SolaTravelTime", DefaultParameterSetName = PathSet)]
[OutputType(typeof(TravelTimeMaps))]
public sealed class GetSolaTravelTimeCommand : InputCmdlet
{
    private protected override void ReadFiles(string[] paths)
    {
        if (Run(context => FileStack.TravelTimes(paths, Options, context)) is TravelTimeMaps joined)
        {
            Write(joined);
        }
        else
        {
            base.ReadFiles(paths);
        }
    }

    private protected override void ReadFile(string path) =>
        Array.ForEach(Run(context => SolaFile.ReadAllTravelTimes(path, Options, context)), Write);

    private void Write(TravelTimeMaps maps) =>
        WriteSelected(maps, maps.Names, maps.Label, kept => TravelTimeOrigin.Select(maps, kept));
}
