namespace Sola.Tests.Support;

/// <summary>The optional data sets in ../shared/data, beside the repository.</summary>
internal static class SharedData
{
    public static string RepositoryRoot { get; } = FindRoot();

    /// <summary>The path of a data file. Skips the calling [SkippableFact] where the data are absent.</summary>
    public static string Find(string relativePath)
    {
        string folder = Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared", "data"));
        Skip.IfNot(Directory.Exists(folder), "../shared/data is not there.");
        return Path.Combine(folder, relativePath);
    }

    private static string FindRoot()
    {
        DirectoryInfo folder = new(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Sola.slnx")))
        {
            folder = folder.Parent!;
        }

        return folder.FullName;
    }
}
