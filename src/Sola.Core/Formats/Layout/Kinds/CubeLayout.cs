using Sola.Data;
using Sola.Formats.Cubes;
using Sola.Formats.Fits;

namespace Sola.Formats.Layout;

/// <summary>One cube, as the file's primary image.</summary>
internal sealed class CubeLayout() : ObjectLayout<DopplerCube>(FileKind.Cube)
{
    protected override Document Describe(DopplerCube[] items)
    {
        DopplerCube cube = items[0];
        Header header = LayoutCards
            .Start(Kind, version: 2)
            .WithCoordinates(cube.Coordinates)
            .Add("CTYPE3", "TIME")
            .Add("CUNIT3", "s")
            .Add("CRPIX3", 1.0)
            .Add("CRVAL3", 0.0)
            .Add("CDELT3", cube.Cadence, "cadence")
            .Add("BUNIT", cube.Unit)
            .Add("COVERAGE", cube.StatedCoverage, "share of the frames that were observed");
        header.Add("CD3_3", header.Has("CD1_1") ? cube.Cadence : null);
        return new([
            Documents.Whole(Kind.Type, cube.Values, header) with
            {
                IsSingle = FitsSingle(cube.Values.Planes),
            },
        ]);
    }

    protected override IEnumerable<DopplerCube> Load(SavedFile file) =>
        [CubeFile.Interpret(file.Main, ReadOptions.None, file.Context)];

    protected override string? Obstacle(DopplerCube first, DopplerCube next, bool oneArray) => "more than one cube";

    private static bool FitsSingle(PlaneSource frames)
    {
        if (frames is SinglePlanes)
        {
            return true;
        }

        using PlaneReader reader = frames.Open();
        var frame = new double[frames.Area];
        for (long t = 0; t < frames.Count; t++)
        {
            reader.Read(t, frame);
            foreach (double value in frame)
            {
                if ((float)value != value && !double.IsNaN(value))
                {
                    return false;
                }
            }
        }

        return true;
    }
}
