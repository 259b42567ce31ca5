using System.Management.Automation;
using Sola.Data;
using Sola.Inversion;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "SolaMap", DefaultParameterSetName = nameof(Inversion))]
[OutputType(typeof(SolarMap))]
public sealed class GetSolaMapCommand : SolaCmdlet
{
    private readonly List<InversionResult> inversions = [];
    private bool pipesInversions;

    [Parameter(
        ParameterSetName = nameof(Inversion),
        Mandatory = true,
        ValueFromPipeline = true,
        ValueFromPipelineByPropertyName = true
    )]
    [Parameter(ParameterSetName = nameof(TravelTime), Mandatory = true, Position = 0)]
    [ObjectOrPath<InversionResult[]>]
    public InversionResult[] Inversion { get; set; } = [];

    [Parameter(ParameterSetName = nameof(Inversion), Mandatory = true, Position = 0)]
    [Parameter(ParameterSetName = nameof(TravelTime), Mandatory = true, ValueFromPipeline = true)]
    [ObjectOrPath<TravelTimeMaps[]>]
    public TravelTimeMaps[] TravelTime { get; set; } = [];

    [Parameter]
    public SwitchParameter Periodic { get; set; }

    [Parameter]
    [OneNumber]
    [ValidateRange(1, int.MaxValue)]
    public int? ThrottleLimit { get; set; }

    private protected override void Begin()
    {
        pipesInversions = !MyInvocation.BoundParameters.ContainsKey(nameof(Inversion));
        inversions.AddRange(Inversion);
    }

    /// <summary>Inversions wait for one another, to share the transforms. Travel times need not.</summary>
    private protected override void Process()
    {
        if (pipesInversions)
        {
            inversions.AddRange(Inversion);
        }
        else
        {
            Map();
        }
    }

    private protected override void End()
    {
        if (pipesInversions)
        {
            Map();
        }
    }

    private void Map()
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
