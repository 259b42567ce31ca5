using System.Runtime.CompilerServices;
using Sola.Data;

namespace Sola.Formats.Cubes;

/// <summary>How a cube was read from one file, as plain data, so that another process can read it likewise.</summary>
internal sealed record CubeOrigin(string Path, ReadOptions Options)
{
    private static readonly ConditionalWeakTable<DopplerCube, CubeOrigin> Known = [];

    /// <summary>Null for a cube that came from no file, or from a series of frames.</summary>
    public static CubeOrigin? Of(DopplerCube cube) => Known.TryGetValue(cube, out CubeOrigin? origin) ? origin : null;

    public static DopplerCube Remember(DopplerCube cube, StoredArray array, ReadOptions options)
    {
        if (array.File is ArrayFile file)
        {
            Known.Add(cube, new(file.Path, options));
        }

        return cube;
    }

    public DopplerCube Read(RunContext context) => SolaFile.ReadCube(Path, Options, context);
}
