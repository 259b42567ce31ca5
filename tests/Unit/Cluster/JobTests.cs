using Sola.Cluster;
using Sola.Data;
using Sola.Inversion;
using static Sola.Cluster.ShardState;

namespace Sola.Tests.Cluster;

public sealed class JobTests
{
    private static readonly TradeOff Fixed = TradeOff.FromMu(0.05);

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 6)];

    [Theory]
    [InlineData(1, "mu")]
    [InlineData(4, "mu")]
    [InlineData(1000, "mu")]
    [InlineData(3, "corner")]
    [InlineData(3, "level")]
    public void Merged_shards_equal_one_machine(int shards, string choice)
    {
        InversionSettings settings = new()
        {
            GridSize = 10,
            CrossTalkWeight = 2.5,
            SpreadWeight = 1e-3,
            Tolerance = 1e-3,
            Unconstrained = true,
        };
        using TestJob probe = new(Fixed, settings: settings);
        IReadOnlyList<InversionResult> Solve(TradeOff how) =>
            Solver.Invert(probe.Inputs.Kernels, probe.Inputs.Noise, probe.Targets, how, settings);
        TradeOff tradeOff = choice switch
        {
            "mu" => Fixed,
            "corner" => TradeOff.Corner,
            _ => TradeOff.FromNoiseLevel(Solve(Fixed).Min(result => result.Noise)),
        };

        using TestJob job = new(tradeOff, shards, settings: settings);
        job.RunAll();

        Assert.All(job.Status(), shard => Assert.Equal(Done, shard.State));
        InversionResult[] merged = [.. job.Merge().Cast<InversionResult>()];
        Assert.Equal(2, merged.Length);
        foreach ((InversionResult expected, InversionResult actual) in Solve(tradeOff).Zip(merged))
        {
            Assert.Equal(expected.Weights.ToArray(), actual.Weights.ToArray());
            NoiseCorrelation correlation = actual.Estimate.NoiseCorrelation!;
            Assert.Equal(expected.Estimate.NoiseCorrelation!.Shares, correlation.Shares);
            Assert.Equal(
                expected.Estimate with
                {
                    Target = actual.Target,
                    NoiseCorrelation = correlation,
                },
                actual.Estimate
            );
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Any_split_of_mixed_trade_offs_equals_one_machine_with_its_warnings(int seed)
    {
        Random random = new(seed);
        InversionSettings settings = new()
        {
            // From 24 up, a chunk holds several wave vectors.
            GridSize = random.Next(9, 36),
            Tolerance = random.Next(2) * 1e-6,
            CrossTalkWeight = random.Next(1, 3),
            Unconstrained = random.Next(3) == 0,
        };
        using TestJob probe = new(Fixed, seed: seed, settings: settings);
        Problem problem = new(probe.Inputs.Kernels, probe.Inputs.Noise, probe.Targets, settings, RunContext.Default);
        double level = Solver.Invert(problem, [Fixed, Fixed], RunContext.Default)[1].Result!.Noise;
        TradeOff[] tradeOffs = [seed % 2 == 0 ? TradeOff.Corner : Fixed, TradeOff.FromNoiseLevel(level)];
        List<string> expectedWarnings = [],
            warnings = [];
        Outcome[] expected = Solver.Invert(problem, tradeOffs, new() { Warning = expectedWarnings.Add });

        using TestJob job = new(tradeOffs[0], random.Next(2, 8), seed, settings, second: tradeOffs[1]);
        job.RunAll();

        InversionResult[] merged = [.. job.Merge(new() { Warning = warnings.Add }).Cast<InversionResult>()];
        Assert.Equal(expectedWarnings, warnings);
        Assert.Equal(
            expected.Select(outcome => outcome.Result!.Weights.ToArray()),
            merged.Select(result => result.Weights.ToArray())
        );
        Assert.Equal(
            expected.Select(outcome =>
                (outcome.Result!.Mu, outcome.Result.Misfit, outcome.Result.Noise, outcome.Result.MapNoise)
            ),
            merged.Select(result => (result.Mu, result.Misfit, result.Noise, result.MapNoise))
        );
    }

    [Fact]
    public void Shards_that_settled_on_different_values_of_mu_are_not_merged()
    {
        using TestJob job = new(TradeOff.Corner, 2);
        job.RunAll();

        // A high bit of the first mu, which follows the six numbers of the heading.
        FlipBit(job.Folder.Locate("shards/3.part"), 6 * sizeof(int) + 6);
        Assert.Equal("ShardsDisagree", Assert.Throws<SolaException>(() => job.Merge()).Id);
    }

    [Fact]
    public void A_noise_level_out_of_reach_fails_that_target_alone()
    {
        using TestJob job = new(TradeOff.FromNoiseLevel(1e9), second: Fixed);
        job.RunAll();
        object[] merged = job.Merge();
        Assert.Equal("NoiseLevelOutOfReach", Assert.IsType<SolaException>(merged[0]).Id);
        Assert.Contains("whose noise ranges from", ((SolaException)merged[0]).Message);
        Assert.Equal(0.05, Assert.IsType<InversionResult>(merged[1]).Mu);
    }

    [Theory]
    [InlineData(2, 0.05)]
    [InlineData(1, 0.06)]
    public void A_shard_of_other_inputs_is_named_and_not_merged(int seed, double mu)
    {
        using TestJob job = new(Fixed),
            other = new(TradeOff.FromMu(mu), seed: seed);
        job.RunAll();
        other.Run(1);
        CopyShard(other.Folder, 1, job.Folder, 1);
        CopyShard(job.Folder, 0, job.Folder, 2);

        Assert.Equal([Done, OtherInputs, OtherInputs], job.Status().Select(shard => shard.State));
        Assert.Contains(
            "OtherInputs: shard 1-2",
            Assert.Throws<SolaException>(() => JobMonitor.RequireDone(job.Folder, job.Status())).Message
        );
    }

    [Fact]
    public void A_changed_bit_a_lost_part_and_a_torn_receipt_are_damage_and_a_part_alone_is_nothing()
    {
        using TestJob job = new(Fixed, 4);
        job.RunAll();
        FlipBit(job.Folder.Locate("shards/0.part"), 40);
        File.Delete(job.Folder.Locate("shards/1.part"));
        File.WriteAllText(job.Folder.ReceiptOf(2), File.ReadAllText(job.Folder.ReceiptOf(2))[..60]);
        File.Delete(job.Folder.ReceiptOf(3));

        Assert.Equal([Damaged, Damaged, Damaged, Missing], job.Status().Select(shard => shard.State));
    }

    [Fact]
    public void An_edited_request_disowns_the_shards()
    {
        using TestJob job = new(Fixed);
        job.RunAll();
        Edit(job, "0.05", "0.5");
        Assert.All(job.Status(), shard => Assert.Equal(OtherInputs, shard.State));
    }

    [Theory]
    [InlineData("\"Format\": 1", "\"Format\": 99", "NewerVersion")]
    [InlineData("\"ShardCount\": 3", "\"ShardCount\": -3", "DamagedFile")]
    [InlineData("\"Inversion\"", "\"Other\"", "DamagedFile")]
    [InlineData("\"Targets\"", "\"", "DamagedFile")]
    public void A_request_that_cannot_be_read_is_refused(string from, string to, string id)
    {
        using TestJob job = new(Fixed);
        Edit(job, from, to);
        Assert.Equal(id, Assert.Throws<SolaException>(() => JobFolder.Open(job.Folder.Path)).Id);
    }

    [Fact]
    public void Every_file_carries_its_format_and_a_newer_one_is_refused_by_name()
    {
        using TestJob job = new(Fixed, 2);
        job.RunAll();
        string part = job.Folder.Locate("shards/1.part");
        File.WriteAllBytes(part, [99, .. File.ReadAllBytes(part).Skip(1)]);
        Assert.Contains(
            "1.part' is in the format of another version",
            Assert.Throws<SolaException>(() => job.Merge()).Message
        );

        Edit(job, "\"Format\": 1", "\"Format\": 99", "shards/0.json");
        Assert.Contains("0.json' is in the format of another version", job.Status()[0].Detail);

        Edit(job, "\"Format\": 1", "\"Format\": 99", JobFolder.StateFile);
        Assert.Equal("NewerVersion", Assert.Throws<SolaException>(() => JobFolder.Open(job.Folder.Path).SlurmName).Id);
    }

    [Fact]
    public void A_request_that_lacks_later_settings_is_still_the_same_job()
    {
        using TestJob job = new(Fixed);
        Edit(job, "\"SpreadWeight\": 0,", "");
        JobFolder older = JobFolder.Open(job.Folder.Path);
        ShardRunner.Run(older, 0, null, RunContext.Default);

        JobSubmitter.Prepare(older.Path, job.Plan, job.Module, replace: false, RunContext.Default);
        Assert.Equal(Done, job.Status()[0].State);
    }

    [Fact]
    public void Inputs_may_be_copied_but_not_changed_and_are_mended_without_losing_shards()
    {
        using TestJob job = new(Fixed);
        string kernels = job.Folder.Locate("kernels.fits");
        File.SetLastWriteTimeUtc(kernels, DateTime.UtcNow.AddDays(-1));
        job.Run(0);

        using TestJob other = new(Fixed, seed: 2);
        File.WriteAllBytes(kernels, File.ReadAllBytes(other.Folder.Locate("kernels.fits")));
        Assert.Equal("JobInputsChanged", Assert.Throws<SolaException>(() => job.Run(1)).Id);
        Assert.Equal([Done, Failed, Missing], job.Status().Select(shard => shard.State));
        Assert.Contains("no longer what was submitted", job.Status()[1].Detail);

        Assert.True(
            JobSubmitter
                .Prepare(job.Folder.Path, job.Plan, job.Module, replace: false, RunContext.Default)
                .InputsAreIntact(RunContext.Default)
        );
        Assert.Equal(Done, job.Status()[0].State);
    }

    [Fact]
    public void A_second_round_needs_the_very_first_round_that_is_there()
    {
        using TestJob job = new(TradeOff.Corner, 2);
        job.Run(0);
        Assert.Contains("needs shard 1", Assert.Throws<SolaException>(() => job.Run(2)).Message);
        job.Run(1, 2, 3);

        // As if shard 1 had run again, on a processor that rounds otherwise.
        string part = job.Folder.Locate("shards/1.part");
        FlipBit(part, 100);
        JobJson.Write(
            job.Folder.ReceiptOf(1),
            JobJson.Read<Receipt>(job.Folder.ReceiptOf(1)) with
            {
                Outputs = [Digest.OfFile(part, RunContext.Default)],
            }
        );
        Assert.Equal([Done, Done, OtherInputs, OtherInputs], job.Status().Select(shard => shard.State));
    }

    [Theory]
    [InlineData("7|0|PENDING|Resources", Pending)]
    [InlineData("7|0|PENDING|QOSMaxJobsPerUserLimit", Pending)]
    [InlineData("7|0|PENDING|QOSMaxWallDurationPerJobLimit", Blocked)]
    [InlineData("7|0|PENDING|PartitionTimeLimit", Blocked)]
    [InlineData("7|0|PENDING|launch failed requeued held", Blocked)]
    [InlineData("7|0|PENDING|JobHeldUser", Blocked)]
    [InlineData("7|0|PENDING|JobHoldMaxRequeue", Blocked)]
    [InlineData("7|0|PENDING|QOSMinGRES", Blocked)]
    [InlineData("7|0|PENDING|MaxMemPerLimit", Blocked)]
    [InlineData("7|0|PENDING|AssocMaxMemPerNode", Blocked)]
    [InlineData("7|0|PENDING|ReservationInvalid", Blocked)]
    [InlineData("7|0|PENDING|ReservationDeleted", Blocked)]
    [InlineData("7|0|PENDING|AccountNotAllowed", Blocked)]
    [InlineData("7|0|PENDING|Job's QOS not permitted to use this partition (big allows high not normal)", Blocked)]
    [InlineData("7|0|PENDING|Reservation", Pending)]
    [InlineData("7|0|PENDING|AssocGrpCpuLimit", Pending)]
    [InlineData("7|0|PENDING|MaxMemoryPerAccount", Pending)]
    [InlineData("7|0|PENDING|ReqNodeNotAvail, UnavailableNodes:held01", Pending)]
    [InlineData("7|0|COMPLETING|None", Running)]
    [InlineData("7|0|TIMEOUT|TimeLimit", Killed)]
    [InlineData("7|0|OUT_OF_MEMORY|OutOfMemory", Killed)]
    [InlineData("7|0|FAILED|NonZeroExitCode", Failed)]
    [InlineData("7|0|COMPLETED|None", Missing)]
    [InlineData("CLUSTER: a\n10|0|RUNNING|None\n9|0|CANCELLED|None\n", Running)]
    [InlineData("", Missing)]
    public void The_queue_explains_a_shard_with_no_result(string listing, ShardState expected)
    {
        using TestJob job = new(Fixed, 1);
        Assert.Equal(expected, job.Status(listing)[0].State);
    }

    [Fact]
    public void Waiting_outlasts_a_dropped_request_and_a_result_that_shows_up_late()
    {
        using TestJob job = new(Fixed, 1);
        int calls = 0;
        Dictionary<int, SlurmTask> Queue()
        {
            if (++calls == 4)
            {
                job.Run(0);
            }

            return calls == 2
                ? throw SolaException.BadData("SlurmFailed", $"busy")
                : SlurmTask.Parse(calls == 1 ? "7|0|RUNNING|None" : "7|0|COMPLETED|None");
        }

        Assert.Equal(Done, new JobMonitor(job.Folder, Queue, RunContext.Default).Wait(null)[0].State);
    }

    [Fact]
    public void Waiting_can_be_stopped()
    {
        using TestJob job = new(Fixed, 1);
        using CancellationTokenSource stop = new();
        RunContext context = new() { Cancellation = stop.Token, Progress = (_, _) => stop.Cancel() };
        Assert.Throws<OperationCanceledException>(() =>
            new JobMonitor(job.Folder, () => SlurmTask.Parse("7|0|PENDING|Priority"), context).Wait(null)
        );
    }

    [Fact]
    public void A_survey_shard_is_disowned_when_its_file_changes_but_not_when_it_is_cleared_away()
    {
        using TestJob job = new(Fixed);
        string[] files = [.. Enumerable.Range(0, 3).Select(day => job.Folder.Locate($"day{day}.fits"))];
        void Observe(int day, int rows) =>
            Sola.Formats.SolaFile.Save(
                files[day],
                [job.Inputs.TravelTimes(job.Inputs.DrawNoise(new(day), rows, 12), rows, 12)],
                overwrite: true
            );
        Array.ForEach([0, 1, 2], day => Observe(day, 10));
        JobPlan plan = SurveyJob.Plan(
            Solver.Invert(job.Inputs.Kernels, job.Inputs.Noise, job.Targets, Fixed, job.Settings),
            [.. files.Select(file => Sola.Formats.SolaFile.ReadTravelTimes(file))],
            periodic: false,
            8,
            RunContext.Default
        );
        JobFolder survey = JobWriter.Write(job.Folder.Locate("survey"), plan, job.Module, null, RunContext.Default);
        Array.ForEach([0, 1, 2], shard => ShardRunner.Run(survey, shard, null, RunContext.Default));

        Observe(1, 30);
        File.Delete(files[2]);
        Assert.Equal(
            [Done, OtherInputs, Done],
            new JobMonitor(survey, () => [], RunContext.Default).Status().Select(shard => shard.State)
        );
    }

    [Fact]
    public void Shards_are_listed_in_ranges() => Assert.Equal("0-2,4,7-8", Slurm.Ranges([0, 1, 2, 4, 7, 8]));

    private static void CopyShard(JobFolder from, int shard, JobFolder to, int place) =>
        Array.ForEach(["part", "json"], extension =>
            File.Copy(
                from.Locate(JobFolder.ShardName(shard, extension)),
                to.Locate(JobFolder.ShardName(place, extension)),
                overwrite: true
            )
        );

    private static void FlipBit(string path, int offset)
    {
        byte[] bytes = File.ReadAllBytes(path);
        bytes[offset] ^= 1;
        File.WriteAllBytes(path, bytes);
    }

    private static void Edit(TestJob job, string from, string to, string file = JobFolder.RequestFile)
    {
        string path = job.Folder.Locate(file),
            text = File.ReadAllText(path);
        Assert.Contains(from, text);
        File.WriteAllText(path, text.Replace(from, to, StringComparison.Ordinal));
    }
}
