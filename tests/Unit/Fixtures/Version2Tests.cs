using Sola.Formats;
using Sola.Tests.Formats;
using Sola.Tests.Support;

namespace Sola.Tests.Fixtures;

public sealed class Version2Tests : Scratch
{
    private static readonly string Fixtures = Path.Combine(SharedData.RepositoryRoot, "tests", "Fixtures", "v2");

    public static TheoryData<string> Files => [.. Directory.GetFiles(Fixtures).Select(file => Path.GetFileName(file))];

    /// <summary>
    /// A later layout may add to a file, but every card, array and column must survive a load and a save.
    /// </summary>
    [Theory]
    [MemberData(nameof(Files))]
    public void A_file_of_version_2_opens_whole(string name) => OpensWhole(Path.Combine(Fixtures, name));

    [Theory]
    [InlineData("maps.fits")]
    [InlineData("maps.h5")]
    [InlineData("means.fits")]
    [InlineData("means.h5")]
    public void So_do_the_maps_and_means_of_version_3(string name) =>
        OpensWhole(Path.Combine(Fixtures, "..", "v3", name));

    private void OpensWhole(string path)
    {
        string name = Path.GetFileName(path);
        SolaFile.Save(PathOf(name), SolaFile.Load(path, Context));
        Assert.Empty(Content(path).Except(Content(PathOf(name))));
        Assert.Empty(Warnings);
    }

    private static IEnumerable<string> Content(string path)
    {
        ArrayFile file = ArrayFile.Open(path, RunContext.Default);
        return
        [
            .. from array in file.Arrays
            from card in array.Header.Cards
            where card.Keyword is not ("CREATOR" or "SOLAVERS")
            select $"{array.Name} {card.Keyword} = {card.Value}",
            .. from array in file.Arrays
            let planes = array.ToPlanes(RunContext.Default)
            from line in Samples.Describe(new Sola.Data.NumericArray(planes, (int)planes.Count), array.Name)
            select line,
            .. from column in file.ReadTargets()?.Columns ?? []
            from line in Samples.Describe(column, column.Name)
            select line,
        ];
    }
}
