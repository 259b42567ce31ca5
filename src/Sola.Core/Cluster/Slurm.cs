using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Sola.Cluster;

/// <summary>Calls Slurm's own programs. No shell is involved, so paths and names stay text.</summary>
internal static partial class Slurm
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    /// <summary>Jobs are found by name, which needs no accounting and survives a crash just after sbatch.</summary>
    public static Dictionary<int, SlurmTask> Tasks(string jobName, RunContext context) =>
        SlurmTask.Parse(
            Call(
                "squeue",
                ["--noheader", "--array", "--all", "--states=all", $"--name={jobName}", $"--format={SlurmTask.Format}"],
                context
            )
        );

    public static long Submit(
        JobFolder folder,
        int[] shards,
        IReadOnlyList<long> after,
        SlurmOptions options,
        string shell,
        RunContext context
    )
    {
        // After any ending, not only success: a task whose dependency has failed would stay pending for ever.
        string[] dependency = after.Count > 0 ? [$"--dependency=afterany:{string.Join(':', after)}"] : [];

        // Slurm expands % in the whole path of a log, its folder included.
        string log = Path.Combine(folder.Path.Replace("%", "%%", StringComparison.Ordinal), JobFolder.LogName("%a"));
        string answer = Call(
            "sbatch",
            [
                .. options.ToArguments(),
                .. dependency,
                "--parsable",
                $"--job-name={folder.SlurmName}",
                $"--array={Ranges(shards)}",
                $"--chdir={folder.Path}",
                $"--output={log}",
                folder.Locate(JobFolder.BatchScript),
                shell,
                (options.MemoryLimit ?? 0).ToString(CultureInfo.InvariantCulture),
            ],
            context
        );
        Match id = JobId().Match(answer);
        return id.Success
            ? long.Parse(id.Groups[1].Value, CultureInfo.InvariantCulture)
            : throw Failed($"sbatch gave no job number, but: {answer.Trim()}");
    }

    public static void Cancel(IEnumerable<SlurmTask> tasks, RunContext context)
    {
        string[] ids =
        [
            .. tasks.Where(task => task.IsQueued).Select(task => InvariantText.Of($"{task.Job}_{task.Shard}")),
        ];
        if (ids.Length > 0)
        {
            Call("scancel", ["--quiet", .. ids], context);
        }
    }

    /// <summary>Ascending numbers as Slurm writes them: 0-3,7.</summary>
    public static string Ranges(IEnumerable<int> numbers) =>
        string.Join(
            ',',
            numbers
                .Select((number, place) => (number, place))
                .GroupBy(item => item.number - item.place, item => item.number)
                .Select(run => InvariantText.Of($"{run.First()}{(run.Count() > 1 ? $"-{run.Last()}" : "")}"))
        );

    private static string Call(string program, string[] arguments, RunContext context)
    {
        ProcessStartInfo start = new(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

        // A user's default filters would hide tasks, and SBATCH_WAIT would block until the job ends.
        foreach (string name in start.Environment.Keys.Where(name => OwnSetting().IsMatch(name)).ToArray())
        {
            start.Environment.Remove(name);
        }

        using Process process = Start(start);
        Task<string> output = process.StandardOutput.ReadToEndAsync(),
            errors = process.StandardError.ReadToEndAsync();
        for (Stopwatch clock = Stopwatch.StartNew(); !process.WaitForExit(100); )
        {
            if (context.Cancellation.IsCancellationRequested || clock.Elapsed > Patience)
            {
                process.Kill(entireProcessTree: true);
                context.Cancellation.ThrowIfCancellationRequested();
                throw Failed(
                    $"{program} gave no answer in {Patience.Minutes} minutes. "
                        + $"Check the cluster with sinfo, and try again."
                );
            }
        }

        context.Cancellation.ThrowIfCancellationRequested();
        return process.ExitCode == 0
            ? output.Result
            : throw Failed($"{program} failed: {errors.Result.Trim().ReplaceLineEndings(" ")}");
    }

    private static Process Start(ProcessStartInfo start)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new SolaException(
                SolaErrorKind.NotFound,
                "SlurmNotFound",
                $"Slurm's {start.FileName} is not on the PATH, or cannot be run. Use a login node of the cluster.",
                error
            );
        }
    }

    private static SolaException Failed(string message) => new(SolaErrorKind.ReadFailed, "SlurmFailed", message);

    [GeneratedRegex(@"^([0-9]{1,18})(;.*)?$", RegexOptions.Multiline)]
    private static partial Regex JobId();

    [GeneratedRegex("^(SQUEUE_|SCANCEL_|SBATCH_WAIT$)")]
    private static partial Regex OwnSetting();
}
