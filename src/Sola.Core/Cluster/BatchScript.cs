using System.Text;
using Sola.Formats;

namespace Sola.Cluster;

/// <summary>
/// job.sbatch. It is the same for every job: whatever varies arrives as an argument, so no text of the user's is ever
/// read as code.
/// </summary>
internal static class BatchScript
{
    private const string Text = """
        #!/bin/sh
        # Runs one shard of the Sola job in the current folder. Arguments: PowerShell's path, the solver's memory limit
        # in bytes (0 to follow the allocation), and the shard of the array's task 0.
        shell=$1
        offset=${3:-0}
        shard=$((offset + SLURM_ARRAY_TASK_ID))
        [ "$offset" = 0 ] || mv "logs/task-$offset-$SLURM_ARRAY_TASK_ID.log" "logs/shard-$shard.log"
        [ -x "$shell" ] || shell=pwsh

        # Invoke-Shard.ps1 removes this as it starts.
        echo "PowerShell ($shell) did not start on $(uname -n). The log may say why." >"shards/$shard.error"
        exec "$shell" -NoProfile -NonInteractive -File Sola/Invoke-Shard.ps1 "$shard" "$2"

        """;

    public static void Write(string folder) =>
        AtomicFile.Write(Path.Combine(folder, JobFolder.BatchScript), overwrite: true, stream =>
            stream.Write(Encoding.UTF8.GetBytes(Text.ReplaceLineEndings("\n")))
        );
}
