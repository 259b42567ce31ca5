using Sola.Data;

namespace Sola.Formats.Cubes;

internal sealed record CubeOrigin(string Path, ReadOptions Options) : IFileOrigin
{
    /// <summary>Null for a cube that came from no file, or from a series of frames.</summary>
    public static CubeOrigin? Of(DopplerCube cube) => cube.Origin as CubeOrigin;

    public static DopplerCube Remember(DopplerCube cube, StoredArray array, ReadOptions options) =>
        array.File is ArrayFile file ? cube.From(new CubeOrigin(file.Path, options)) : cube;

    public DopplerCube Read(RunContext context) => SolaFile.ReadCube(Path, Options, context);
}
