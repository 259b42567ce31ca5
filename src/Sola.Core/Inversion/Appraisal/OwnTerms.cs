using MathNet.Numerics.LinearAlgebra;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// Restates an averaging kernel in terms of its target's quantity, without changing what it makes of any flow. For div
/// and curl, those two take the places of vx and vy. For vz under mass conservation, what the kernel takes from the
/// divergence is moved to the vz that goes with it. The target plays no part, so it cannot flatter the kernel.
/// </summary>
internal sealed class OwnTerms
{
    /// <summary>
    /// In Mm. A divergence that drives less vz than a layer so thick stays as cross-talk. Moving that too would put
    /// tall spikes in the atmosphere, where there is next to no vz for them to weigh.
    /// </summary>
    private const double LeastRise = 0.15;

    private readonly int layers;
    private readonly (int X, int Y, int Z) flow = (-1, -1, -1);

    // From a kernel for the divergence to the kernel for vz that stands in for it, and back.
    private readonly Lazy<(DepthOperator Up, DepthOperator Back)>? moves;

    public OwnTerms(KernelSet kernels, InversionSettings settings)
    {
        layers = kernels.Layers.Count;
        if (settings.MassConserving == true)
        {
            flow = PhysicalQuantity.FindFlow(kernels.PhysicalQuantities)!.Value;
            moves = new(() => Moves(kernels.Layers, settings.Density!));
        }
    }

    /// <summary>Such a kernel says nothing at k = 0, where its quantity has no signal.</summary>
    public bool Changes(SoughtQuantity quantity) => quantity.Flow is not null || quantity.Place == flow.Z;

    public static IReadOnlyList<PhysicalQuantity> Quantities(KernelSet kernels, SoughtQuantity own)
    {
        PhysicalQuantity[] quantities = [.. kernels.PhysicalQuantities];
        foreach (SoughtQuantity derived in SoughtQuantity.All(kernels).Skip(quantities.Length))
        {
            quantities[derived.Place] = own.Flow is null ? quantities[derived.Place] : new(derived.Name, derived.Unit);
        }

        return quantities;
    }

    /// <param name="kernels">Columns as a <see cref="Metric"/> takes them, which stay as they are.</param>
    public ComplexMatrix Restate(ComplexMatrix kernels, SoughtQuantity own, GridWave wave, Arena arena)
    {
        if (!Changes(own))
        {
            return kernels;
        }

        ComplexMatrix restated = arena.Copy(kernels);
        using Arena.Mark scope = arena.Scope();
        ComplexMatrix Rows(int place) => restated.RowRange(place * layers, layers);
        (int x, int y) = own.Flow ?? (flow.X, flow.Y);
        ComplexMatrix Along((double X, double Y) factors)
        {
            double square = factors.X * factors.X + factors.Y * factors.Y,
                scale = square > 0 ? 1 / square : 0;
            ComplexMatrix part = DepthOperator.Mix(scale * factors.X, Rows(x), scale * factors.Y, Rows(y), arena);
            DepthOperator.Turn(part, 1);
            return part;
        }

        if (own.Flow is not null)
        {
            ComplexMatrix div = Along((own with { Place = x }).Factors(wave, kernels.IsReal)),
                curl = Along((own with { Place = y }).Factors(wave, kernels.IsReal));
            Elementwise.Copy(div, Rows(x));
            Elementwise.Copy(curl, Rows(y));
            return restated;
        }

        if (wave.Slope == (0, 0))
        {
            Elementwise.Clear(Rows(flow.Z));
        }

        ComplexMatrix upward = moves!.Value.Up.Times(Along(wave.Slope), arena),
            moved = moves.Value.Back.Times(upward, arena);
        DepthOperator.Turn(moved, -1);
        Elementwise.Add(Rows(flow.Z), 1, upward, Rows(flow.Z));
        Elementwise.Add(Rows(x), -wave.Slope.X, moved, Rows(x));
        Elementwise.Add(Rows(y), -wave.Slope.Y, moved, Rows(y));
        return restated;
    }

    private static (DepthOperator, DepthOperator) Moves(Layers layers, IReadOnlyList<double> density)
    {
        double[] roots = [.. layers.Thickness.Select(Math.Sqrt)];
        double[] Driven(int layer) =>
            [
                .. MassConservation
                    .Rise([.. roots.Select((root, z) => z == layer ? 1 / root : 0)], layers, density)
                    .Zip(roots, (rise, root) => rise * root),
            ];
        double[][] back = [.. Enumerable.Range(0, layers.Count).Select(Driven)];
        Matrix<double> rise = Matrix<double>.Build.DenseOfColumnArrays(back),
            ridge = Matrix<double>.Build.DenseDiagonal(layers.Count, LeastRise * LeastRise);
        return (new((rise.TransposeAndMultiply(rise) + ridge).Cholesky().Solve(rise).ToRowArrays()), new(back));
    }
}
