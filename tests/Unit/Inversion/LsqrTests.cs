using System.Collections;
using MathNet.Numerics.LinearAlgebra;
using Sola.Data;
using Sola.Inversion;
using Sola.Tests.Support;
using static Sola.Tests.Support.RandomProblem;

namespace Sola.Tests.Inversion;

/// <summary>
/// Against the dense normal equations of the definition, from which the rows and columns of missing values are struck.
/// </summary>
public class LsqrTests
{
    private const double Mu = 0.04;

    private static readonly ProblemShape Small = new()
    {
        Measurements = 3,
        Layers = 2,
        KernelBox = new(3, 2, 1, 0),
        NoiseBox = new(3, 3, 1, 1),
    };

    private static readonly LsqrOptions Exact = new() { Tolerance = 1e-12, Realizations = 8 };

    [Theory]
    [InlineData(6, 6, true, 6, 0, 0, 0)]
    [InlineData(5, 5, true, 5, 1.7, 2.1, 0.02)]
    [InlineData(5, 4, false, 7, 0, 0, 0)]
    [InlineData(6, 2, false, 9, 0.8, 0, 0)]
    [InlineData(1, 4, false, 6, 0, 0, 0.01)]
    public void Masked_maps_equal_the_dense_solution(
        int width,
        int height,
        bool periodic,
        int denseGrid,
        double depthSmoothing,
        double horizontalSmoothing,
        double spread
    )
    {
        Case made = new(new(width, Small), width, height);
        InversionSettings settings = new()
        {
            DepthSmoothing = depthSmoothing,
            HorizontalSmoothing = horizontalSmoothing,
            SpreadWeight = spread,
        };

        var maps = made.Invert(settings, Exact with { Periodic = periodic });

        made.Agree(made.Dense(denseGrid, settings).Model, maps, map => map.Values, 1e-9);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(1.3, 0.9)]
    public void Mass_conserving_maps_equal_the_dense_solution_among_such_flows(double depth, double horizontal)
    {
        Case made = new(new(3, Small with { Quantities = 3, Layers = 3 }), 5, 5);
        InversionSettings settings = new()
        {
            MassConserving = true,
            Density = [7, 2.5, 1],
            DepthSmoothing = depth,
            HorizontalSmoothing = horizontal,
        };

        var maps = made.Invert(settings, Exact with { Periodic = true });

        made.Agree(made.Dense(5, settings).Model, maps, map => map.Values, 1e-8);
    }

    [Fact]
    public void Under_the_signal_flows_and_sound_speed_around_a_mask_are_as_wrong_as_they_say()
    {
        const int Side = 150;
        RandomProblem problem = DrawnSun.Problem(seed: 3, measurements: 8);
        SolarSignal signal = SolarSignal.Typical(120, 0.05, decay: 5);
        Random random = new(1);
        double[][][] sun = DrawnSun.Fields(signal, problem.Heights, Side, random);
        double[] values = DrawnSun.Times(problem, sun, Side, random);

        // Each disc holds nonsense, as a sunspot does.
        double Radius(int pixel) => double.Hypot(pixel % Side % 75 - 30, pixel / Side % 50 - 20);
        bool[] mask = [.. Enumerable.Range(0, Side * Side).Select(pixel => Radius(pixel) < 8)];
        double[] Filled(double fill) => [.. values.Select((value, i) => mask[i % mask.Length] ? fill : value)];
        double[] depths = [-problem.Heights[3]];
        InversionSettings settings = new() { Signal = signal };
        var maps = MaskedLeastSquares.Invert(
            problem.Kernels,
            problem.Noise,
            problem.TravelTimes(Filled(1e3), Side, Side),
            mu: null,
            depths: depths,
            settings: settings,
            options: new()
            {
                Mask = mask,
                Periodic = true,
                Realizations = 8,
            }
        );
        var filled = MapMaker.Apply(
            LeastSquares.Invert(problem.Kernels, problem.Noise, null, null, depths, settings with { GridSize = Side }),
            problem.TravelTimes(Filled(double.NaN), Side, Side),
            periodic: true
        );

        Assert.Equal(["vx", "vy", "vz", "c2"], maps.Select(map => map.Quantity));
        foreach ((int quantity, SolarMap map) in maps.Index())
        {
            (double Found, double True)[] Pairs(SolarMap of, double from, double to) =>
                [.. of.Values.ToArray().Zip(sun[quantity][3]).Where((_, i) => Radius(i) >= from && Radius(i) < to)];
            static double Error((double Found, double True)[] pairs) =>
                Math.Sqrt(pairs.Average(pair => Math.Pow(pair.Found - pair.True, 2)));
            var far = Pairs(map, 14, Side);
            double shared = far.Sum(pair => pair.Found * pair.True),
                power = far.Sum(pair => pair.True * pair.True),
                correlation = shared / Math.Sqrt(power * far.Sum(pair => pair.Found * pair.Found));
            Assert.InRange(Error(far) / map.TotalError, 0.9, 1.1);
            Assert.InRange(shared / power - map.Gain, -0.05, 0.05);
            Assert.InRange(correlation - map.ExpectedCorrelation, -0.04, 0.04);
            Assert.InRange(Error(Pairs(map, 0, 11)), 0, Error(Pairs(filled[quantity], 0, 11)));
        }
    }

    [Fact]
    public void A_smoothed_map_that_is_not_periodic_hardly_depends_on_its_margin()
    {
        Case made = new(new(4, Small), 12, 9);
        InversionSettings settings = new() { HorizontalSmoothing = 2 };

        Agreement.Close(
            made.Invert(settings with { GridSize = 60 }, Exact)[0].Values.ToArray(),
            made.Invert(settings, Exact)[0].Values.ToArray(),
            1e-3
        );
    }

    [Theory]
    [InlineData(8, 8, 8, false)]
    [InlineData(9, 6, 18, true)]
    [InlineData(2, 4, 4, false)]
    public void A_whole_periodic_map_equals_the_multichannel_one(int width, int height, int grid, bool cutNoise)
    {
        RandomProblem problem = new(5, Small with { Quantities = 3, CutNoise = cutNoise });
        Random random = new(1);
        double[] values = [.. Enumerable.Range(0, 3 * width * height).Select(_ => Gaussian(random) + 0.5)];
        TravelTimeMaps times = problem.TravelTimes(values, height, width);
        InversionSettings settings = new()
        {
            DepthSmoothing = 1,
            HorizontalSmoothing = 2,
            MassConserving = cutNoise,
            Density = [3, 1],
        };

        var maps = MaskedLeastSquares.Invert(
            problem.Kernels,
            problem.Noise,
            times,
            Mu,
            settings: settings,
            options: new() { Periodic = true }
        );

        var inversions = LeastSquares.Invert(
            problem.Kernels,
            problem.Noise,
            Mu,
            settings: settings with
            {
                GridSize = grid,
            }
        );
        var expected = MapMaker.Apply(inversions, times, periodic: true);
        Agreement.Close(
            [.. expected.SelectMany(map => map.Values.ToArray())],
            [.. maps.SelectMany(map => map.Values.ToArray())]
        );
        Assert.Equal(inversions.Select(each => each.ReachedDepth), maps.Select(map => map.ReachedDepth));
        Assert.All(maps, map => Assert.Equal(InversionMethod.Lsqr, map.Settings.Method));
    }

    [Theory]
    [InlineData(5, 5, true, 5)]
    [InlineData(6, 2, false, 8)]
    public void Error_bars_are_those_of_the_dense_estimator(int width, int height, bool periodic, int denseGrid)
    {
        Case made = new(new(6, Small), width, height);
        InversionSettings settings = new() { DepthSmoothing = 1, SpreadWeight = 0.01 };

        var maps = made.Invert(
            settings,
            new()
            {
                Periodic = periodic,
                Realizations = 3202,
                Seed = 3,
            },
            new() { Threads = 1 }
        );

        // Plain sampling would scatter by 1.25 % of each pixel's own error bar.
        made.Agree(made.Dense(denseGrid, settings).Deviations, maps, map => map.PixelNoise!, 0.05);
    }

    [Fact]
    public void Error_bars_are_exact_far_from_a_gap_and_unbiased_near_it()
    {
        RandomProblem problem = new(7, Small);
        bool[] mask = [.. Pairs(40, 40).Select(pixel => pixel is { First: < 10, Second: < 6 })];
        SolarMap Map(int seed, int realizations) =>
            MaskedLeastSquares.Invert(
                problem.Kernels,
                problem.Noise,
                problem.TravelTimes(new double[3 * 40 * 40], 40, 40),
                Mu,
                ["vx"],
                [-problem.Heights[1]],
                options: new()
                {
                    Periodic = true,
                    Mask = mask,
                    Seed = seed,
                    Realizations = realizations,
                }
            )[0];
        double Under(SolarMap map) =>
            map.PixelNoise!.ToArray().Where((_, i) => mask[i]).Average(value => value * value);

        SolarMap[] maps = [.. Enumerable.Range(0, 25).Select(seed => Map(seed, 8))];

        Assert.All(maps, map => Agreement.Close(map.Inversion!.Noise, map.PixelNoise![25, 23], 1e-3));
        Assert.NotEqual(Under(maps[0]), Under(maps[1]));
        Agreement.Close(Under(Map(99, 200)), maps.Average(Under), 0.08);
        Assert.Equal(0, maps[0].Scatter);
        double[] holed = [.. Pairs(3, mask.Length).Select(at => mask[at.Second] ? double.NaN : 0)];
        IReadOnlyList<InversionResult> compact = LeastSquares.Invert(
            problem.Kernels,
            problem.Noise,
            Mu,
            ["vx"],
            [-problem.Heights[1]]
        );
        SolarMap filled = MapMaker.Apply(compact, problem.TravelTimes(holed, 40, 40), periodic: true)[0];

        // Filling a hole costs trust around it, which a fit that leaves it out keeps.
        Assert.All(filled.Coverage.ToArray(), (share, i) =>
            Assert.InRange(maps[0].Coverage[i / 40, i % 40], share - 1e-9, mask[i] ? 0 : 1)
        );
        Assert.Equal(filled.Coverage[25, 23], maps[0].Coverage[25, 23], 1e-6);
        Assert.InRange(maps[0].TrustedPixels, filled.TrustedPixels + 1, mask.Count(masked => !masked));
    }

    [Theory]
    [Trait("Category", "Numerics")]
    [InlineData(6, 5, 10, 15, 30)]
    [InlineData(7, 3, 9, 6, 18)]
    public void The_operator_is_a_projection_and_has_its_adjoint(int width, int height, int columns, int rows, int size)
    {
        RandomProblem problem = new(8, Small with { Measurements = 5 });
        Random random = new(2);
        MapGrid grid = new(width, height, columns, rows, size);
        RunContext context = RunContext.Default;
        Problem posed = LeastSquares.Pose(
            problem.Kernels,
            problem.Noise,
            null,
            null,
            new() { GridSize = size },
            context
        );
        using WholeMapSystem system = new(posed, Mu, grid, drawsNoise: false, 0, context);
        BitArray Missing() => new([.. Pairs(height, width).Select(_ => random.Next(4) == 0)]);
        GapProjection<double> projection = new(grid, new(grid, [.. new int[5].Select(_ => Missing())]), system.Factors);
        using Spectra<double> x = projection.NewVector(),
            y = projection.NewVector(),
            ax = projection.NewVector(),
            ay = projection.NewVector();
        foreach ((int which, int a) in Pairs(2, 5))
        {
            double[] plane = [.. Pairs(columns, rows).Select(_ => Gaussian(random))];
            grid.Forward<double>(plane, rows, (which == 0 ? x : y).Re(a), (which == 0 ? x : y).Im(a));
        }

        // By the norm alone, since that is all that LSQR uses. It changes the second vector.
        static double Dot(Spectra<double> first, Spectra<double> second) =>
            Enumerable
                .Range(0, first.Count)
                .Sum(a =>
                {
                    double apart = first.Power(a) + second.Power(a);
                    second.Combine(a, 1, 1, first);
                    return (second.Power(a) - apart) / 2;
                });

        projection.Apply([x], [ax], context);
        projection.Apply([ax], [ay], context);
        Agreement.Close([.. ax.Both(3)], [.. ay.Both(3)]);
        using Spectra<double> pending = projection.NewVector();
        projection.StartAdjoint([y], [pending], context);
        projection.FinishAdjoint([pending], [new(ay, 0, 1)], context);
        Agreement.Close(Dot(y, ax), Dot(x, ay));
    }

    [Fact]
    public void Threads_and_values_under_the_mask_change_nothing()
    {
        Case made = new(new(9, Small), 30, 21);
        SolarMap one = made.Invert(new(), new(), new() { Threads = 1 })[1];
        made.Times[Array.IndexOf(made.Mask, true)] = double.PositiveInfinity;

        SolarMap other = made.Invert(new(), new(), new() { Threads = 3 })[1];

        Assert.Equal(one.Values.ToArray(), other.Values.ToArray());
        Assert.Equal(one.PixelNoise!.ToArray(), other.PixelNoise!.ToArray());
    }

    [Fact]
    public void A_repeated_measurement_adds_nothing()
    {
        RandomProblem problem = new(10, Small);
        problem.Repeat(0, 2);
        double[] values = new Case(problem, 7, 6).Times;
        Array.Copy(values, 0, values, 84, 42);
        TravelTimeMaps times = problem.TravelTimes(values, 6, 7);
        SolarMap Map(Func<int, bool> hidden) =>
            MaskedLeastSquares.Invert(
                problem.Kernels,
                problem.Noise,
                times,
                Mu,
                options: new() { Mask = [.. values.Select((_, i) => hidden(i))] }
            )[0];
        double[] once = Map(i => i % 42 == 9).Values.ToArray();

        problem.Scale(2, 0);
        Array.Clear(values, 84, 42);

        Agreement.Close(Map(i => i % 42 == 9).Values.ToArray(), once, 1e-4);
    }

    [Fact]
    public void Bad_requests_are_refused_by_cause()
    {
        Case made = new(new(11, Small), 9, 7);
        string Refusal(LsqrOptions options, InversionSettings? settings = null) =>
            Assert.Throws<SolaException>(() => made.Invert(settings ?? new(), options)).Id;

        Assert.Equal("ShapeMismatch", Refusal(new() { Mask = new bool[62] }));
        Assert.Equal("NothingSelected", Refusal(new() { Mask = [.. Enumerable.Repeat(true, 63)] }));
        Assert.Equal("BadMethod", Refusal(new() { Realizations = 1 }));
        Assert.Equal("GridTooSmall", Refusal(new(), new() { GridSize = 10 }));
        Assert.Equal("BadMethod", Refusal(new() { Periodic = true }, new() { GridSize = 64 }));
        Assert.Equal("OutOfMemory", Refusal(new(), new() { MemoryLimit = 1000 }));
        Assert.Equal("Negative", Refusal(new(), new() { HorizontalSmoothing = double.NaN }));
        Assert.Equal("NotConverged", Refusal(new() { MostSteps = 1 }));
        made.Times[Array.IndexOf(made.Mask, false)] = double.NegativeInfinity;
        Assert.Equal("NotFinite", Refusal(new()));
    }

    /// <summary>Random travel times, with a mask that all share and NaN that differ between measurements.</summary>
    private sealed class Case
    {
        private readonly RandomProblem problem;
        private readonly int width,
            height;

        public Case(RandomProblem problem, int width, int height)
        {
            (this.problem, this.width, this.height) = (problem, width, height);
            Random random = new(width * height);
            Mask = [.. Pairs(height, width).Select(pixel => pixel is { First: 1 or 2, Second: 0 or 1 or 3 })];
            Times =
            [
                .. Pairs(problem.Shape.Measurements, Mask.Length)
                    .Select(_ => random.Next(9) == 0 ? double.NaN : Gaussian(random) + 0.7),
            ];
        }

        public bool[] Mask { get; }

        public double[] Times { get; }

        public IReadOnlyList<SolarMap> Invert(
            InversionSettings settings,
            LsqrOptions options,
            RunContext? context = null
        ) =>
            MaskedLeastSquares.Invert(
                problem.Kernels,
                problem.Noise,
                problem.TravelTimes(Times, height, width),
                Mu,
                settings: settings,
                options: options with
                {
                    Mask = options.Mask ?? Mask,
                },
                context: context
            );

        /// <summary>Both as [quantity, z, y, x], of the map's pixels.</summary>
        public (double[] Model, double[] Deviations) Dense(int n, InversionSettings settings)
        {
            BruteForce brute = new(problem, n);
            int[] kept =
            [
                .. Enumerable.Range(0, Times.Length).Where(i => !double.IsNaN(Times[i]) && !Mask[i % Mask.Length]),
            ];
            int Cell(int i) => brute.Cell(i / Mask.Length, i / width % height, i % width);
            int[] rows = [.. kept.Select(Cell)];
            Matrix<double> forward = CreateMatrix.Dense(rows.Length, brute.Volume.Count, (i, cell) =>
                    brute.Shifted[rows[i], cell] * brute.Volume[cell]
                ),
                noise = CreateMatrix.Dense(rows.Length, rows.Length, (i, j) => brute.Covariance[rows[i], rows[j]]),
                white = settings.SpreadWeight / Mu * CreateMatrix.DenseIdentity<double>(rows.Length),
                weighted = (noise + white).Solve(forward).Transpose(),
                normal =
                    weighted * forward + Mu * LeastSquaresTests.Penalty(problem, brute, settings with { GridSize = n });
            Matrix<double> estimator = normal.Solve(weighted);
            if (settings.MassConserving == true)
            {
                Matrix<double> conditions = Continuity(brute, n, settings.Density!),
                    reach = normal.Solve(conditions.Transpose());
                estimator -= reach * (conditions * reach).Solve(conditions * estimator);
            }

            Vector<double> model = estimator * CreateVector.Dense([.. kept.Select(i => Times[i])]),
                variances = (estimator * noise).PointwiseMultiply(estimator).RowSums();
            int[] cells =
            [
                .. Enumerable.Range(0, problem.Shape.Quantities * problem.Shape.Layers * Mask.Length).Select(Cell),
            ];
            return ([.. cells.Select(cell => model[cell])], [.. cells.Select(cell => Math.Sqrt(variances[cell]))]);
        }

        public void Agree(
            double[] expected,
            IEnumerable<SolarMap> maps,
            Func<SolarMap, NumericArray> part,
            double tolerance
        ) =>
            Agreement.Close(
                expected,
                [
                    .. maps.OrderBy(map => (IndexOf(map.Quantity), Array.IndexOf(problem.Heights, -map.Depth)))
                        .SelectMany(map => part(map).ToArray()),
                ],
                tolerance
            );

        /// <summary>
        /// ρ vz is zero at the top, and below it the trapezoid integral of ρ ∇h·v. The heights rise, and n is odd.
        /// </summary>
        private Matrix<double> Continuity(BruteForce brute, int n, IReadOnlyList<double> density)
        {
            int layers = problem.Shape.Layers;
            double Slope(int lag) => -Math.Pow(-1, lag) * Math.PI / (n * Pixel * Math.Sin(Math.PI * lag / n));
            Matrix<double> conditions = CreateMatrix.Dense<double>(layers * n * n, brute.Volume.Count);
            foreach ((int z, int pixel) in Pairs(layers, n * n))
            {
                (int row, int y, int x) = (z * n * n + pixel, pixel / n, pixel % n);
                conditions[row, brute.Cell(2 * layers + z, y, x)] = density[z];
                foreach ((int step, int end) in Pairs(layers - 1 - z, 2))
                {
                    int at = z + step + end;
                    double weight = density[at] * (problem.Heights[z + step + 1] - problem.Heights[z + step]) / 2;
                    for (int lag = 1; lag < n; lag++)
                    {
                        conditions[row, brute.Cell(at, y, x + lag)] -= weight * Slope(lag);
                        conditions[row, brute.Cell(layers + at, y + lag, x)] -= weight * Slope(lag);
                    }
                }
            }

            return conditions;
        }
    }
}
