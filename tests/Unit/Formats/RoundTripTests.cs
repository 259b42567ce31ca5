using Sola.Data;
using Sola.Formats;
using Sola.Tests.Support;

namespace Sola.Tests.Formats;

public sealed class RoundTripTests : Scratch
{
    public static IEnumerable<object[]> Cases =>
        Samples.Kinds.SelectMany(_ => new[] { ".fits", ".h5" }, (kind, extension) => new object[] { kind, extension });

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_kind_comes_back_unchanged(string kind, string extension)
    {
        object[] saved = Samples.Of(kind);
        SolaFile.Save(PathOf(kind + extension), saved);
        Assert.Equal(Samples.Describe(saved), Samples.Describe(SolaFile.Load(PathOf(kind + extension), Context)));
        Assert.Empty(Warnings);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Files_of_version_1_open_whole(string kind, string extension)
    {
        string path = Path.Combine(SharedData.RepositoryRoot, "tests", "Fixtures", "v1", kind + extension);
        Assert.Equal(Samples.Describe(Samples.Of(kind)), Samples.Describe(SolaFile.Load(path, Context)));
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("maps")]
    [InlineData("traveltimes")]
    [InlineData("avgkernels")]
    public void Objects_that_waited_on_disk_come_back_unchanged(string kind)
    {
        using (Export export = new(PathOf("spooled.fits"), overwrite: false) { SpoolAfter = 0 })
        {
            Array.ForEach(Samples.Of(kind), item => export.Add(item, Context));
            export.Write(Context);
        }

        Assert.Equal(
            Samples.Describe(Samples.Of(kind)),
            Samples.Describe(SolaFile.Load(Assert.Single(Directory.GetFiles(Folder))))
        );
    }

    [Theory]
    [InlineData(".fits")]
    [InlineData(".h5")]
    public void Any_text_is_kept_as_a_name(string extension)
    {
        string[] pieces =
        [
            "'",
            "\"",
            "&",
            " ",
            "\n",
            "\t",
            "=",
            "/",
            "\\",
            "\\u0041",
            "é",
            "Δ",
            "😀",
            "nan",
            "END",
            "a",
            "1.5",
            new('x', 31),
        ];
        Random random = new(6);
        string[] names = [.. Enumerable.Range(0, 400).Select(i => string.Concat(random.GetItems(pieces, 1 + i % 40)))];
        SolaFile.Save(
            PathOf("names" + extension),
            [new TravelTimeMaps(Samples.Planes(400, 1, 2), MeasurementNames.Of(names), new(1, 0, 0), "s")]
        );
        Assert.Equal(names, SolaFile.ReadTravelTimes(PathOf("names" + extension)).Measurements);
    }
}
