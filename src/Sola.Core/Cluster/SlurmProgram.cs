using System.ComponentModel;
using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Sola.Cluster;

/// <summary>Runs one of Slurm's own programs. No shell is involved, so paths and names stay text.</summary>
internal static partial class SlurmProgram
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    /// <summary>What it prints. A null cluster is the local one.</summary>
    public static string Call(string program, string? cluster, string[] arguments, RunContext context)
    {
        ProcessStartInfo start = new(program, cluster is null ? arguments : [$"--clusters={cluster}", .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (string name in start.Environment.Keys.Where(name => Misleading().IsMatch(name)).ToArray())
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

    public static SolaException Failed(string message, Exception? cause = null) =>
        new(SolaErrorKind.ReadFailed, "SlurmFailed", message, cause);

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

    /// <summary>
    /// A user's default filters would hide tasks, and SBATCH_WAIT would block until the job ends. The cluster is always
    /// given as an option. The rest describe the allocation that Sola is called from, and a shard would inherit them.
    /// </summary>
    [GeneratedRegex("^(SQUEUE_|SCANCEL_|SBATCH_WAIT$|(SBATCH|SLURM)_CLUSTERS$|SLURM_(MEM_PER|CPUS)_)")]
    private static partial Regex Misleading();
}
