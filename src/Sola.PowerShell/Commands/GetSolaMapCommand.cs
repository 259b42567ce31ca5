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
    [ObjectOrPath<InversionResult[]>]
    public InversionResult[] Inversion { get; set; } = [];

    [Parameter(Mandatory = true, Position = 0)]
    [ObjectOrPath<TravelTimeMaps[]>]
    public TravelTimeMaps[] TravelTime { get; set; } = [];

    [Parameter]
    public SwitchParameter Periodic { get; set; }

    [Parameter]
    [OneNumber]
    [ValidateRange(1, int.MaxValue)]
    public int? ThrottleLimit { get; set; }

    private protected override void Process() => inversions.AddRange(Inversion);

    private protected override void End()
    {
        foreach (TravelTimeMaps travelTimes in TravelTime)
        {
            IReadOnlyList<SolarMap> maps = [];
            ForItem(travelTimes, () =>
            {
                InversionResult[] suited = Suited(travelTimes);
                maps = Run(context => MapMaker.Apply(suited, travelTimes, Periodic, context), ThrottleLimit);
            });
            WriteObject(maps, enumerateCollection: true);
        }
    }

    /// <summary>
    /// Each inversion that does not suit is an error of its own, unless none does: then the travel times are the one
    /// bad item.
    /// </summary>
    private InversionResult[] Suited(TravelTimeMaps travelTimes)
    {
        List<(InversionResult Inversion, SolaException Error)> refused = [];
        foreach (InversionResult inversion in inversions)
        {
            try
            {
                MapMaker.Match(inversion, travelTimes);
            }
            catch (SolaException error)
            {
                refused.Add((inversion, error));
            }
        }

        if (refused.Count > 0 && refused.Count == inversions.Count)
        {
            throw refused[0].Error;
        }

        refused.ForEach(each => ForItem(each.Inversion, () => throw each.Error));
        return [.. inversions.Where(inversion => !refused.Exists(each => each.Inversion == inversion))];
    }
}
