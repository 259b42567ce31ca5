namespace Sola.Formats;

/// <summary>
/// Writes beside the destination and renames into place, so that a failed write leaves the old file whole.
/// </summary>
internal static class AtomicFile
{
    /// <summary>
    /// Refuses a destination that cannot be written, so that a caller can fail before it does long work.
    /// </summary>
    public static void CheckDestination(string path, bool overwrite)
    {
        path = FileErrors.FullPath(path);
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw SolaException.Argument("PathIsFolder", $"'{path}' is a folder. Give the name of a file in it.");
        }

        if (!Directory.Exists(Path.GetDirectoryName(path)))
        {
            throw new SolaException(
                SolaErrorKind.NotFound,
                "FolderNotFound",
                $"The folder of '{path}' does not exist. Create it first."
            );
        }

        if (!overwrite && File.Exists(path))
        {
            throw new SolaException(
                SolaErrorKind.AlreadyExists,
                "FileExists",
                $"'{path}' already exists. Use -Force to replace it."
            );
        }
    }

    public static void Write(string path, bool overwrite, Action<Stream> write)
    {
        CheckDestination(path, overwrite);
        path = Path.GetFullPath(path);
        string? partial = null;
        try
        {
            // Renaming over a link would cut it, and leave the file that it points to out of date.
            FileInfo named = new(path);
            string target = named.LinkTarget is null
                ? path
                : named.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
            partial = ScratchPath(target);
            using (
                FileStream stream = new(
                    partial,
                    FileMode.CreateNew,
                    FileAccess.ReadWrite,
                    FileShare.None,
                    bufferSize: 1 << 16
                )
            )
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                }

                write(stream);
                stream.Flush(flushToDisk: true);
            }

            CheckDestination(path, overwrite);
            File.Move(partial, target, overwrite);
        }
        catch (Exception error) when (IsWriteFailure(error))
        {
            throw Failed(path, error);
        }
        finally
        {
            if (File.Exists(partial))
            {
                File.Delete(partial);
            }
        }
    }

    /// <summary>A new hidden name in the folder of <paramref name="destination"/>.</summary>
    public static string ScratchPath(string destination) =>
        Path.Combine(Path.GetDirectoryName(destination)!, $".sola-{Guid.NewGuid():N}.partial");

    /// <summary>.NET reports a file that outgrows the file system's limit as an argument out of range.</summary>
    public static bool IsWriteFailure(Exception error) =>
        FileErrors.IsSystemFailure(error)
        || error is ArgumentOutOfRangeException { ParamName: "value", TargetSite.DeclaringType.Namespace: "System.IO" };

    public static SolaException Failed(string path, Exception cause) =>
        new(
            SolaErrorKind.WriteFailed,
            "WriteFailed",
            $"'{path}' could not be written, and any earlier file of that name is untouched. "
                + $"Check the free space and your permissions. {cause.Message}",
            cause
        );
}
