using System.IO.Compression;
using System.Text;
using Sola.Data;
using Sola.Formats;
using Sola.Tests.Support;

namespace Sola.Tests.Formats;

public sealed class FaultTests : Scratch
{
    private static readonly ReadOptions Bare = new() { PixelSize = 1, Unit = "s" };

    [Theory]
    [MemberData(nameof(RoundTripTests.Cases), MemberType = typeof(RoundTripTests))]
    public void A_cut_file_is_refused_unless_only_padding_is_lost(string kind, string extension)
    {
        byte[] whole = File.ReadAllBytes(Saved(kind, extension));
        int used = whole.AsSpan().LastIndexOfAnyExcept((byte)0) + 1;
        for (int length = 0; length < used; length += 360)
        {
            string path = Write("cut", whole[..length]);
            Assert.Contains(
                Assert.Throws<SolaException>(() => SolaFile.Load(path)).Id,
                (string[])["TruncatedFile", "EmptyFile"]
            );
        }
    }

    [Theory]
    [InlineData("gzipped.fits.gz")]
    [InlineData("rice-float.fz")]
    [InlineData("array.npy")]
    [InlineData("stored.npz")]
    [InlineData("deflated.npz")]
    [InlineData("stored.mat")]
    [InlineData("deflated.mat")]
    [InlineData("chunked.h5")]
    public void A_cut_foreign_file_is_refused_by_name(string name)
    {
        byte[] whole = File.ReadAllBytes(Path.Combine(SharedData.RepositoryRoot, "tests", "Fixtures", "seeds", name));
        for (int length = whole.AsSpan().LastIndexOfAnyExcept((byte)0); length > 0; length -= 37)
        {
            string path = Write(name, whole[..length]);
            Assert.Contains(
                path,
                Assert.Throws<SolaException>(() => SolaFile.ReadTravelTimes(path, Bare)).Message,
                StringComparison.Ordinal
            );
        }
    }

    /// <summary>The tests' h5py may be too old to write version 5 of the layout, which newest.h5 has.</summary>
    [Theory]
    [InlineData("oldest.h5")]
    [InlineData("newest.h5")]
    public void Every_index_of_HDF5_2_is_read(string name) =>
        Assert.All(["fixed", "growing", "open", "offset", "single", "plain", "alias"], dataset =>
            Assert.Equal(
                Counting(32),
                SolaFile
                    .ReadTravelTimes(
                        Path.Combine(SharedData.RepositoryRoot, "tests", "Fixtures", "seeds", name),
                        Bare with
                        {
                            Dataset = dataset,
                        }
                    )
                    .Values.ToArray()
            )
        );

    [Theory]
    [InlineData("version https://git-lfs.github.com/spec/v1\noid sha256:ab\nsize 1776960\n", "Git LFS pointer")]
    [InlineData("/annex/objects/SHA256E-s1776960--ab.fits\n", "git-annex")]
    [InlineData("<!DOCTYPE html>\n<title>\nError 404\n", "web page")]
    [InlineData("{\n \"status\": 404\n}", "JSON")]
    [InlineData("Error 404\n", "no table")]
    public void What_stands_in_for_a_missing_file_is_named(string text, string words) =>
        Refused("UnknownFormat", () => SolaFile.ReadTravelTimes(Write("tau.fits", text)), "tau.fits", words);

    [Fact]
    public void The_wrong_kind_of_file_is_named()
    {
        Refused("WrongKind", () => SolaFile.ReadKernels(Saved("noise")), "holds noise", "Get-SolaNoise");
        Refused("WrongKind", () => SolaFile.ReadTravelTimes(Saved("maps", ".h5")), "holds maps", "Import-SolaData");
        Refused("WrongKind", () => SolaFile.ReadNoise(Saved("lcurve")), "L-curve");
        Refused("WrongKind", () => SolaFile.Load(Fits("foreign.fits", [2, 2])), "Get-SolaKernel");
        Refused(
            "UnknownFormat",
            () => SolaFile.ReadNoise(Write("picture.fits", [0x89, .. "PNG\r\n"u8, 0x1A, 10, 0, 0, 0, 13])),
            "picture.fits"
        );
        Refused(
            "UnknownFormat",
            () => SolaFile.ReadNoise(Write("page.fits", "<html><body>Not found</body></html>")),
            "page.fits"
        );
        Refused("UnsupportedFormat", () => SolaFile.ReadNoise(Write("idl.sav", [.. "SR"u8, 0, 4, 0, 0])), "WRITEFITS");
        Refused("FileNotFound", () => SolaFile.ReadNoise(Folder), "is a folder");
    }

    [Fact]
    public void A_newer_version_is_refused_by_every_reader()
    {
        string path = Fits("new.fits", [1, 2, 2], "SOLATYPE= 'TRAVELTIME'", "SOLAVERS= 4");
        Refused("NewerVersion", () => SolaFile.Load(path), "version 4", "newer Sola");
        Refused("NewerVersion", () => SolaFile.ReadTravelTimes(path), "version 3");
        Refused("NewerVersion", () => SolaFile.ReadKernels(path), "version 3");
    }

    [Theory]
    [InlineData(".fits")]
    [InlineData(".h5")]
    public void A_file_that_changed_after_it_was_opened_gives_no_values(string extension)
    {
        string path = Saved("kernels", extension);
        KernelSet rewritten = SolaFile.ReadKernels(path);
        File.SetLastWriteTimeUtc(path, File.GetLastWriteTimeUtc(path).AddSeconds(1));
        Refused("FileChanged", () => rewritten.Values.ToArray(), path, "Open it again");

        KernelSet removed = SolaFile.ReadKernels(path);
        File.Delete(path);
        Refused("FileChanged", () => removed.Values.ToArray(), path);
    }

    [Fact]
    public void A_claim_past_the_file_or_the_limits_is_refused_before_anything_is_allocated()
    {
        void Check(string id, byte[] bytes)
        {
            string path = Write("claim", bytes);
            long before = GC.GetAllocatedBytesForCurrentThread();
            Refused(id, () => SolaFile.ReadTravelTimes(path, Bare), path);
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2 << 20);
        }

        static byte[] Npy(string shape) =>
            [
                0x93,
                .. "NUMPY"u8,
                1,
                0,
                118,
                0,
                .. Encoding.ASCII.GetBytes(
                    $"{{'descr': '<f8', 'fortran_order': True, 'shape': ({shape})}}".PadRight(118)
                ),
            ];
        Check("TruncatedFile", FitsHeader(-64, [100, 8000, 8000]));
        Check("TruncatedFile", Gzip(FitsHeader(-64, [100, 8000, 8000])));
        Check("TruncatedFile", Npy("100, 8000, 8000"));
        Check("TooLarge", FitsHeader(-64, [1 << 30, 1 << 30, 1 << 30]));
        Check("TooLarge", Npy("99999999999999999999, 2"));
        Check("TooLarge", FitsHeader(8, [1, 1, 1, 1, 1, 1, 1, 1, 1]));
        Check("TooLarge", [.. FitsHeader(8, [1, 8193]), .. new byte[8193]]);
        Check("TooLarge", [.. FitsHeader(8, [100_001, 1, 1]), .. new byte[100_001]]);
        Check("TooLarge", [.. Enumerable.Repeat((byte)'1', FileLimits.TextBytes + 1)]);
    }

    [Fact]
    public void Compressed_bytes_that_no_header_describes_are_not_unpacked_without_end() =>
        Refused(
            "TooLarge",
            () =>
                SolaFile.ReadTravelTimes(
                    Write("bomb.gz", Gzip([.. FitsHeader(8, [2, 2]), .. new byte[70 << 20]])),
                    Bare
                ),
            "far more"
        );

    [Theory]
    [InlineData(".fits")]
    [InlineData(".h5")]
    [InlineData(".npy")]
    public void A_write_that_is_stopped_leaves_the_old_file_and_nothing_else(string extension)
    {
        string path = Write("old" + extension, "old");
        using CancellationTokenSource stop = new();
        RunContext context = new() { Cancellation = stop.Token, Progress = (_, _) => stop.Cancel() };
        Assert.ThrowsAny<OperationCanceledException>(() =>
            SolaFile.Save(path, Samples.Of("maps"), overwrite: true, context)
        );
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(Folder))));
    }

    private static byte[] Gzip(byte[] bytes)
    {
        using MemoryStream packed = new();
        using (GZipStream packer = new(packed, CompressionLevel.Fastest))
        {
            packer.Write(bytes);
        }

        return packed.ToArray();
    }

    private string Saved(string kind, string extension = ".fits")
    {
        SolaFile.Save(PathOf(kind + extension), Samples.Of(kind));
        return PathOf(kind + extension);
    }
}
