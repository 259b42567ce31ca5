using System.Management.Automation;
using Sola.Formats;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

/// <summary>A cmdlet that writes one file. It declares SupportsShouldProcess itself.</summary>
public abstract class WritingCmdlet : SolaCmdlet
{
    /// <summary>Never a wildcard, so -LiteralPath is only another name for it.</summary>
    [Parameter(Mandatory = true, Position = 0)]
    [Alias("LiteralPath", "LP")]
    public string Path { get; set; } = "";

    [Parameter]
    public SwitchParameter Force { get; set; }

    /// <summary>The full path, known to be free before the pipeline's work begins.</summary>
    private protected string Destination { get; private set; } = "";

    private protected override void Begin()
    {
        Destination = Paths.Resolve(this, Path);
        AtomicFile.CheckDestination(Destination, Force);
    }

    /// <summary>False under -WhatIf, or where the user declines.</summary>
    private protected bool ShouldWrite() =>
        ShouldProcess(Destination, File.Exists(Destination) ? "Replace file" : "Write file");
}
