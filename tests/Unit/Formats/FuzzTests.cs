using System.Globalization;
using System.Text;
using Sola.Formats;
using Sola.Formats.Fits;
using Sola.Formats.Layout;
using Sola.Formats.Meaning;
using Sola.Formats.Storage;
using Sola.Formats.Text;
using Sola.Forward;
using Sola.Tests.Support;

namespace Sola.Tests.Formats;

/// <summary>SOLA_FUZZ sets the number of mutations of each file, for a long run.</summary>
public sealed class FuzzTests : Scratch
{
    private const long MostAllocated = 200 << 20;

    private static readonly int Rounds = int.Parse(
        Environment.GetEnvironmentVariable("SOLA_FUZZ") ?? "250",
        CultureInfo.InvariantCulture
    );
    private static readonly string Fixtures = Path.Combine(SharedData.RepositoryRoot, "tests", "Fixtures");

    public static TheoryData<string> OwnFiles => [.. Samples.Kinds.Select(kind => kind + ".fits")];

    [Theory]
    [MemberData(nameof(OwnFiles))]
    public void Our_own_layout(string name) =>
        Fuzz(File.ReadAllBytes(Path.Combine(Fixtures, "v1", name)), path => Use(SolaFile.Load(path)));

    [Theory]
    [InlineData("scaled.fits")]
    [InlineData("gzipped.fits.gz")]
    [InlineData("hmi.fits")]
    [InlineData("rice-float.fz")]
    [InlineData("rice-short.fz")]
    [InlineData("gzip1.fz")]
    [InlineData("gzip2.fz")]
    [InlineData("array.npy")]
    [InlineData("stored.npz")]
    [InlineData("deflated.npz")]
    [InlineData("stored.mat")]
    [InlineData("deflated.mat")]
    [InlineData("chunked.h5")]
    public void Foreign_arrays(string name) =>
        Fuzz(
            Seed(name),
            path =>
                Use([
                    SolaFile.ReadTravelTimes(
                        path,
                        name.Contains(".f", StringComparison.Ordinal) ? null : new() { PixelSize = 1 }
                    ),
                ]),
            path =>
                Use([
                    SolaFile.ReadKernels(
                        path,
                        new()
                        {
                            PixelSize = 1,
                            Heights = name == "hmi.fits" ? [-3, -2, -1, 0] : [-1, 0],
                            AxisOrder = name == "hmi.fits" ? ["mzyx"] : ["zyx"],
                        }
                    ),
                ])
        );

    [Theory]
    [InlineData("Noise of one day\n\nname;sigma (s);note\n\"f;1\";2,5;a\np1;1,25e1;b\np2;3;\n")]
    [InlineData("# kernels\ndepth [km]\tf\tp1\n0\t1.5\t2\n500\t1D-3\t4\n900\t5\t6\n")]
    [InlineData("sep=,\n,height,tau\n,Mm,s\n0,-1,3\n1,-2,4\n")]
    [InlineData("z\n----\n-1,5\n-2,25\n-4\n")]
    [InlineData("name a b\na 4 1\nb 1 9\n")]
    public void Text_tables(string text) =>
        Fuzz(
            Encoding.UTF8.GetBytes(text),
            path => Use([SolaFile.ReadNoise(path)]),
            path => Use([SolaFile.ReadKernels(path)]),
            path => Use([SolaFile.ReadTravelTimes(path)]),
            path => HeightList.FromFile(path, RunContext.Default),
            path => NameList.Read(path)
        );

    [Fact]
    public void Fgong_models() =>
        Fuzz(Seed("model.fgong"), path => Fgong.TryParse(TextFile.ReadLines(path), path)?.SoundSpeed(-1));

    [Fact]
    public void Model_tables() =>
        Fuzz(Seed("model.txt"), path =>
            ModelTable
                .FromColumns(
                    [
                        .. TextTable
                            .Read(new FileBytes(path))
                            .Columns.Select(column => column.Numbers)
                            .OfType<double[]>(),
                    ],
                    path
                )
                .SoundSpeed(-1)
        );

    [Theory]
    [InlineData("gzipped.fits.gz")]
    [InlineData("deflated.npz")]
    [InlineData("deflated.mat")]
    public void A_flipped_bit_under_a_checksum_never_changes_a_number(string name)
    {
        double[] Read(byte[] bytes) =>
            SolaFile
                .ReadTravelTimes(
                    Write(name, bytes),
                    new()
                    {
                        PixelSize = 1,
                        Dataset =
                            name[^1] == 't' ? "run.tau"
                            : name[^3] == 'n' ? "tau"
                            : "1",
                    }
                )
                .Values.ToArray();
        byte[] seed = Seed(name);
        double[] right = Read(seed);
        for (int at = 0; at < seed.Length; at++)
        {
            byte[] bytes = [.. seed];
            bytes[at] ^= (byte)(1 << at % 8);
            Exception? error = Record.Exception(() => Assert.Equal(right, Read(bytes)));
            Assert.True(error is null or SolaException, $"Byte {at}: {error}");
        }
    }

    private static byte[] Seed(string name) => File.ReadAllBytes(Path.Combine(Fixtures, "seeds", name));

    /// <summary>Writing them out reads every value and every card that was kept.</summary>
    private static void Use(IReadOnlyList<object> items) =>
        FitsWriter.Write(Stream.Null, Documents.Of(items), "", RunContext.Default);

    private void Fuzz(byte[] seed, params Action<string>[] readers)
    {
        Dictionary<string, string> faults = [];
        (int read, int refused) = (0, 0);
        for (int round = 0; round < Rounds; round++)
        {
            string path = Write("mutant", new Mutator(round).Mutate(seed));
            foreach (Action<string> reader in readers)
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                switch (Record.Exception(() => reader(path)))
                {
                    case null:
                        read++;
                        break;
                    case SolaException:
                        refused++;
                        break;
                    case Exception other:
                        faults.TryAdd(other.StackTrace!, $"Mutation {round}: {other}");
                        break;
                }

                if (GC.GetAllocatedBytesForCurrentThread() - before is long allocated and > MostAllocated)
                {
                    faults.TryAdd("memory", $"Mutation {round} took {allocated >> 20} MiB.");
                }
            }
        }

        Assert.True(faults.Count == 0, string.Join("\n\n", faults.Values));
        Assert.True(
            read > 0 && refused > 0,
            $"{read} mutants were read and {refused} refused, so the seed tests little."
        );
    }
}
