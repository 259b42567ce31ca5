namespace Sola.Cluster;

/// <summary>Enough to see, without reading a file, that it has been replaced.</summary>
internal sealed record FileStamp(long Length, DateTime Written)
{
    /// <summary>Null where there is no such file.</summary>
    public static FileStamp? Of(string path)
    {
        FileInfo file = new(path);
        file = file.LinkTarget is null ? file : new(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
        return file.Exists ? new(file.Length, file.LastWriteTimeUtc) : null;
    }
}
