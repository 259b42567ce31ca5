using Sola.Data;
using Sola.Formats;

namespace Sola.Tests.Formats;

public sealed class RoundTripTests : Scratch
{
    public static IEnumerable<object[]> Cases => Samples.Kinds.SelectMany(_ => new[] { ".fits", ".h5" }, (kind, extension) => new object[] { kind, extension });

    [Theory]
    [MemberData(nameof(Cases))]
    public void Every_kind_comes_back_unchanged(string kind, string extension)
    {
        object[] saved = Samples.Of(kind);
        SolaFile.Save(PathOf(kind + extension), saved);
        Assert.Equal(Samples.Describe(saved), Samples.Describe(SolaFile.Load(PathOf(kind + extension), Context)));
        Assert.Empty(Warnings);
    }
}
