using Sola.Data;
using Sola.Formats;

namespace Sola.Cluster;

/// <summary>Fills a job folder, so that it needs nothing outside itself but PowerShell.</summary>
internal static class JobWriter
{
    private const string StagePrefix = ".sola-";

    private static readonly string[] ResultFolders = ["shards", JobFolder.Maps, JobFolder.TravelTimes, "logs"];

    /// <summary>Refuses a place that Slurm cannot use, or where a job's files could land on the user's own.</summary>
    public static void CheckDestination(string path)
    {
        if (!OperatingSystem.IsWindows() && path.Contains('\\', StringComparison.Ordinal))
        {
            throw SolaException.Argument(
                "BadPath",
                $"'{path}' holds a backslash, and Slurm cannot write logs to such a folder. Give another -Path."
            );
        }

        if (
            File.Exists(path)
            || (
                Directory.Exists(path)
                && !JobFolder.Exists(path)
                && Directory
                    .EnumerateFileSystemEntries(path)
                    .Any(entry => !Path.GetFileName(entry).StartsWith(StagePrefix, StringComparison.Ordinal))
            )
        )
        {
            throw new SolaException(
                SolaErrorKind.AlreadyExists,
                "NotAJobFolder",
                $"'{path}' is neither empty nor a job folder. Give -Path a new folder."
            );
        }
    }

    /// <summary>Everything is staged first, so a failure or Ctrl+C leaves an earlier job as it was.</summary>
    /// <param name="path">The folder.</param>
    /// <param name="plan">The job.</param>
    /// <param name="module">The folder of the module to copy.</param>
    /// <param name="resumed">The identity of the same job, whose results are kept. Null starts afresh.</param>
    /// <param name="context">Progress and cancellation.</param>
    public static JobFolder Write(string path, JobPlan plan, string module, string? resumed, RunContext context)
    {
        string stage = Path.Combine(path, $"{StagePrefix}{Guid.NewGuid():N}");
        try
        {
            Directory.CreateDirectory(stage);
            Stage(stage, plan, module, resumed ?? Guid.NewGuid().ToString(), context);
            context.Cancellation.ThrowIfCancellationRequested();

            // job.json goes first: from then on no old result can pass for a new one.
            File.Move(
                Path.Combine(stage, JobFolder.RequestFile),
                Path.Combine(path, JobFolder.RequestFile),
                overwrite: true
            );
            foreach (
                string folder in ResultFolders
                    .Select(name => Path.Combine(path, name))
                    .Where(folder => resumed is null && Directory.Exists(folder))
            )
            {
                Directory.Delete(folder, recursive: true);
            }

            if (resumed is null)
            {
                File.Delete(Path.Combine(path, JobFolder.PlacementFile));
            }

            foreach (string file in Directory.GetFiles(stage, "*", SearchOption.AllDirectories))
            {
                File.Move(file, WithFolder(Path.Combine(path, Path.GetRelativePath(stage, file))), overwrite: true);
            }
        }
        catch (Exception error) when (AtomicFile.IsWriteFailure(error))
        {
            throw AtomicFile.Failed(path, error);
        }
        finally
        {
            if (Directory.Exists(stage))
            {
                Directory.Delete(stage, recursive: true);
            }
        }

        return JobFolder.Open(path);
    }

    /// <summary>Creates the folder that a file is to go in.</summary>
    public static string WithFolder(string file)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(file)!);
        return file;
    }

    private static void Stage(string stage, JobPlan plan, string module, string identity, RunContext context)
    {
        List<FileStamp> stamps = [];
        foreach ((string name, IReadOnlyList<object> items) in plan.Request.InputFiles.Zip(plan.Inputs))
        {
            if (items is [PlaneSource profiles])
            {
                AtomicFile.Write(Path.Combine(stage, name), overwrite: false, stream =>
                    ProfileFile.Write(profiles, stream, context)
                );
            }
            else
            {
                SolaFile.Save(Path.Combine(stage, name), items, overwrite: false, context);
            }

            stamps.Add(FileStamp.Of(Path.Combine(stage, name))!);
        }

        // Shards draw no plots, and the native libraries for those are most of the module's size.
        foreach (
            string file in Directory
                .GetFiles(module, "*", SearchOption.AllDirectories)
                .Select(file => Path.GetRelativePath(module, file))
                .Where(file => !file.StartsWith(Path.Combine("lib", "runtimes"), StringComparison.Ordinal))
        )
        {
            File.Copy(Path.Combine(module, file), WithFolder(Path.Combine(stage, JobFolder.Module, file)));
        }

        JobJson.Write(Path.Combine(stage, JobFolder.StateFile), new FolderState(identity, stamps));
        JobJson.Write(Path.Combine(stage, JobFolder.RequestFile), plan.Request);
    }
}
