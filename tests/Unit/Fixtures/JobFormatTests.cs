using System.IO.Compression;
using Sola.Cluster;
using Sola.Data;
using Sola.Tests.Formats;
using Sola.Tests.Support;

namespace Sola.Tests.Fixtures;

/// <summary>The archives are never rewritten: a change that fails here must go on reading the older format.</summary>
public sealed class JobFormatTests : Scratch
{
    [Theory]
    [InlineData(1, "")]
    [InlineData(2, "compact")]
    [InlineData(2, "periodic")]
    [InlineData(2, "cubes")]
    [InlineData(3, "compact")]
    [InlineData(3, "periodic")]
    public void A_finished_job_is_still_received(int format, string name)
    {
        ZipFile.ExtractToDirectory(
            Path.Combine(SharedData.RepositoryRoot, "tests", "Fixtures", "jobs", $"format-{format}.zip"),
            PathOf("archive")
        );
        JobFolder job = JobFolder.Open(Path.Combine(PathOf("archive"), name));

        Assert.Equal(format, job.Request.Format);
        Assert.All(new JobMonitor(job, () => [], Context).Status(), shard =>
            Assert.Equal(ShardState.Done, shard.State)
        );
        Assert.Equal(
            job.Load("one-machine.fits", Context).SelectMany(Numbers),
            job.Request.Results(job).SelectMany(batch => batch(Context)).SelectMany(Numbers),
            (a, b) => Math.Abs(a - b) <= 1e-9 * Math.Abs(a) + 1e-13
        );
    }

    private static double[] Numbers(object item) =>
        item switch
        {
            InversionResult result =>
            [
                result.Mu,
                result.Misfit,
                result.CrossTalk,
                result.Noise,
                result.ReachedDepth,
                result.ReachedFwhm,
                result.LiftedWaveVectors,
                .. result.Weights.ToArray(),
            ],
            _ => [((SolarMap)item).Noise, .. ((SolarMap)item).Values.ToArray()],
        };
}
