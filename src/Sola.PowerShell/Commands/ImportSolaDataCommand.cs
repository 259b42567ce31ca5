using System.Management.Automation;
using Sola.Data;
using Sola.Formats;
using Sola.Formats.Layout;
using Sola.Forward;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsData.Import, "SolaData", DefaultParameterSetName = PathSet)]
[OutputType(
    typeof(InversionResult),
    typeof(SolarMap),
    typeof(MapMean),
    typeof(AveragingKernel),
    typeof(LCurvePoint),
    typeof(Target),
    typeof(SolarSignal),
    typeof(RingFit),
    typeof(DopplerCube),
    typeof(WaveSpectrum),
    typeof(KernelSet),
    typeof(NoiseCovariance),
    typeof(TravelTimeMaps)
)]
public sealed class ImportSolaDataCommand : ReadingCmdlet
{
    private protected override void ReadFile(string path)
    {
        foreach (object item in Run(context => SavedObjects.Load(ArrayFile.Open(path, context), context)))
        {
            WriteObject(item);
        }
    }
}
