namespace Sola.Data;

/// <summary>How data were read from one file, so that another process can read them the same way.</summary>
internal interface IFileOrigin
{
    string Path { get; }
}
