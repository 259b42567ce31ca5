using System.Buffers;
using System.Runtime.CompilerServices;
using Microsoft.Win32.SafeHandles;

namespace Sola.Formats.Storage;

/// <summary>
/// A file as it was when first seen. Only its readers hold a handle, and they fail once the file has changed.
/// </summary>
internal sealed class FileBytes : ByteSource
{
    private readonly DateTime written;

    public FileBytes(string path)
        : base(FileErrors.FullPath(path))
    {
        try
        {
            FileInfo file = new(Path);
            file = file.LinkTarget is null ? file : new(file.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
            (Length, written) = file.Exists ? (file.Length, file.LastWriteTimeUtc) : throw FileErrors.NotFound(Path);
        }
        catch (Exception error) when (FileErrors.IsSystemFailure(error))
        {
            throw FileErrors.Unreadable(Path, error);
        }

        // Pipes and devices have no length either, and opening one could wait for ever.
        if (Length == 0)
        {
            throw SolaException.BadData("EmptyFile", $"'{Path}' is empty. Copy or write it again.");
        }
    }

    public long Length { get; }

    public override long Available(long wanted) => Math.Min(wanted, Length);

    public override long WholeLength() => Length;

    public override ByteReader Open()
    {
        try
        {
            SafeFileHandle handle = File.OpenHandle(
                Path,
                FileMode.Open,
                FileAccess.Read,
                FileShare.ReadWrite | FileShare.Delete
            );
            if (RandomAccess.GetLength(handle) == Length && File.GetLastWriteTimeUtc(handle) == written)
            {
                return new Reader(this, handle);
            }

            handle.Dispose();
            throw FileErrors.Changed(Path);
        }
        catch (Exception error) when (FileErrors.IsSystemFailure(error))
        {
            throw File.Exists(Path) ? FileErrors.Unreadable(Path, error) : FileErrors.Changed(Path);
        }
    }

    private sealed class Reader(FileBytes file, SafeFileHandle handle) : ByteReader
    {
        /// <summary>
        /// Reads shorter than this share a window, since a system call would cost more than the copy.
        /// </summary>
        private const int ShortRead = 512;
        private const int WindowSize = 8192;

        private byte[]? window;
        private long windowStart,
            windowEnd;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Read(long offset, Span<byte> bytes)
        {
            if (bytes.Length >= ShortRead)
            {
                Fill(offset, bytes);
                return;
            }

            window ??= ArrayPool<byte>.Shared.Rent(WindowSize);
            if (offset < windowStart || offset + bytes.Length > windowEnd)
            {
                long start = offset - offset % (WindowSize / 2),
                    end = file.Available(start + WindowSize);
                windowEnd = 0;
                Fill(start, window.AsSpan(0, (int)(end - start)));
                (windowStart, windowEnd) = (start, end);
            }

            window.AsSpan((int)(offset - windowStart), bytes.Length).CopyTo(bytes);
        }

        public override void Dispose()
        {
            handle.Dispose();
            if (Interlocked.Exchange(ref window, null) is byte[] rented)
            {
                ArrayPool<byte>.Shared.Return(rented);
            }

            base.Dispose();
        }

        private void Fill(long offset, Span<byte> bytes)
        {
            try
            {
                for (
                    int count;
                    !bytes.IsEmpty && (count = RandomAccess.Read(handle, bytes, offset)) > 0;
                    offset += count
                )
                {
                    bytes = bytes[count..];
                }

                // Checked after the read, so that bytes written while it ran are never used.
                if (!bytes.IsEmpty || File.GetLastWriteTimeUtc(handle) != file.written)
                {
                    throw FileErrors.Changed(file.Path);
                }
            }
            catch (Exception error) when (FileErrors.IsSystemFailure(error))
            {
                throw FileErrors.Unreadable(file.Path, error);
            }
        }
    }
}
