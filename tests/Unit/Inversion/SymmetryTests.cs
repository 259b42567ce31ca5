using Sola.Data;
using Sola.Formats;
using Sola.Forward;
using Sola.Inversion;
using Sola.Spectral;
using Sola.Tests.Support;

namespace Sola.Tests.Inversion;

/// <summary>
/// What is solved with symmetry is what is solved without, and no symmetry is used that is not there.
/// </summary>
public class SymmetryTests
{
    private const string Turns = "mirrors and quarter turns,",
        Mirrors = "mirrors,",
        None = "none,";

    private static readonly TradeOff Mu = TradeOff.FromMu(0.02);

    [Theory]
    [InlineData(7, true)]
    [InlineData(8, true)]
    [InlineData(8, false)]
    [Trait("Category", "Numerics")]
    public void Periodic_weights_are_those_of_the_definition(int n, bool turns)
    {
        RandomProblem problem = SymmetricProblem.Of(1, turns: turns);
        (Target[] targets, List<string> told) = (Flows(problem), []);
        InversionSettings settings = new() { GridSize = n, Tolerance = 0 };

        var results = Solver.Invert(
            problem.Kernels,
            problem.Noise,
            targets,
            Mu,
            settings,
            new() { Verbose = told.Add }
        );

        AssertUsed(turns ? Turns : Mirrors, told);
        BruteForce definition = new(problem, n);
        Assert.All(Enumerable.Range(0, 3), i => Agreement.Solution(definition.Solve(targets[i], 0.02), results[i]));
    }

    [Theory]
    [InlineData(16, true)]
    [InlineData(15, false)]
    [InlineData(null, true)]
    [InlineData(null, false)]
    [Trait("Category", "Numerics")]
    public void Indefinite_noise_is_lifted_alike(int? n, bool turns)
    {
        RandomProblem problem = SymmetricProblem.Of(
            2,
            SymmetricProblem.Shape with
            {
                CutNoise = true,
                Quantities = 4,
            },
            turns
        );
        Target[] targets = [.. Flows(problem), problem.Target(3)];

        InversionResult[] results = Compare(
            turns ? Turns : Mirrors,
            problem.Kernels,
            problem.Noise,
            targets,
            Mu,
            new() { GridSize = n }
        );

        Assert.True(results[0].LiftedWaveVectors > 0);
    }

    [Theory, MemberData(nameof(Settings))]
    public void Every_setting_gives_the_general_result(int? n, bool turns, string how, string option)
    {
        // More measurements than rows, so that the systems are solved in model space where they can be.
        RandomProblem problem = SymmetricProblem.Of(3, SymmetricProblem.Shape with { Measurements = 16 }, turns);
        InversionSettings settings = new()
        {
            GridSize = n,
            MassConserving = option == "mass",
            Density = [.. problem.Heights.Select(z => Math.Exp(-z / 1.3))],
            CrossTalkWeight = option == "cross-talk" ? 7 : 1,
            SpreadWeight = option == "spread" ? 0.01 : 0,
            Unconstrained = option == "free",
        };
        string used = turns && option != "cross-talk" ? Turns : Mirrors;

        // A vz that conserves mass cannot be made as noisy as vx must be.
        Target[] targets =
        [
            .. Flows(problem, fwhm: 7).Where(target => (how, option, target.Quantity) != ("level", "mass", "vz")),
        ];

        Compare(used, problem.Kernels, problem.Noise, targets, Choice(how), settings);
    }

    public static TheoryData<int?, bool, string, string> Settings()
    {
        TheoryData<int?, bool, string, string> cases = [];
        foreach (int? n in (int?[])[24, null])
        {
            cases.Add(n, true, "level", "");
            cases.Add(n, false, "level", "mass");
            cases.Add(n, true, "corner", "mass");
            cases.Add(n, true, "mu", "cross-talk");
            cases.Add(n, true, "corner", "spread");
            cases.Add(n, true, "mu", "free");
        }

        return cases;
    }

    [Theory]
    [InlineData(16)]
    [InlineData(null)]
    public void L_curves_are_the_general_ones(int? n)
    {
        RandomProblem problem = SymmetricProblem.Of(4);
        List<string> told = [];
        IReadOnlyList<LCurvePoint> Curves(RunContext context) =>
            Solver.LCurve(problem.Kernels, problem.Noise, Flows(problem)[..3], null, new() { GridSize = n }, context);

        var (expected, actual) = (Curves(new() { IgnoresSymmetry = true }), Curves(new() { Verbose = told.Add }));

        AssertUsed(Turns, told);
        Assert.Equal(expected.Select(point => point.IsCorner), actual.Select(point => point.IsCorner));
        Assert.All(expected.Zip(actual), pair => AssertFigures(pair.First, pair.Second));
    }

    [Theory]
    [InlineData(12)]
    [InlineData(null)]
    public void Quarter_turns_need_every_twin_among_the_targets(int? n)
    {
        RandomProblem problem = SymmetricProblem.Of(5);
        void Check(string used, params Target[] targets) =>
            Compare(used, problem.Kernels, problem.Noise, targets, Mu, new() { GridSize = n });

        Check(Turns, problem.Target(2));
        Check(Turns, problem.Target(1), problem.Target(1), problem.Target(0), problem.Target(0));
        Check(Mirrors, problem.Target(1));
        Check(Mirrors, problem.Target(0), problem.Target(1), problem.Target(0));
        Check(Mirrors, problem.Target(0), problem.Target(1, share: 0.5));
        Check(Mirrors, problem.Target(0), problem.Target(1, fwhm: 3.2));
    }

    [Fact]
    public void Twins_with_different_trade_offs_each_get_their_own()
    {
        RandomProblem problem = SymmetricProblem.Of(5);
        Target[] targets = [problem.Target(0), problem.Target(1)];
        Problem posed = new(problem.Kernels, problem.Noise, targets, new() { GridSize = 7 }, new());

        Outcome[] outcomes = Solver.Invert(posed, [TradeOff.FromMu(0.02), TradeOff.FromMu(3)], new());

        Agreement.Solution(new BruteForce(problem, 7).Solve(targets[0], 0.02), outcomes[0].Result!);
        Agreement.Solution(new BruteForce(problem, 7).Solve(targets[1], 3), outcomes[1].Result!);
    }

    [Theory]
    [InlineData("one pixel of a kernel", 1e-7, None)]
    [InlineData("one pixel of a kernel", 1e-11, Turns)]
    [InlineData("one pixel of the noise", 1e-7, None)]
    [InlineData("one half of a covariance", 1e-7, None)]
    [InlineData("a kernel of another parity", 1e-7, None)]
    [InlineData("the centre of a kernel", 1e-7, Mirrors)]
    [InlineData("one variance", 1e-7, Mirrors)]
    public void A_slight_asymmetry_is_not_taken_for_rounding(string where, double amount, string used)
    {
        RandomProblem problem = SymmetricProblem.Of(6);
        switch (where)
        {
            case "one pixel of a kernel":
                problem.K[7, 2, 2, 0, 1] += amount;
                break;
            case "one pixel of the noise":
                problem.Lambda[6, 2, 0, 0] += amount;
                break;
            case "one half of a covariance":
                problem.Lambda[6, 1, 1, 1] += amount;
                break;
            case "a kernel of another parity":
                RandomProblem.Pairs(5, 5).ToList().ForEach(at => problem.K[0, 2, 1, at.First, at.Second] = amount);
                break;
            case "the centre of a kernel":
                problem.K[0, 0, 1, 2, 2] += amount;
                break;
            default:
                problem.Lambda[3, 3, 1, 1] += amount;
                break;
        }

        Compare(used, problem.Kernels, problem.Noise, Flows(problem), Mu, new() { GridSize = 9 });
    }

    [Theory]
    [InlineData(true, 1, 3e-7, Turns)]
    [InlineData(false, 1, 3e-7, None)]
    [InlineData(true, 1, 1e-4, None)]
    [InlineData(true, 1e-3, 3e-3, None)]
    public void Single_precision_may_be_as_asymmetric_as_its_rounding(
        bool inFloats,
        double unit,
        double error,
        string used
    )
    {
        // The last quantity has its own unit, and the errors.
        (RandomProblem problem, Random random, List<string> told) = (SymmetricProblem.Of(6), new(2), []);
        KernelSet exact = problem.Kernels;
        int each = exact.Layers.Count * exact.Box.Area;
        KernelSet Stored(double share) =>
            new(
                new MemoryPlanes(
                    [
                        .. exact
                            .Values.ToArray()
                            .Select(
                                (value, i) =>
                                    i / each % 3 < 2
                                        ? value
                                        : unit * value * (1 + share * (2 * random.NextDouble() - 1))
                            )
                            .Select(value => inFloats && share > 0 ? (float)value : value),
                    ],
                    exact.Box.Height,
                    exact.Box.Width
                ),
                exact.Names,
                exact.PhysicalQuantities,
                exact.Layers,
                exact.PixelSize,
                exact.Box,
                "s"
            );
        InversionResult Invert(double share, RunContext context) =>
            Solver.Invert(Stored(share), problem.Noise, Flows(problem), Mu, new() { GridSize = 9 }, context)[0];

        InversionResult result = Invert(error, new() { Verbose = told.Add });

        AssertUsed(used, told);
        Agreement.Close(Invert(0, new()).Weights.ToArray(), result.Weights.ToArray(), 100 * error);
    }

    [SkippableFact]
    public void Another_programs_single_precision_kernels_have_every_symmetry()
    {
        KernelSet kernels = SolaFile.ReadKernels(SharedData.Find("flows/kernels.fits"));
        NoiseCovariance noise = SolaFile.ReadNoise(SharedData.Find("flows/noise.fits"));

        Assert.NotNull(SymmetrySearch.Find(kernels, noise.MatchedTo(kernels), new())?.Exchange);
    }

    [Theory]
    [InlineData(12)]
    [InlineData(null)]
    public void A_missing_partner_leaves_the_mirrors_and_an_off_centre_box_nothing(int? n)
    {
        RandomProblem problem = SymmetricProblem.Of(7);
        RandomProblem oblong = SymmetricProblem.Of(
            7,
            SymmetricProblem.Shape with
            {
                KernelBox = Box.Centred(19, 3),
            },
            turns: false
        );
        void Check(string used, KernelSet kernels) =>
            Compare(used, kernels, problem.Noise, Flows(problem), Mu, new() { GridSize = 2 * n });

        Check(Mirrors, problem.Kernels.Select([0, 1, 2, 4, 5, 6, 7]));
        Check(Mirrors, oblong.Kernels);
        Check(None, Changed(problem.Kernels, box: new(5, 5, 1, 2)));
    }

    [Fact]
    public void A_vector_is_found_under_any_names_but_vx_must_be_its_x_component()
    {
        RandomProblem problem = SymmetricProblem.Of(8);
        void Check(string used, params string[] names) =>
            Compare(
                used,
                Changed(problem.Kernels, names),
                problem.Noise,
                [.. names.Select(name => Target.Gaussian(name, 1.5, 3, 2))],
                Mu,
                new() { GridSize = 9 }
            );

        Check(Turns, "west", "north", "up");
        Check(None, "vz", "vy", "vx");
    }

    [Theory]
    [InlineData(64)]
    [InlineData(null)]
    public void Threads_and_the_memory_limit_change_no_bit(int? n)
    {
        RandomProblem problem = SymmetricProblem.Of(
            9,
            SymmetricProblem.Shape with
            {
                Measurements = 48,
                Layers = 12,
                CutNoise = true,
            }
        );
        (List<string> told, Target[] targets) = ([], Flows(problem)[..3]);
        double[] Run(int threads, long? limit) =>
            [
                .. Solver
                    .Invert(
                        problem.Kernels,
                        problem.Noise,
                        targets,
                        TradeOff.Corner,
                        new() { GridSize = n, MemoryLimit = limit },
                        new() { Threads = threads, Verbose = told.Add }
                    )
                    .SelectMany(result =>
                        result.Weights.ToArray().Concat([result.Mu, result.Misfit, result.Noise, result.ReachedFwhm])
                    ),
            ];
        long least = 1 << 20;
        while (Record.Exception(() => Run(1, least)) is SolaException { Id: "OutOfMemory" })
        {
            least += 1 << 19;
        }

        double[] expected = Run(3, null);
        told.Clear();

        Assert.Equal(expected, Run(2, least));
        AssertUsed(Turns, told);
        Assert.Contains(told, line =>
            line.Contains(n is null ? "formed at each step" : "batches", StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData(48)]
    [InlineData(null)]
    public void Born_kernels_and_model_noise_have_every_symmetry(int? n)
    {
        (KernelSet kernels, NoiseCovariance noise) = Born.Value;
        Target[] targets = [.. kernels.Quantities.Select(quantity => Target.Gaussian(quantity, 1, 20, 2))];

        Compare(Turns, kernels, noise, targets, TradeOff.FromMu(1e-7), new() { GridSize = n });
    }

    private static Lazy<(KernelSet, NoiseCovariance)> Born { get; } =
        new(() =>
        {
            Measurement[] measurements =
            [
                .. from filter in (string[])["f", "p1"]
                from geometry in (string[])["oi", "ew", "ns", "mn"]
                select new Measurement(filter, geometry, 9),
            ];
            ForwardModel model = new() { PixelSize = 2.2, Size = 21 };
            return (model.Kernels(measurements, maximumDepth: 4, layerCount: 5), model.Noise(measurements, 24));
        });

    /// <summary>vx, vy and vz at two depths and widths, with twins apart.</summary>
    private static Target[] Flows(RandomProblem problem, double fwhm = 3.1) =>
        [
            problem.Target(1, fwhm: fwhm),
            problem.Target(2, fwhm: fwhm),
            problem.Target(0, fwhm: fwhm),
            problem.Target(0, 0.7, 1.2 * fwhm),
            problem.Target(1, 0.7, 1.2 * fwhm),
        ];

    private static TradeOff Choice(string how) =>
        how == "mu" ? Mu
        : how == "level" ? TradeOff.FromNoiseLevel(0.06)
        : TradeOff.Corner;

    private static KernelSet Changed(KernelSet kernels, string[]? names = null, Box? box = null) =>
        new(
            kernels.Values.Planes,
            kernels.Names,
            [.. (names ?? kernels.Quantities).Select(PhysicalQuantity.Named)],
            kernels.Layers,
            kernels.PixelSize,
            box ?? kernels.Box,
            "s"
        );

    private static InversionResult[] Compare(
        string used,
        KernelSet kernels,
        NoiseCovariance noise,
        Target[] targets,
        TradeOff tradeOff,
        InversionSettings settings
    )
    {
        List<string> told = [],
            warned = [],
            generalWarned = [];
        InversionResult[] Invert(RunContext context) =>
            [.. Solver.Invert(kernels, noise, targets, tradeOff, settings, context)];

        InversionResult[] general = Invert(new() { IgnoresSymmetry = true, Warning = generalWarned.Add });
        InversionResult[] results = Invert(new() { Verbose = told.Add, Warning = warned.Add });

        AssertUsed(used, told);
        Assert.Equal(generalWarned.Count, warned.Count);
        foreach ((InversionResult expected, InversionResult actual) in general.Zip(results))
        {
            AssertFigures(expected, actual);
            Agreement.Close(expected.Weights.ToArray(), actual.Weights.ToArray(), 1e-6, "weights");
            Agreement.Close(
                [expected.ReachedDepth, expected.ReachedFwhm, expected.ReachedDepthFwhm],
                [actual.ReachedDepth, actual.ReachedFwhm, actual.ReachedDepthFwhm],
                1e-6,
                "resolution"
            );
            Assert.Equal(
                (expected.SolvedWaveVectors, expected.LiftedWaveVectors),
                (actual.SolvedWaveVectors, actual.LiftedWaveVectors)
            );
        }

        return results;
    }

    private static void AssertFigures(TargetResult expected, TargetResult actual)
    {
        Agreement.Close(expected.Mu, actual.Mu, 1e-6, "mu");
        Agreement.Close(expected.Noise, actual.Noise, 1e-6, "noise");
        Agreement.Close([expected.Misfit, expected.CrossTalk], [actual.Misfit, actual.CrossTalk], 1e-6, "misfit");
    }

    private static void AssertUsed(string used, List<string> told) =>
        Assert.StartsWith(
            $"Symmetry: {used}",
            told.Single(line => line.StartsWith("Symmetry", StringComparison.Ordinal)),
            StringComparison.Ordinal
        );
}
