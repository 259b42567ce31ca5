using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;
using Lanes = System.Numerics.Vector<double>;

namespace Sola.Inversion;

/// <summary>
/// The metric that is the orthogonal projection Π onto flows with ∇·(ρv) = 0 and no vz at the top layer.
/// Between two layers, the trapezoid rule makes continuity one condition on those two alone. With C the conditions,
/// Π = I − Cᴴ(CCᴴ)⁻¹C, and CCᴴ is tridiagonal, so a projection costs little more than a copy.
/// </summary>
internal sealed unsafe class MassConservation : Metric
{
    private readonly int vx,
        vy,
        vz,
        rows;

    // From the top down: each layer's index, half its distance from the one above, and the factor on that one's flow.
    private readonly int[] layers;
    private readonly double[] halfSteps,
        ratios;

    /// <param name="density">At each layer, in any unit.</param>
    private MassConservation(KernelSet kernels, IReadOnlyList<double> density)
        : base(kernels)
    {
        (IReadOnlyList<PhysicalQuantity> quantities, Layers heights) = (kernels.PhysicalQuantities, kernels.Layers);
        int count = heights.Count;
        (int x, int y, int z) = PhysicalQuantity.FindFlow(quantities)!.Value;
        (vx, vy, vz, rows) = (x * count, y * count, z * count, quantities.Count * count);
        layers = [.. Enumerable.Range(0, count).OrderByDescending(layer => heights.Heights[layer])];

        // One more of each, which is zero, for the condition that the bottom layer does not have below it.
        (halfSteps, ratios) = (new double[count + 1], new double[count + 1]);
        for (int j = 1; j < count; j++)
        {
            (int above, int here) = (layers[j - 1], layers[j]);
            halfSteps[j] = (heights.Heights[above] - heights.Heights[here]) / 2;
            ratios[j] = density[above] / density[here] * Math.Sqrt(heights.Thickness[here] / heights.Thickness[above]);
        }
    }

    /// <summary>Null unless the settings ask for it.</summary>
    public static MassConservation? For(KernelSet kernels, InversionSettings settings)
    {
        if (settings.MassConserving != true)
        {
            return null;
        }

        Check(kernels);
        int count = kernels.Layers.Count;
        return settings.Density?.Count == count && settings.Density.All(value => value > 0 && double.IsFinite(value))
            ? new(kernels, settings.Density)
            : throw SolaException.Argument(
                "BadDensity",
                $"Mass conservation needs a density above zero at each of the {count} heights of {kernels.Label}. "
                    + $"Give -Model, or set InversionSettings.Density from SolarModel.Density."
            );
    }

    /// <summary>Refuses kernels that cannot describe a flow that conserves mass.</summary>
    public static void Check(KernelSet kernels)
    {
        if (Obstacle(kernels) is SolaException error)
        {
            throw error;
        }
    }

    /// <summary>Null where the kernels can.</summary>
    public static SolaException? Obstacle(KernelSet kernels) =>
        PhysicalQuantity.FindFlow(kernels.PhysicalQuantities) is not var (x, y, z)
            ? SolaException.Argument(
                "NoFlowKernels",
                $"-MassConserving ties vx, vy and vz together, but the quantities of {kernels.Label} are "
                    + $"{string.Join(", ", kernels.Quantities)}. Give kernels for all three, or leave it out."
            )
        : kernels.Units[x] != kernels.Units[z] || kernels.Units[y] != kernels.Units[z]
            ? SolaException.Argument(
                "NoFlowKernels",
                $"-MassConserving needs vx, vy and vz in one unit, but those of {kernels.Label} are "
                    + $"{string.Join(", ", kernels.Units)}. Convert the kernels, or leave it out."
            )
        : kernels.Layers.Count < 2
            ? SolaException.Argument(
                "SingleLayer",
                $"-MassConserving follows the flow from layer to layer, but there is a single layer in "
                    + $"{kernels.Label}. Give kernels at several heights, or leave it out."
            )
        : null;

    /// <summary>The vz that a horizontal divergence drives, by the same conditions. Nothing is scaled.</summary>
    public static double[] Rise(IReadOnlyList<double> divergence, Layers layers, IReadOnlyList<double> density)
    {
        var rise = new double[layers.Count];
        int[] downward = [.. Enumerable.Range(0, layers.Count).OrderByDescending(layer => layers.Heights[layer])];
        double flux = 0;
        foreach ((int above, int here) in downward.Zip(downward.Skip(1)))
        {
            double step = layers.Heights[above] - layers.Heights[here];
            flux += step / 2 * (density[above] * divergence[above] + density[here] * divergence[here]);
            rise[here] = flux / density[here];
        }

        return rise;
    }

    [MethodImpl(Simd.Hot)]
    public override ComplexMatrix Weigh(ComplexMatrix columns, GridWave wave, Arena arena)
    {
        ComplexMatrix flows = arena.Copy(columns);
        using Arena.Mark scope = arena.Scope();
        (double kx, double ky) = wave.Slope;
        int count = layers.Length;
        double* lower = arena.Zeros(count + 1),
            inverses = arena.Doubles(count);
        for (int j = 0; j < count; j++)
        {
            double reach = (kx * kx + ky * ky) * halfSteps[j];
            double beside = j == 0 ? 0 : ratios[j] * (reach * halfSteps[j - 1] - 1);
            lower[j] = j == 0 ? 0 : beside * inverses[j - 1];
            inverses[j] = 1 / ((1 + ratios[j] * ratios[j]) * (1 + reach * halfSteps[j]) - lower[j] * beside);
        }

        var excess = (Lanes*)arena.Doubles((long)count * Lanes.Count);
        nint stride = flows.Stride;
        for (int pass = 0; pass < flows.Parts; pass++)
        {
            // The divergence is i k·v, so each part of vz goes with the other part of vx and vy.
            double sign = pass == 0 && !flows.IsReal ? -1 : 1,
                alongX = sign * kx,
                alongY = sign * ky;
            for (int column = 0; column < flows.Columns; column += Lanes.Count)
            {
                double* upward = flows.Part(pass) + column,
                    level = flows.Part(1 - pass) + column;

                // Downward: each condition's excess, with the forward elimination. What the layer above adds is
                // carried.
                Lanes above = default,
                    spread = default,
                    last = default;
                for (int j = 0; j < count; j++)
                {
                    nint x = (vx + layers[j]) * stride,
                        y = (vy + layers[j]) * stride,
                        z = (vz + layers[j]) * stride;
                    Lanes divergence = alongX * Vector.Load(level + x) + alongY * Vector.Load(level + y),
                        up = Vector.Load(upward + z);
                    (double q, double h) = (ratios[j], halfSteps[j]);
                    excess[j] = last = up - q * above - h * (divergence + q * spread) - lower[j] * last;
                    (above, spread) = (up, divergence);
                }

                // Upward: the multipliers λ, and then the flow less Cᴴλ.
                Lanes below = default;
                for (int j = count - 1; j >= 0; j--)
                {
                    nint x = (vx + layers[j]) * stride,
                        y = (vy + layers[j]) * stride,
                        z = (vz + layers[j]) * stride;
                    Lanes here = inverses[j] * excess[j] - lower[j + 1] * below;
                    double q = ratios[j + 1];
                    Lanes sum = halfSteps[j] * here + halfSteps[j + 1] * q * below;
                    (Vector.Load(upward + z) - here + q * below).Store(upward + z);
                    (Vector.Load(level + x) + alongX * sum).Store(level + x);
                    (Vector.Load(level + y) + alongY * sum).Store(level + y);
                    below = here;
                }
            }
        }

        return flows;
    }

    /// <summary>Cᴴ: its columns span the flows that Π removes.</summary>
    public ComplexMatrix Normals(GridWave wave, Arena arena)
    {
        (double kx, double ky) = wave.Slope;
        ComplexMatrix normals = arena.Matrix(rows, layers.Length);
        Elementwise.Clear(normals);
        void Set(int j, int layer, double up, double across)
        {
            normals[vz + layer, j] = up;
            normals[vx + layer, j] = new(0, kx * across);
            normals[vy + layer, j] = new(0, ky * across);
        }

        for (int j = 0; j < layers.Length; j++)
        {
            Set(j, layers[j], 1, halfSteps[j]);
            if (j > 0)
            {
                Set(j, layers[j - 1], -ratios[j], halfSteps[j] * ratios[j]);
            }
        }

        return normals;
    }
}
