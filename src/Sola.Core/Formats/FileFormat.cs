using Sola.Formats.Storage;

namespace Sola.Formats;

/// <summary>A format that arrays are read from. <see cref="FileFormats"/> lists them.</summary>
/// <param name="Name">For the message about a file that is in none of them.</param>
/// <param name="Recognises">By the content, never by the file's name.</param>
/// <param name="Read">Lists the arrays. Their values wait until one is chosen.</param>
internal sealed record FileFormat(string Name, Func<ByteSource, bool> Recognises, Func<OpenedFile, FileContent> Read);

/// <param name="Source">Its bytes, already unpacked if the whole file is gzipped.</param>
/// <param name="Purpose">What it is read for, which decides what the columns of a text table mean.</param>
internal sealed record OpenedFile(ByteSource Source, FileKind? Purpose, RunContext Context);
