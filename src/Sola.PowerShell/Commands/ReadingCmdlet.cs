using System.Management.Automation;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

/// <summary>
/// A cmdlet that reads files, named by wildcard, literally or through the pipeline. One bad file is one error.
/// </summary>
public abstract class ReadingCmdlet : SolaCmdlet
{
    private protected const string PathSet = "Path";
    private protected const string LiteralPathSet = "LiteralPath";

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = PathSet)]
    [SupportsWildcards]
    public string[] Path { get; set; } = [];

    [Parameter(Mandatory = true, ValueFromPipelineByPropertyName = true, ParameterSetName = LiteralPathSet)]
    [Alias("PSPath", "LP")]
    public string[] LiteralPath { get; set; } = [];

    private protected abstract void ReadFile(string path);

    /// <summary>The files that one entry of -Path matched.</summary>
    private protected virtual void ReadFiles(string[] paths)
    {
        foreach (string path in paths)
        {
            ForItem(path, () => ReadFile(path));
        }
    }

    private protected override void Process()
    {
        bool literal = ParameterSetName == LiteralPathSet;
        foreach (string path in literal ? LiteralPath : Path)
        {
            ForItem(path, () => ReadFiles(literal ? [Paths.Resolve(this, path)] : Paths.Expand(this, path)));
        }
    }
}
