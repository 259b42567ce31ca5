using System.Text.RegularExpressions;

namespace Sola.Cluster;

/// <summary>
/// What each shard asks of the cluster. None of it changes a result, so it may differ between submissions.
/// </summary>
internal sealed partial record SlurmOptions
{
    /// <summary>Sola sets these itself, or could not follow the job if they were set.</summary>
    private static readonly string[] Reserved =
    [
        "array",
        "job-name",
        "chdir",
        "output",
        "wrap",
        "wait",
        "quiet",
        "test-only",
        "clusters",
        "help",
        "usage",
        "version",
    ];

    public string? Partition { get; init; }

    public TimeSpan? Time { get; init; }

    /// <summary>In bytes.</summary>
    public long? Memory { get; init; }

    public int? Cores { get; init; }

    /// <summary>The solver's own limit, in bytes.</summary>
    public long? MemoryLimit { get; init; }

    public IReadOnlyList<string> Further { get; init; } = [];

    /// <summary>The options for sbatch, once they are seen to be usable.</summary>
    public List<string> ToArguments()
    {
        List<string> arguments = [];
        if (Partition is not null)
        {
            arguments.Add($"--partition={Partition}");
        }

        // PowerShell reads a bare number as ticks and '2:00' as hours, where Slurm would read minutes.
        if (Time is TimeSpan time)
        {
            arguments.Add(
                time >= TimeSpan.FromMinutes(1)
                    ? InvariantText.Of($"--time={(long)Math.Ceiling(time.TotalMinutes)}")
                    : throw SolaException.Argument(
                        "BadTime",
                        $"-Time is {time}, under Slurm's shortest limit of a minute. "
                            + $"Write hours:minutes:seconds, such as 0:30:00."
                    )
            );
        }

        if (Memory is long bytes)
        {
            arguments.Add(
                bytes >= 256 << 20
                    ? InvariantText.Of($"--mem={((bytes - 1) >> 20) + 1}M")
                    : throw SolaException.Argument(
                        "BadMemory",
                        $"-Memory is {bytes} bytes, and a shard needs 256MB or more. Write the unit, such as 4GB."
                    )
            );
        }

        if (Cores is int cores)
        {
            arguments.Add(InvariantText.Of($"--cpus-per-task={cores}"));
        }

        arguments.AddRange(Further.Select(Checked));
        return arguments;
    }

    private static string Checked(string option)
    {
        Match match = LongOption().Match(option);
        if (!match.Success)
        {
            throw SolaException.Argument(
                "BadSbatchOption",
                $"-SbatchOption '{option}' is not of the form --name or --name=value. "
                    + $"Give each option in that form, as one string."
            );
        }

        // sbatch accepts any unambiguous start of an option's name.
        string? reserved = Reserved.FirstOrDefault(name =>
            name.StartsWith(match.Groups[1].Value, StringComparison.Ordinal)
        );
        return reserved is null
            ? option
            : throw SolaException.Argument(
                "BadSbatchOption",
                $"-SbatchOption '{option}' would keep Sola from following the job. Leave --{reserved} out."
            );
    }

    [GeneratedRegex(@"^--([a-z][a-z-]*)(=[^\0]*)?\z")]
    private static partial Regex LongOption();
}
