using System.Management.Automation;
using Sola.Cluster;
using Sola.Data;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommunications.Receive, "SolaJob")]
[OutputType(typeof(InversionResult), typeof(SolarMap), typeof(ShardStatus))]
public sealed class ReceiveSolaJobCommand : SolaCmdlet
{
    /// <summary>Never a wildcard, so -LiteralPath is only another name for it.</summary>
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [Alias("LiteralPath", "LP")]
    public string[] Path { get; set; } = [];

    [Parameter]
    public SwitchParameter Status { get; set; }

    [Parameter]
    public SwitchParameter Wait { get; set; }

    [Parameter]
    [OneNumber]
    [ValidateRange(0, int.MaxValue)]
    public int? TimeoutSeconds { get; set; }

    private protected override void Process()
    {
        foreach (string path in Path)
        {
            ForItem(path, () => Receive(JobFolder.Open(Paths.Resolve(this, path))));
        }
    }

    private void Receive(JobFolder folder)
    {
        TimeSpan? timeout =
            TimeoutSeconds is int seconds ? TimeSpan.FromSeconds(seconds)
            : Wait ? null
            : TimeSpan.Zero;
        ShardStatus[] shards = Run(context => new JobMonitor(folder, context).Wait(timeout));
        if (Status)
        {
            WriteObject(shards, enumerateCollection: true);
            return;
        }

        JobMonitor.RequireDone(folder, shards);
        foreach (Func<RunContext, IReadOnlyList<object>> batch in folder.Request.Results(folder))
        {
            foreach (object result in Run(batch))
            {
                ForItem(folder.Path, () => WriteObject(result is SolaException failure ? throw failure : result));
            }
        }
    }
}
