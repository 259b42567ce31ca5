using System.Management.Automation;
using Sola.Data;
using Sola.Inversion;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "SolaMap")]
[OutputType(typeof(SolarMap))]
public sealed class GetSolaMapCommand : SolaCmdlet
{
    private readonly List<InversionResult> inversions = [];

    [Parameter(Mandatory = true, ValueFromPipeline = true, ValueFromPipelineByPropertyName = true)]
    [LiveObject]
    public InversionResult[] Inversion { get; set; } = [];

    [Parameter(Mandatory = true, Position = 0)]
    [LiveObject]
    public TravelTimeMaps[] TravelTime { get; set; } = [];

    [Parameter]
    public SwitchParameter Periodic { get; set; }

    [Parameter]
    [Number]
    [ValidateRange(1, int.MaxValue)]
    public int? ThrottleLimit { get; set; }

    private protected override void Process() => inversions.AddRange(Inversion);

    private protected override void End()
    {
        foreach (TravelTimeMaps travelTimes in TravelTime)
        {
            List<InversionResult> suited = [];
            foreach (InversionResult inversion in inversions)
            {
                ForItem(inversion, () =>
                {
                    MapMaker.Match(inversion, travelTimes);
                    suited.Add(inversion);
                });
            }

            IReadOnlyList<SolarMap> maps = [];
            ForItem(travelTimes, () => maps = Run(context => MapMaker.Apply(suited, travelTimes, Periodic, context), ThrottleLimit));
            WriteObject(maps, enumerateCollection: true);
        }
    }
}
