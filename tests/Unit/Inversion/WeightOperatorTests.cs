using Sola.Data;
using Sola.Inversion;
using Sola.Numerics;
using Sola.Tests.Support;

namespace Sola.Tests.Inversion;

/// <summary>The linear operators of the search for compact weights.</summary>
[Trait("Category", "Numerics")]
public sealed class WeightOperatorTests : IDisposable
{
    private readonly Arena arena = new();
    private readonly Random random = new(1);

    private delegate void Operator(WeightVector[] inputs, WeightVector[] results, RunContext context);

    public void Dispose() => arena.Dispose();

    [Theory]
    [InlineData(false, 35)]
    [InlineData(true, 8)]
    public void Each_operator_is_the_adjoint_of_its_partner(bool mirrored, int measurements)
    {
        RandomProblem data = mirrored
            ? SymmetricProblem.Of(3, turns: false)
            : new(3, new() { Measurements = measurements });
        Problem problem = new(data.Kernels, data.Noise, [data.Target(0, fwhm: 9)], new(), new());
        WavePlan plan = new(problem, ProblemSymmetry.Find(problem, null, new()));
        CompactLayout layout = new(plan, problem.Grid.Reach!.Value, new(Curves: false, Weights: true));
        using SystemSweep sweep = new(plan, 0, new());
        using NormalEquations equations = new(layout, sweep, 0, null);
        using BlockPreconditioner preconditioner = new(layout, equations.Blocks, 1, sweep);
        WeightSpace space = layout.Space;
        Factors[] window =
        [
            .. Enumerable.Range(0, 2).Select(odd => layout.Basis.Windowed(odd, x => 1.0 / (2 + x * x))),
        ];
        void Window(WeightVector[] inputs, WeightVector[] results, RunContext context) =>
            space.Window(window, inputs, results, context);
        Operator InSearch(
            Func<Descent, WeightVector> input,
            Action<Descent[]> run,
            Func<Descent, WeightVector> result
        ) =>
            (inputs, results, _) =>
            {
                WeightVector room = WeightVector.Zeros(ConjugateGradients.Vectors * space.VectorLength, 0, arena);
                Descent search = Search(inputs[0], room, space);
                input(search).CopyFrom(inputs[0]);
                run([search]);
                results[0].CopyFrom(result(search));
            };
        Operator multiply = InSearch(each => each.Direction, all => equations.Multiply(all, ""), each => each.Product),
            solve = InSearch(each => each.Residual, preconditioner.Apply, each => each.Direction);

        Assert.Equal(mirrored, space is MirroredSpace);
        AssertAdjoint(space.ToWaves, space.ToModes, Weights(space), Draw(space.SpectrumLength));
        Assert.All([Window, multiply, solve], each => AssertAdjoint(each, each, Weights(space), Weights(space)));

        // The band holds all but 1e-8 of the modes' power along each axis.
        (WeightVector weights, WeightVector spectrum) = (Weights(space), Draw(space.SpectrumLength));
        space.ToWaves([weights], [spectrum], new());
        Assert.InRange(spectrum.Dot(spectrum) / weights.Dot(weights), 1 - 2e-8, 1 + 1e-12);
    }

    [Fact]
    public void A_window_on_the_modes_multiplies_the_weights_pixel_by_pixel()
    {
        // With every wave vector in the band, the modes span all weights, and nothing of the product is lost.
        const int Side = 9;
        ModeBasis basis = new(Side / 2, Side, Side / 2, 1e-8);
        GeneralSpace space = new(basis, [.. WaveVectors.HalfPlane(Side)], Side, 1);
        WeightVector amplitudes = Draw(space.VectorLength);
        double[] Pixels() =>
            new NumericArray(new CompactWeights(basis, amplitudes.Values.ToArray(), 1, Side), 1).ToArray();
        static double Window(int offset) => 1 / (1.5 + offset * offset);
        double[] expected =
        [
            .. Pixels().Select((weight, i) => weight * Window(i % Side - Side / 2) * Window(i / Side - Side / 2)),
        ];

        space.Window([basis.Windowed(0, Window), basis.Windowed(1, Window)], [amplitudes], [amplitudes], new());

        Agreement.Close(expected, Pixels());
    }

    /// <summary>⟨A x, y⟩ = ⟨x, Aᵀ y⟩</summary>
    private void AssertAdjoint(Operator forward, Operator adjoint, WeightVector x, WeightVector y)
    {
        WeightVector there = WeightVector.Zeros(y.Values.Length, 0, arena),
            back = WeightVector.Zeros(x.Values.Length, 0, arena);
        forward([x], [there], new());
        adjoint([y], [back], new());

        Assert.NotEqual(0, there.Dot(y));
        Agreement.Close(there.Dot(y), x.Dot(back), 1e-10);
    }

    private unsafe ConjugateGradients Search(WeightVector right, WeightVector room, WeightSpace space) =>
        new(new(right, 1, null), 0.05, Precision.Usual, new(room.Start, space.VectorLength, 0))
        {
            Spectrum = WeightVector.Zeros(space.SpectrumLength, 0, arena),
        };

    /// <summary>Passing through the space's own transform leaves zeros where no mode is.</summary>
    private WeightVector Weights(WeightSpace space)
    {
        WeightVector weights = Draw(space.VectorLength);
        space.ToModes([Draw(space.SpectrumLength)], [weights], new());
        return weights;
    }

    private WeightVector Draw(int length)
    {
        WeightVector vector = WeightVector.Zeros(length, 0, arena);
        foreach (ref double value in vector.Values)
        {
            value = random.NextDouble() - 0.4;
        }

        return vector;
    }
}
