using System.Globalization;
using System.Management.Automation;
using Sola.Formats;
using Sola.Formats.Meaning;
using Sola.Formats.Text;

namespace Sola.PowerShell.Binding;

/// <summary>For -Height and -Name, which take a list or the file that holds it.</summary>
internal static class ListBinding
{
    private static readonly string[] TableEndings = [".txt", ".csv", ".tsv", ".dat"];

    public static string[]? Names(PSCmdlet cmdlet, string[]? given) =>
        given is [string only] && FileFor(cmdlet, only) is string path ? NameList.Read(path) : given;

    /// <summary>Text that is neither a number nor a file names an array beside the kernels.</summary>
    public static ReadOptions WithHeights(this ReadOptions options, PSCmdlet cmdlet, object[]? given)
    {
        string? text = given is [object only]
            ? ArrayBinding.Unwrap(only) switch
            {
                FileInfo file => file.FullName,
                string words => words,
                _ => null,
            }
            : null;
        if (
            text is not null
            && !double.TryParse(
                text,
                NumberStyles.Float | NumberStyles.AllowThousands,
                CultureInfo.InvariantCulture,
                out _
            )
        )
        {
            return FileFor(cmdlet, text) is string path
                ? options with
                {
                    Heights = HeightList.FromFile(path, RunContext.Default),
                }
                : options with
                {
                    HeightDataset = text,
                };
        }

        return given is null
            ? options
            : options with
            {
                Heights = ArrayBinding.ToArray(given, "-Height").ToList(FileLimits.Layers, "heights"),
            };
    }

    /// <summary>Null for text that is not meant as a path. A missing table is an error, and no name.</summary>
    private static string? FileFor(PSCmdlet cmdlet, string text)
    {
        bool isTable = TableEndings.Any(ending => text.EndsWith(ending, StringComparison.OrdinalIgnoreCase));
        try
        {
            return Paths.Resolve(cmdlet, text) is var path && (isTable || File.Exists(path)) ? path : null;
        }
        catch (SolaException) when (!isTable)
        {
            return null;
        }
    }
}
