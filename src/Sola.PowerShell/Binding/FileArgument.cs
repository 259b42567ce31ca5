using System.Collections;
using System.Management.Automation;
using System.Reflection;
using System.Text.RegularExpressions;

namespace Sola.PowerShell.Binding;

/// <summary>
/// Reads a path that was given in place of an object. The object's own cmdlet does it, so that wildcards, progress and
/// Ctrl+C work as they do there.
/// </summary>
internal static partial class FileArgument
{
    private const string Call =
        "$reader, $path = $args; & $reader @path -ErrorAction Stop -WarningAction Continue 3>&1";

    public static bool IsPath(object? value) => value is string or FileSystemInfo or PathInfo;

    /// <summary>The Get- cmdlet that makes this type from a path, or else Import-SolaData.</summary>
    public static CmdletInfo ReaderOf(Type wanted) =>
        (
            from type in typeof(FileArgument).Assembly.GetExportedTypes()
            let cmdlet = type.GetCustomAttribute<CmdletAttribute>()
            where cmdlet?.VerbName is VerbsCommon.Get or VerbsData.Import && type.GetProperty("LiteralPath") is not null
            let outputs = type.GetCustomAttributes<OutputTypeAttribute>().SelectMany(output => output.Type)
            where cmdlet.VerbName == VerbsData.Import || outputs.Any(output => output.Type == wanted)
            orderby cmdlet.VerbName == VerbsData.Import
            select new CmdletInfo($"{cmdlet.VerbName}-{cmdlet.NounName}", type)
        ).First();

    public static object?[] Read(object path, Type wanted)
    {
        CmdletInfo reader = ReaderOf(wanted);
        Hashtable argument = path switch
        {
            FileSystemInfo file => new() { ["LiteralPath"] = file.FullName },
            PathInfo resolved => new() { ["LiteralPath"] = resolved.Path },
            string text when !string.IsNullOrWhiteSpace(text) => new() { ["Path"] = text },
            _ => throw new ArgumentTransformationMetadataException(
                $"The text is empty. Give a path, or what {reader.Name} reads from one."
            ),
        };
        object[] output;
        try
        {
            output = [.. ScriptBlock.Create(Call).Invoke(reader, argument).Select(item => item.BaseObject)];
        }
        catch (RuntimeException error) when (error is not PipelineStoppedException)
        {
            Exception cause = error.ErrorRecord.Exception;
            throw new ArgumentTransformationMetadataException(
                NamesParameter().IsMatch(cause.Message)
                    ? $"{cause.Message} To give such a parameter, read the file with {reader.Name} first."
                    : cause.Message,
                cause
            );
        }

        object[] objects = [.. output.Where(item => item is not WarningRecord)];
        if (objects.Length == 0 || !objects.All(wanted.IsInstanceOfType))
        {
            throw new ArgumentTransformationMetadataException(
                $"'{path}' holds {(objects.Length == 0 ? "nothing" : $"a {objects[0].GetType().Name}")}. "
                    + $"Give a file to which Export-SolaData wrote the {wanted.Name}."
            );
        }

        if (output.Length > objects.Length)
        {
            BindingWarnings.Hold(objects[0], [.. output.OfType<WarningRecord>().Select(warning => warning.Message)]);
        }

        return objects;
    }

    [GeneratedRegex(@"\s-[A-Z][a-z]")]
    private static partial Regex NamesParameter();
}
