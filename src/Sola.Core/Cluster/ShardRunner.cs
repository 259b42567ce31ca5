using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using Sola.Formats;

namespace Sola.Cluster;

/// <summary>What runs on a compute node.</summary>
internal static class ShardRunner
{
    /// <summary>The solver's share of the allocation. PowerShell, .NET and the results need the rest.</summary>
    private const double MemoryShare = 0.6;

    /// <summary>The entry point of module/Invoke-Shard.ps1. Returns the exit code.</summary>
    public static int RunTask(string path, int shard, long memoryLimit)
    {
        // Slurm sets the variables that apply, but leaves any others that the task has inherited.
        int cores = (int)(
            Least(Allocated("SLURM_CPUS_PER_TASK"), Allocated("SLURM_CPUS_ON_NODE")) ?? Environment.ProcessorCount
        );
        long? mebibytes = Least(Allocated("SLURM_MEM_PER_NODE"), Allocated("SLURM_MEM_PER_CPU") * cores);
        long? limit = memoryLimit > 0 ? memoryLimit : (long?)(MemoryShare * (mebibytes << 20));
        Console.WriteLine(
            InvariantText.Of(
                $"Shard {shard} on {Environment.MachineName}: {cores} threads, memory limit "
                    + $"{(limit is null ? "default" : $"{limit >> 20} MiB")}."
            )
        );
        JobFolder folder = JobFolder.Open(path);
        try
        {
            Run(
                folder,
                shard,
                limit,
                new() { Threads = cores, Warning = warning => Console.WriteLine($"Warning: {warning}") }
            );
            Console.WriteLine("Done.");
            return 0;
        }
        catch (SolaException error)
        {
            Console.Error.WriteLine(error.Message);
            return 1;
        }
    }

    public static void Run(JobFolder folder, int shard, long? memoryLimit, RunContext context)
    {
        JobRequest request = folder.Request;
        try
        {
            File.Delete(JobWriter.WithFolder(folder.ErrorOf(shard)));
            folder.CheckInputs(context);
            string? basis = shard < request.FirstRound ? null : CheckFirstRound(folder, context);
            FileStamp?[] sources = [.. request.SourcesOf(shard).Select(FileStamp.Of)];
            string[] outputs = [.. request.OutputsOf(shard).Select(name => JobWriter.WithFolder(folder.Locate(name)))];
            ConcurrentQueue<string> warnings = [];
            request.Run(folder, shard, memoryLimit, context with { Warning = warnings.Enqueue + context.Warning });
            string[] digests = [.. outputs.Select(output => Digest.OfFile(output, context))];
            using var process = Process.GetCurrentProcess();
            JobJson.Write(
                folder.ReceiptOf(shard),
                new Receipt(
                    folder.Fingerprint,
                    shard,
                    sources,
                    basis,
                    digests,
                    (DateTime.Now - process.StartTime).TotalSeconds
                )
                {
                    Warnings = [.. warnings.Distinct()],
                }
            );
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // Slurm forgets a task within minutes, so the cause is kept here.
            AtomicFile.Write(folder.ErrorOf(shard), overwrite: true, stream =>
                stream.Write(Encoding.UTF8.GetBytes(error.Message))
            );
            throw;
        }
    }

    private static string? CheckFirstRound(JobFolder folder, RunContext context)
    {
        int[] lacking =
        [
            .. Enumerable
                .Range(0, folder.Request.FirstRound)
                .Where(shard => Receipt.Check(folder, shard, null, context)?.State != ShardState.Done),
        ];
        return lacking.Length == 0
            ? Receipt.OfFirstRound(folder)
            : throw SolaException.BadData("ShardsFailed", $"it needs shard {Slurm.Ranges(lacking)} of the first round");
    }

    private static long? Least(params long?[] values) => values.Min();

    private static long? Allocated(string variable) =>
        long.TryParse(Environment.GetEnvironmentVariable(variable), CultureInfo.InvariantCulture, out long value)
        && value > 0
            ? value
            : null;
}
