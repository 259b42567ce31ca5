using System.Globalization;
using System.Text;
using Sola.Formats;

namespace Sola.Cluster;

/// <summary>A job's files. docs/cluster.md describes them.</summary>
internal sealed class JobFolder
{
    public const string RequestFile = "job.json",
        StateFile = "state.json",
        PlacementFile = "slurm.json",
        BatchScript = "job.sbatch",
        Maps = "maps",
        TravelTimes = "travel-times",
        Module = "Sola";

    private readonly Lazy<FolderState> state;

    private JobFolder(string path, JobRequest request, string fingerprint)
    {
        (Path, Request, Fingerprint) = (path, request, fingerprint);
        state = new(() => JobJson.Read<FolderState>(Locate(StateFile)));
    }

    public string Path { get; }

    public JobRequest Request { get; }

    /// <summary>The digest of job.json, which every shard's receipt must repeat.</summary>
    public string Fingerprint { get; }

    /// <summary>New for each job that is written to the folder.</summary>
    public string Identity => state.Value.Identity;

    /// <summary>
    /// It holds the folder's place too, so that a copy of the folder neither waits for the original's tasks nor cancels
    /// them.
    /// </summary>
    public string SlurmName => $"sola-{Digest.OfBytes(Encoding.UTF8.GetBytes(Identity + WithoutLinks(Path)))[..12]}";

    public static bool Exists(string path) => File.Exists(System.IO.Path.Combine(path, RequestFile));

    public static JobFolder Open(string path)
    {
        if (!Exists(path))
        {
            throw new SolaException(
                SolaErrorKind.NotFound,
                "JobNotFound",
                $"'{path}' is not a job folder: it has no {RequestFile}. Give the -Path of Submit-SolaJob."
            );
        }

        string file = System.IO.Path.Combine(path, RequestFile),
            text = TextFile.Read(file);
        JobRequest request = JobJson.Parse<JobRequest>(file, text);
        return request.ShardCount is >= 1 and <= JobRequest.MostShards
            ? new(path, request, Digest.OfBytes(Encoding.UTF8.GetBytes(text)))
            : throw FileErrors.Damaged(file, $"it asks for {request.ShardCount} shards");
    }

    public static string LogName(string shard) => $"logs/shard-{shard}.log";

    public static string ShardName(int shard, string extension) => InvariantText.Of($"shards/{shard}.{extension}");

    public string Locate(string name) => System.IO.Path.Combine(Path, name);

    public string LogOf(int shard) => Locate(LogName(shard.ToString(CultureInfo.InvariantCulture)));

    public string ReceiptOf(int shard) => Locate(ShardName(shard, "json"));

    public string ErrorOf(int shard) => Locate(ShardName(shard, "error"));

    /// <summary>The objects of one input file.</summary>
    public IReadOnlyList<object> Load(string name, RunContext context) =>
        name.EndsWith(ProfileFile.Extension, StringComparison.Ordinal)
            ? [ProfileFile.Read(Locate(name), context)]
            : SolaFile.Load(Locate(name), context);

    /// <summary>
    /// Reads the inputs through only where their stamps have changed, as they do when a folder is copied.
    /// </summary>
    public bool InputsAreIntact(RunContext context)
    {
        try
        {
            return Request.InputFiles.Select(name => FileStamp.Of(Locate(name))).SequenceEqual(state.Value.Inputs)
                || Digest.OfInputs(Request.InputFiles.SelectMany(name => Load(name, context)), context)
                    == Request.InputDigest;
        }
        catch (SolaException)
        {
            return false;
        }
    }

    public void CheckInputs(RunContext context)
    {
        if (!InputsAreIntact(context))
        {
            throw SolaException.BadData(
                "JobInputsChanged",
                $"{string.Join(" or ", Request.InputFiles)} in '{Path}' is no longer what was submitted. "
                    + $"Repeat the whole Submit-SolaJob command, which writes the inputs again."
            );
        }
    }

    private static string WithoutLinks(string path)
    {
        DirectoryInfo folder = new(System.IO.Path.TrimEndingDirectorySeparator(path));
        if (folder.Parent is null)
        {
            return folder.FullName;
        }

        // The parent first, since a relative link starts from where it really lies.
        DirectoryInfo placed = new(System.IO.Path.Combine(WithoutLinks(folder.Parent.FullName), folder.Name));
        return placed.LinkTarget is null
            ? placed.FullName
            : WithoutLinks(placed.ResolveLinkTarget(returnFinalTarget: false)!.FullName);
    }
}

/// <summary>The content of state.json: what belongs to this folder rather than to the problem.</summary>
internal sealed record FolderState(string Identity, IReadOnlyList<FileStamp> Inputs) : JobFile;
