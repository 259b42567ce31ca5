using System.Management.Automation;
using Sola.Data;
using Sola.Formats;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "SolaTravelTime", DefaultParameterSetName = PathSet)]
[OutputType(typeof(TravelTimeMaps))]
public sealed class GetSolaTravelTimeCommand : InputCmdlet
{
    private protected override void ReadFile(string path)
    {
        TravelTimeMaps maps = Run(context => SolaFile.ReadTravelTimes(path, Options, context));
        WriteSelected(maps, maps.Measurements, maps.Label, kept => TravelTimeOrigin.Select(maps, kept));
    }
}
