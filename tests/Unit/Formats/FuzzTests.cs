using System.Globalization;
using System.Text;
using Sola.Formats;
using Sola.Formats.Cubes;
using Sola.Formats.Fits;
using Sola.Formats.Layout;
using Sola.Formats.Meaning;
using Sola.Formats.Storage;
using Sola.Formats.Text;
using Sola.Forward;
using Sola.Observed.Tracking;
using Sola.Tests.Cubes;
using Sola.Tests.Forward;
using Sola.Tests.Support;

namespace Sola.Tests.Formats;

/// <summary>SOLA_FUZZ sets the number of mutations of each file, for a long run.</summary>
public sealed class FuzzTests : Scratch
{
    private const long MostAllocated = 200 << 20;

    /// <summary>A read takes milliseconds, so this is a test for a hang and not of speed.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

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

    [Theory]
    [InlineData("seeds/oldest.h5")]
    [InlineData("seeds/newest.h5")]
    [InlineData("v1/maps.h5")]
    public void Hdf5_structures_with_their_checksums_made_good(string name)
    {
        byte[] seed = File.ReadAllBytes(Path.Combine(Fixtures, name));
        Hdf5Checksums checksums = new(seed);
        Fuzz(
            round => checksums.Mend(new Mutator(round, inPlace: true).Mutate(seed)),
            name.StartsWith("v1", StringComparison.Ordinal) ? path => Use(SolaFile.Load(path)) : ReadEveryArray
        );
    }

    [Fact]
    public void Octave_variables() => Fuzz(Encoding.UTF8.GetBytes(OctaveTests.Variables), ReadEveryArray);

    [Fact]
    public void Gyre_models() =>
        Fuzz(Encoding.UTF8.GetBytes(string.Join('\n', GyreTests.Polytrope(101))), path =>
            Gyre.TryParse(TextFile.ReadLines(path), path, RunContext.Default)?.SoundSpeed(-1)
        );

    [Fact]
    public void Frames_of_the_disc()
    {
        static byte[] Cards(PaintedSun sun) =>
            FitsHeader(
                8,
                [80, 80],
                sun.Cards([
                    "CALVER64= 16",
                    "QUALITY = 0",
                    "MISSVALS= 0",
                    .. (sun with { HasOlderCards = true }).Cards(),
                ])
            );
        string other = Write("other", [.. Cards(new() { Time = 45 }), .. new byte[6400]]);
        Fuzz(
            round => [.. new Mutator(round).Mutate(Cards(new())), .. new byte[6400]],
            path =>
                Use(
                    Tracker.Track(
                        DiscFiles.Open([path, other], RunContext.Default),
                        new() { Size = 2, PixelSize = 9 },
                        RunContext.Default with
                        {
                            Threads = 1,
                        }
                    )
                )
        );
    }

    [Fact]
    public void Times_beside_a_cube()
    {
        static byte[] Padded(byte[] bytes) => [.. bytes, .. new byte[2880 - bytes.Length]];
        byte[] table = FitsHeader(
            8,
            [4, 1],
            "TFIELDS = 1",
            "TTYPE1  = 'TIME'",
            "TFORM1  = 'B'",
            "TUNIT1  = 'min since 2020-01-01'"
        );
        "XTENSION= 'BINTABLE'"u8.CopyTo(table);
        Fuzz([.. FitsHeader(8, [4, 2, 2], "CADENCE = '60s'"), .. Padded([]), .. table, .. Padded([0, 1, 3, 4])], path =>
            Use([SolaFile.ReadCube(path, new() { PixelSize = 1 })])
        );
    }

    [Fact]
    public void Cubes() =>
        Fuzz(Seed("scaled.fits"), path => Use([SolaFile.ReadCube(path, new() { Cadence = 45, Unit = "m/s" })]));

    [Fact]
    public void Tables_of_ridges_and_of_ring_fits()
    {
        Fuzz(
            Encoding.UTF8.GetBytes(
                "order,wavenumber (rad/Mm),frequency (mHz),line width (uHz),height\n"
                    + "0,0.3,1.5,230,0.5\n0,0.4,1.7,150,0.6\n"
            ),
            path => RidgeTable.Read(TextTable.Read(new FileBytes(path)))
        );
        Fuzz(
            Encoding.UTF8.GetBytes(
                "#n l k nu d_nu ux d_ux uy d_uy\n0 351.5 0.505 1874.6 10 54 97 15 308\n"
                    + "1 375 0.539 2449.7 5 11 46 -142 427\n"
            ),
            path => RingFitReader.Read(path, RunContext.Default)
        );
    }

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

    [Fact]
    public void Nor_does_one_in_HDF5_whose_structures_and_chunks_have_checksums()
    {
        byte[] seed = Seed("newest.h5");
        ReadOptions options = new() { PixelSize = 1, Dataset = "open" };
        Assert.Equal(Counting(32), SolaFile.ReadTravelTimes(Write("whole", seed), options).Values.ToArray());
        Fuzz(
            round => new Mutator(round, inPlace: true).Mutate(seed),
            path => Assert.Equal(Counting(32), SolaFile.ReadTravelTimes(path, options).Values.ToArray())
        );
    }

    private static byte[] Seed(string name) => File.ReadAllBytes(Path.Combine(Fixtures, "seeds", name));

    /// <summary>Writing them out reads every value and every card that was kept.</summary>
    private static void Use(IReadOnlyList<object> items) =>
        FitsWriter.Write(Stream.Null, Documents.Of(items), "", RunContext.Default);

    private static void ReadEveryArray(string path)
    {
        ArrayFile file = ArrayFile.Open(path, RunContext.Default);
        foreach (string name in file.Arrays.Select(array => array.Name))
        {
            Use([Inputs.TravelTimes(file.Choose(name), new() { PixelSize = 1 }, RunContext.Default)]);
        }
    }

    private void Fuzz(byte[] seed, params Action<string>[] readers) =>
        Fuzz(round => new Mutator(round).Mutate(seed), readers);

    /// <summary>The outcome must be values or a Sola error, within the caps on memory and time.</summary>
    private void Fuzz(Func<int, byte[]> mutant, params Action<string>[] readers)
    {
        Dictionary<string, string> faults = [];
        (int read, int refused, int round) = (0, 0, 0);
        void Try(Action<string> reader, string path)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception? error = Record.Exception(() => reader(path));
            long allocated = GC.GetAllocatedBytesForCurrentThread() - before;
            (read, refused) = error is null ? (read + 1, refused) : (read, refused + 1);
            if (error is not (null or SolaException))
            {
                faults.TryAdd(error.StackTrace!, $"Mutation {round}: {error}");
            }

            if (allocated > MostAllocated)
            {
                faults.TryAdd("memory", $"Mutation {round} took {allocated >> 20} MiB.");
            }
        }

        Thread worker = new(() =>
        {
            for (; round < Rounds; Interlocked.Increment(ref round))
            {
                string path = Write("mutant", mutant(round));
                Array.ForEach(readers, reader => Try(reader, path));
            }
        })
        {
            IsBackground = true,
        };
        worker.Start();
        for (int seen = 0; !worker.Join(Patience); seen = Volatile.Read(ref round))
        {
            Assert.True(Volatile.Read(ref round) > seen, $"Mutation {seen} does not end.");
        }

        Assert.True(faults.Count == 0, string.Join("\n\n", faults.Values));
        Assert.True(
            read > 0 && refused > 0,
            $"{read} mutants were read and {refused} refused, so the seed tests little."
        );
    }
}
