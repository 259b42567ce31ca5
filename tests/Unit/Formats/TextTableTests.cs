using System.Text;
using Sola.Data;
using Sola.Formats;
using Sola.Formats.Meaning;
using Sola.Formats.Text;

namespace Sola.Tests.Formats;

public sealed class TextTableTests : Scratch
{
    [Theory]
    [InlineData("-1.5\n-0.25\n0.5")]
    [InlineData("-1.5 -0.25 0.5\n")]
    [InlineData("-1.5,-0.25,0.5\r\n")]
    [InlineData("-1,5\r-0,25\r0,5\r")]
    [InlineData("Layers of run 7\n\nHEIGHT (KM)\n-1500\n\n-250\n500\n\n")]
    [InlineData("# depth in Mm\n1.5\n0.25\n-0.5\n")]
    [InlineData("sep=;\nRun 7;\n;\nLayer;Depth [Mm]\n1;1,5\n2;0,25\n3;−0,5\n;\n")]
    [InlineData(",z\n0,-15D-1\n1,-.25\n2,+5e-1\n")]
    [InlineData("\"index\"\t\"z\"\n\tkm\n1\t\"-1500\"\n2\t\"-250\"\n3\t\"500\"\n")]
    public void Heights_come_in_any_spelling(string text) =>
        Assert.Equal([-1.5, -0.25, 0.5], HeightList.FromFile(Write("z.txt", text), Context));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("iso-8859-1", false)]
    public void Deviations_come_in_any_encoding(string encoding, bool marked)
    {
        string text =
            (marked ? "\uFEFF" : "") + "Bruit d'été\r\n\r\nNAME;Sigma (min)\r\n\"é;\"\"1\"\"\";0,5\r\n=p1;2\r\n";
        NoiseCovariance noise = SolaFile.ReadNoise(
            Write("sigma.csv", Encoding.GetEncoding(encoding).GetBytes(text)),
            null,
            Context
        );
        Assert.Equal(["é;\"1\"", "=p1"], noise.Measurements);
        Assert.Equal([900, 0, 0, 14400], noise.Values.ToArray());
        Assert.Empty(Warnings);
    }

    [Theory]
    [InlineData("f ew\np1\n")]
    [InlineData("Name\nf ew\n\np1\n")]
    [InlineData("f ew,p1")]
    [InlineData("My measurements\nnumber;MEASUREMENT;note\n1;f ew;a\n2;p1;b\n")]
    [InlineData("# list\n1,\"f ew\"\n2,p1\n")]
    public void Names_come_in_any_spelling(string text) =>
        Assert.Equal(["f ew", "p1"], NameList.Read(Write("names.txt", text)));

    [Theory]
    [InlineData("depth (km),f,p1\n2000,1,4\n1000,2,5\n0,3,6\n", false)]
    [InlineData("Kernels\n\nf;Z [Mm];p1\n1,0;-2;4\n2;-1;5\n3;0;6\n", false)]
    [InlineData("Layer,z (Mm),f,p1,note\n1,-2,1,4,deep\n2,-1,2,5,\n3,0,3,6,top\n", false)]
    [InlineData("f 1 2 3\np1 4 5 6\n", true)]
    public void Kernels_in_one_dimension_come_as_columns_or_rows(string text, bool giveHeights)
    {
        KernelSet kernels = SolaFile.ReadKernels(
            Write("k.csv", text),
            new() { Unit = "nHz", Heights = giveHeights ? [-2, -1, 0] : null },
            Context
        );
        Assert.Equal(["f", "p1"], kernels.Measurements);
        Assert.Equal([-2, -1, 0], kernels.Heights);
        Assert.Equal(Counting(6), kernels.Values.ToArray());
        Assert.Empty(Warnings);
    }

    [Fact]
    public void Heights_with_no_unit_are_not_taken_silently()
    {
        SolaFile.ReadKernels(Write("k.csv", "depth,f\n2,1\n1,2\n"), new() { Unit = "s" }, Context);
        Assert.Contains("-Height Depth", Assert.Single(Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Variances_and_matrices_are_not_squared_again()
    {
        Assert.Equal([4, 0, 0, 9], SolaFile.ReadNoise(Write("v.csv", "name,variance\na,4\nb,9\n")).Values.ToArray());
        Assert.Equal([4, 1, 1, 9], SolaFile.ReadNoise(Write("m.csv", ",a,b\na,4,1\nb,1,9\n")).Values.ToArray());
    }

    [Theory]
    [InlineData("name\tsigma\na\t1,500\nb\t2,250\n", "AmbiguousNumber", "line 2")]
    [InlineData("name;sigma\na;1,5\nb;2.5\n", "AmbiguousNumber", "'1,5'")]
    [InlineData("1,5\n", "AmbiguousNumber", "one number or two")]
    [InlineData("name,sigma\na,1.5\nb,\nc,2\n", "BadTable", "Line 3")]
    [InlineData("name,sigma\na,1.5x\nb,2\nc,2\n", "BadTable", "Line 2")]
    [InlineData("name,sigma\na,1.5\nb,2\nc,n/a\n", "BadTable", "Line 4")]
    [InlineData("name,sigma\n\"a,1.5\n", "BadTable", "never closed")]
    [InlineData("l,sigma\n100,1.5 s\n200,2.5 s\n", "BadTable", "'1.5 s'")]
    [InlineData("name,sigma\na,1\nb,-2\n", "NotFinite", "'b'")]
    [InlineData("name,first,second\na,1,2\nb,3,4\nc,5,6\n", "AmbiguousDataset", "-Dataset")]
    public void What_could_be_misread_is_refused(string text, string id, string words) =>
        Refused(id, () => SolaFile.ReadNoise(Write("s.csv", text)), "s.csv", words);
}
