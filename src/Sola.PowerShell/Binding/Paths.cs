using System.Management.Automation;
using Sola.Formats;

namespace Sola.PowerShell.Binding;

/// <summary>Turns PowerShell's paths (its own location, drives, ~) into the file system's.</summary>
internal static class Paths
{
    /// <summary>The full path, taken literally. The file need not exist.</summary>
    public static string Resolve(PSCmdlet cmdlet, string path)
    {
        try
        {
            string full = cmdlet.SessionState.Path.GetUnresolvedProviderPathFromPSPath(
                path,
                out ProviderInfo provider,
                out _
            );
            return provider.Name == "FileSystem"
                ? FileErrors.FullPath(full)
                : throw SolaException.Argument("BadPath", $"'{path}' is in the {provider.Name} provider. Name a file.");
        }
        catch (Exception error)
            when (error
                    is SessionStateException
                        or ProviderInvocationException
                        or ArgumentException
                        or InvalidOperationException
            )
        {
            throw new SolaException(
                SolaErrorKind.NotFound,
                "BadPath",
                $"'{path}' is not a usable path: {error.Message}",
                error
            );
        }
    }

    /// <summary>
    /// The files that a path matches, with tau_2 before tau_10. A file of exactly that name wins over a pattern, so
    /// that brackets need no escaping.
    /// </summary>
    public static string[] Expand(PSCmdlet cmdlet, string path)
    {
        string literal = Resolve(cmdlet, path);
        if (
            File.Exists(literal)
            || !(WildcardPattern.ContainsWildcardCharacters(path) || path.Contains('`', StringComparison.Ordinal))
        )
        {
            return [literal];
        }

        // The same holds for the folder: run[1]/tau*.fits looks in run[1] if there is one.
        string? folder = Path.GetDirectoryName(literal);
        string[] files;
        try
        {
            WildcardPattern pattern = new(
                Path.GetFileName(literal),
                WildcardOptions.IgnoreCase | WildcardOptions.CultureInvariant
            );
            files = Directory.Exists(folder)
                ?
                [
                    .. new DirectoryInfo(folder)
                        .EnumerateFiles("*", new EnumerationOptions())
                        .Where(file => pattern.IsMatch(file.Name))
                        .Select(file => file.FullName),
                ]
                : [.. cmdlet.GetResolvedProviderPathFromPSPath(path, out _).Where(File.Exists)];
        }
        catch (Exception error) when (error is RuntimeException || FileErrors.IsSystemFailure(error))
        {
            throw new SolaException(
                SolaErrorKind.NotFound,
                "FileNotFound",
                $"No file matches '{path}': {error.Message}",
                error
            );
        }

        return files.Length > 0
            ? [.. NaturalOrder.Sort(files)]
            : throw new SolaException(
                SolaErrorKind.NotFound,
                "FileNotFound",
                $"No file matches '{path}'. Check the path."
            );
    }
}
