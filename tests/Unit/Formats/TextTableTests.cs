using System.Text;
using Sola.Data;
using Sola.Formats;
using Sola.Formats.Meaning;
using Sola.Formats.Storage;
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
    [InlineData("utf-8", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    public void Deviations_come_in_any_form_of_Unicode(string encoding, bool marked)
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
    [InlineData("name,sigma (s)\né,2\n")]
    [InlineData("name,noise (s²)\na,4\n")]
    [InlineData("name,sigma²\na,4\n")]
    public void A_name_or_unit_in_another_encoding_is_refused(string text) =>
        Refused("NotUtf8", () => SolaFile.ReadNoise(Write("s.csv", Encoding.Latin1.GetBytes(text))), "s.csv", "UTF-8");

    [Fact]
    public void Other_words_in_another_encoding_do_no_harm()
    {
        byte[] table = Encoding.Latin1.GetBytes("Bruit d'été\nname,sigma (s),note\na,2,très bien\n");
        Assert.Equal([4], SolaFile.ReadNoise(Write("s.csv", table)).Values.ToArray());
        Refused("NotUtf8", () => NameList.Read(Write("n.txt", Encoding.Latin1.GetBytes("a\né\n"))), "n.txt");
        Refused(
            "UnknownFormat",
            () => SolaFile.ReadNoise(Write("u.txt", Encoding.Unicode.GetBytes("1\n2\n"))),
            "UTF-8"
        );
    }

    [Theory]
    [InlineData("")]
    [InlineData("NA")]
    [InlineData("--")]
    [InlineData("*****")]
    public void A_kernel_without_values_is_never_dropped(string cell) =>
        Refused(
            "BadTable",
            () => SolaFile.ReadKernels(Write("k.csv", $"Depth (Mm),f,p1,p2\n0,1,{cell},0.2\n1,0.5,{cell},0.4\n")),
            "'p1'"
        );

    [Fact]
    public void The_units_of_ridges_come_in_any_letter_case()
    {
        string path = Write("r.csv", "ORDER,WAVENUMBER (RAD/MM),FREQUENCY (MHZ),WIDTH (UHZ),HEIGHT\n1,0.7,2.9,31,5\n");
        Assert.Equal(
            [new Sola.Forward.Ridge(1, 0.7, 2.9, 31, 5)],
            RidgeTable.Read(TextTable.Read(new FileBytes(path)))
        );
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
    [InlineData(",b,a\na,1,4\nb,9,1\n")]
    [InlineData("b,a,\n1,4,a\n9,1,b\n")]
    [InlineData("name;a;b\na;4;1\nb;1;9\n")]
    public void The_columns_of_a_covariance_go_by_their_names(string text) =>
        Assert.Equal([4, 1, 1, 9], SolaFile.ReadNoise(Write("m.csv", text)).Values.ToArray());

    [Theory]
    [InlineData(",a,b\na,4,\nb,1,\n", "BadTable", "1 for 2 rows")]
    [InlineData(",a\na,4\nb,1\n", "BadTable", "1 for 2 rows")]
    [InlineData("name,sigma\na,1\nb,2\nEnd of table\n", "BadTable", "Line 4")]
    [InlineData("name,sigma\n\u001b[1ma,1\nb,2\n", "UnsupportedFormat", "control characters")]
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

    [Theory]
    [InlineData("name,sigma (s),tau (s)\na,9,1\nb,9,2\nc,9,3\n")]
    [InlineData("distance (Mm);tauError;dt\n8;9;1\n14;9;2\n20;9;3\n")]
    [InlineData("time,name,value\n12:00,a,1\n12:00,b,2\n12:00,c,3\n")]
    [InlineData("# travel times without noise\n1\n2\n3\n")]
    [InlineData("\"sigma\" \"tau\"\n\"a\" 9 1\n\"b\" 9 2\n\"c\" 9 3\n")]
    [InlineData("name,sigma,tau,note\na,9,1,good\nb,9,2,\nc,9,3,\n")]
    [InlineData("Run 7\nname tau\na 1\nb 2\nc 3\n")]
    [InlineData("2024-01-05\n*** Travel times ***\n-----\n\n1\n2\n3\n")]
    [InlineData("Day 3 of 27, version 1.2\nname,splitting\na,1\nb,2\nc,3\n")]
    [InlineData("a 1 # good\nb 2\n# tau\nc 3 # the last 1\n")]
    [InlineData(" 0.1000E+01\n 0.2000D+01\n 0.3000E+001\n")]
    public void Travel_times_are_the_column_that_is_headed_so(string text) =>
        Assert.Equal([1, 2, 3], SolaFile.ReadTravelTimes(Write("t.csv", text)).Values.ToArray());

    [Theory]
    [InlineData("name,sigma (s)\na,1.5\nb,2\n", "WrongColumn", "'sigma (s)'")]
    [InlineData("name,Tau noise\na,1.5\nb,2\n", "WrongColumn", "-Dataset")]
    [InlineData("name,sigma,note\na,1.5,\nb,2,\n", "WrongColumn", "'sigma'")]
    [InlineData("name,sigma\na,1.5,good\nb,2,good\n", "WrongColumn", "'sigma'")]
    [InlineData("name travel time error\na 1.5\nb 2\n", "WrongColumn", "'travel time error'")]
    [InlineData("sigma\na 1.5\nb 2\n", "WrongColumn", "'sigma'")]
    [InlineData("# variance\n1.5\n2\n", "WrongColumn", "variance")]
    [InlineData("name,rms\na,1.5\nb,2\n", "WrongColumn", "'rms'")]
    [InlineData("name,tau\na,1.5 s\nb,2 s\n", "UnknownFormat", "Line 2 has '1.5 s'")]
    [InlineData("-- -- --\n4 5 6\n7 8 9\n", "BadTable", "Line 1")]
    [InlineData("#####\t2\t3\n4\t5\t6\n7\t8\t9\n", "BadTable", "Line 1")]
    [InlineData("1,2,3\n####,5,####\n7,8,9\n", "BadTable", "Line 2")]
    [InlineData("[[1 2 3]\n [4 5 6]]\n", "BadTable", "'[[1'")]
    [InlineData("name,distance\na,8\nb,14\n", "WrongColumn", "distance")]
    [InlineData("name,tau (s),sigma (s)\na,-12.25 s,1.5\nb,3.125 s,2\n", "BadTable", "'-12.25 s'")]
    [InlineData("name,dt,weight\na,1.5 ± 0.1,1\nb,2 ± 0.1,2\n", "BadTable", "'dt'")]
    [InlineData("name,tau,weight\na,,1\nb,,2\n", "BadTable", "'tau'")]
    [InlineData("name,tau,tau\na,1,1\nb,2,2\n", "AmbiguousDataset", "2 (tau)")]
    [InlineData("# tau\n1\n2\n\n# sigma\n3\n4\n", "BadTable", "Line 5")]
    [InlineData("The request failed.\nTry again later.\nstatus 503\n", "UnknownFormat", "line 3")]
    public void No_other_column_stands_in_for_the_travel_times(string text, string id, string words) =>
        Refused(id, () => SolaFile.ReadTravelTimes(Write("t.csv", text)), "t.csv", words);

    [Fact]
    public void Nor_do_times_stand_in_for_noise_or_heights_unless_asked_for()
    {
        string path = Write("t.csv", "name,tau (s)\na,2\nb,3\n");
        Refused("WrongColumn", () => SolaFile.ReadNoise(path), "'tau (s)'", "sigma");
        Refused("MissingHeight", () => HeightList.FromFile(path, Context));
        Refused("WrongColumn", () => SolaFile.ReadNoise(Write("two.csv", "distance,tau\n8,1\n14,2\n")));
        Assert.Equal([4, 0, 0, 9], SolaFile.ReadNoise(path, new() { Dataset = "tau" }).Values.ToArray());
        Assert.Equal([4, 0, 0, 9], SolaFile.ReadNoise(Write("s.csv", "name,noise (s^2)\na,4\nb,9\n")).Values.ToArray());
    }

    [Theory]
    [InlineData("#### 7 8 9\n######\n----- ----- -----\n1.5 2.5 3.5\n4.5 5.5 6.5\n", 1.5, 0)]
    [InlineData("0,1,2\n3,4,5\n", 0, 0)]
    [InlineData("0,1,2\n1.5,2.5,3.0\n", 0, 1)]
    public void Only_a_row_that_may_be_the_heading_of_pandas_brings_a_warning(string text, double first, int warnings)
    {
        ReadOptions options = new()
        {
            PixelSize = 1,
            Unit = "s",
            AxisOrder = ["y", "x"],
        };
        double[] values = SolaFile.ReadTravelTimes(Write("t.csv", text), options, Context).Values.ToArray();
        Assert.Equal((6, first, warnings), (values.Length, values[0], Warnings.Count));
    }

    [Fact]
    public void Fortran_numbers_are_read_where_they_touch_or_lack_their_letter()
    {
        string path = Write("f.txt", " 1.0E+00-2.0E+00 0.2500-104\n 4.0E+00 0.5000+101-0.6000D+01\n");
        Assert.Equal(
            [1, -2, 0.25e-104, 4, 0.5e101, -6],
            SolaFile.ReadTravelTimes(path, new() { PixelSize = 1 }).Values.ToArray()
        );
    }

    /// <summary>Every kind of damage, in every row and column of every kind of table.</summary>
    [Fact]
    public void A_damaged_row_is_an_error_wherever_it_stands()
    {
        string[] slips =
        [
            "********",
            "1.25-2.50",
            "1.2.5",
            "1.2O",
            "l.25",
            "1.25E",
            "1.5s",
            "NA",
            "N/A",
            "#DIV/0!",
            "?",
            "-1.#IND",
        ];
        var tables =
            from delimiter in new[] { " ", ",", ";", "\t" }
            from columns in new[] { 1, 3 }
            from isNamed in new[] { false, true }
            from top in new[] { 0, 1, 2 }
            select (delimiter, columns, isNamed, top);
        foreach ((string delimiter, int columns, bool isNamed, int top) in tables)
        {
            string Line(string name, IEnumerable<string> cells) =>
                string.Join(delimiter, isNamed ? cells.Prepend(name) : cells);
            string[] above =
                top == 0 ? []
                : top == 1 ? ["Results of one long day on the quiet Sun"]
                : [Line("name", Enumerable.Repeat("tau", columns))];
            for (int place = 0; place < 3 * columns * slips.Length; place++)
            {
                (int row, int column, string slip) = (place % 3, place / 3 % columns, slips[place / 3 / columns]);
                string text = string.Join(
                    '\n',
                    above.Concat(
                        Enumerable
                            .Range(0, 3)
                            .Select(at =>
                                Line(
                                    $"p{at}",
                                    Enumerable
                                        .Range(0, columns)
                                        .Select(cell => (at, cell) == (row, column) ? slip : "2.5")
                                )
                            )
                    )
                );
                Exception? error = Record.Exception(() => TextTable.Read(new FileBytes(Write("t", text))));
                Assert.True(
                    error is SolaException
                        && error.Message.StartsWith($"Line {above.Length + row + 1} ", StringComparison.Ordinal),
                    $"{text}\n{error?.Message}"
                );
            }
        }
    }

    [Theory]
    [InlineData("a,\nb,2.5\nc,3\n", 1)]
    [InlineData("1.5 2.5\n1 2 3\n4 5 6\n", 1)]
    [InlineData("a 1.5\nb 1 2\nc 3 4\n", 1)]
    [InlineData("1.5\nname,tau\na,1\nb,2\n", 1)]
    [InlineData("a 1.5\nb 2.5\n2 rows\n", 3)]
    public void So_is_a_row_that_is_short_or_out_of_place(string text, int line) =>
        Refused("BadTable", () => SolaFile.ReadTravelTimes(Write("t.txt", text)), $"Line {line} ");

    [Fact]
    public void So_is_a_total() =>
        Refused(
            "BadTable",
            () => SolaFile.ReadTravelTimes(Write("t.csv", "name,tau\na,1.5\nb,2.5\nTotal,4\n")),
            "Line 4 "
        );
}
