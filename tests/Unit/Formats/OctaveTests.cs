using Sola.Formats;

namespace Sola.Tests.Formats;

public sealed class OctaveTests : Scratch
{
    internal const string Variables = """
        # Created by Octave 8.4.0
        # name: tau
        # type: matrix
        # rows: 2
        # columns: 3
         1 2 3
         4 5 NA


        # name: notes
        # type: cell
        # rows: 1
        # columns: 1
        # name: <cell-element>
        # type: scalar
        7



        # name: run
        # type: scalar struct
        # ndims: 2
         1 1
        # length: 2
        # name: id
        # type: sq_string
        # elements: 1
        # length: 3
        day


        # name: cube
        # type: int16 matrix
        # ndims: 3
         2 1 3
          1
          4
          2
          5
          3
          6

        """;

    [Fact]
    public void Each_variable_is_an_array_of_its_own()
    {
        string path = Write("run.mat", Variables);
        double[] Read(string? name) =>
            SolaFile.ReadTravelTimes(path, new() { PixelSize = 1, Dataset = name }).Values.ToArray();
        Assert.Equal([1, 2, 3, 4, 5, double.NaN], Read("tau"));
        Assert.Equal(Counting(6), Read("run.cube"));
        Refused("AmbiguousDataset", () => Read(null), "-Dataset one of: tau [2, 3], run.cube [2, 1, 3].");
        Refused("UnsupportedFormat", () => Read("notes"), "a cell array");
    }

    [Fact]
    public void A_variable_that_lacks_values_is_refused() =>
        Refused("DamagedFile", () => SolaFile.ReadTravelTimes(Write("cut.mat", Variables[..^4])), "claims 6 values");
}
