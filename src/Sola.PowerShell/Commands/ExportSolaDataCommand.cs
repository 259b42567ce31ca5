using System.Management.Automation;
using Sola.Formats;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsData.Export, "SolaData", SupportsShouldProcess = true)]
public sealed class ExportSolaDataCommand : WritingCmdlet, IDisposable
{
    private Export? export;
    private bool writing;

    [Parameter(Mandatory = true, ValueFromPipeline = true)]
    [LiveObject]
    public object[] InputObject { get; set; } = [];

    /// <summary>Runs however the pipeline ends, so the scratch file never outlives it.</summary>
    void IDisposable.Dispose()
    {
        export?.Dispose();
        Dispose();
    }

    private protected override void Begin()
    {
        base.Begin();
        export = new(Destination, Force);
        writing = ShouldWrite();
    }

    private protected override void Process()
    {
        foreach (object item in writing ? InputObject : [])
        {
            Run(context => export!.Add(ArrayBinding.Unwrap(item), context));
        }
    }

    private protected override void End()
    {
        if (writing)
        {
            Run(export!.Write);
        }
    }
}
