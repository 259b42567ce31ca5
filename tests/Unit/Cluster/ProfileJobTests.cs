using Sola.Cluster;
using Sola.Data;
using Sola.Forward;
using Sola.Inversion;
using Sola.Tests.Support;

namespace Sola.Tests.Cluster;

/// <summary>Job folders of Sola's own kernels and noise, which hold their profiles.</summary>
public sealed class ProfileJobTests : IDisposable
{
    private static readonly Lazy<(KernelSet Kernels, NoiseCovariance Noise)> Made = new(() =>
    {
        Measurement[] measurements =
        [
            new("f", "oi", 9),
            new("f", "ns", 9),
            new("p1", "pp-diff", 9, 25),
            Measurement.Holography("all", "holo-ew", 1, 1, 6),
        ];
        ForwardModel model = new() { PixelSize = 2, Size = 16 };
        return (model.KernelsAt(measurements, [-2, -1, 0]), model.Noise(measurements, 24).Scaled([1, 2, 0.5, 3]));
    });

    private readonly DirectoryInfo root = Directory.CreateTempSubdirectory("sola-job-");

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_copied_folder_gives_the_result_of_one_machine(bool ownNoise)
    {
        (KernelSet kernels, NoiseCovariance noise) = (Made.Value.Kernels.Select([3, 0, 2, 1]), Made.Value.Noise);
        noise = ownNoise
            ? noise
            : new(new MemoryPlanes(noise.Values.ToArray(), 16, 16), noise.Names, 2, noise.Box, "s");
        (Target[] targets, TradeOff mu) = ([Target.Gaussian("vy", 1, 9, 2)], TradeOff.FromMu(1e-7));
        InversionSettings settings = new() { GridSize = 24 };
        JobPlan plan = InversionJob.Plan(new(kernels, noise, targets, settings, new()), [mu], 2, new());
        string module = root.CreateSubdirectory("module").FullName;
        JobFolder folder = JobWriter.Write(Path.Combine(root.FullName, "job"), plan, module, null, new());
        Array.ForEach(Directory.GetFiles(folder.Path), file => File.SetLastWriteTimeUtc(file, DateTime.UnixEpoch));

        Array.ForEach([0, 1], shard => ShardRunner.Run(folder, shard, null, new()));

        var result = (InversionResult)folder.Request.Results(folder).Single()(new())[0];
        InversionResult expected = Solver.Invert(kernels, noise, targets, mu, settings)[0];
        Agreement.Close(expected.Weights.ToArray(), result.Weights.ToArray(), 1e-12);
        Assert.Equal(expected.Names.Definitions, result.Names.Definitions);
        Assert.Equal(3, folder.Request.Format);
        Assert.Equal(
            (true, false, ownNoise),
            (
                File.Exists(folder.Locate("kernels.profiles")),
                File.Exists(folder.Locate("kernels.fits")),
                File.Exists(folder.Locate("noise.profiles"))
            )
        );

        byte[] bytes = File.ReadAllBytes(folder.Locate("kernels.profiles"));
        bytes[^1] ^= 1;
        File.WriteAllBytes(folder.Locate("kernels.profiles"), bytes);
        Assert.False(folder.InputsAreIntact(new()));
    }

    [Fact]
    public void A_damaged_file_of_profiles_is_read_or_named_but_never_crashes()
    {
        using MemoryStream whole = new();
        ProfileFile.Write(Made.Value.Noise.Values.Planes, whole, new());
        (string path, Random random) = (Path.Combine(root.FullName, "noise.profiles"), new(4));
        for (int trial = 0; trial < 120; trial++)
        {
            // Each byte of the heading and of the first plane's, and then cuts anywhere.
            byte[] bytes = whole.ToArray();
            bytes[trial % 60] ^= (byte)(trial < 60 ? random.Next(1, 256) : 0);
            File.WriteAllBytes(path, trial < 60 ? bytes : bytes[..random.Next(bytes.Length)]);

            Exception? error = Record.Exception(() => ProfileFile.Read(path, new()));

            Assert.True(
                (error is null && trial < 60)
                    || (error is SolaException && error.Message.Contains(path, StringComparison.Ordinal)),
                $"{error}"
            );
        }
    }

    public void Dispose() => root.Delete(recursive: true);
}
