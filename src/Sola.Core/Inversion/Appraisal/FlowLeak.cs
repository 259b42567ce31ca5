using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// What a map of vz makes of a <see cref="TypicalFlow"/>: the power that it takes from the flow's horizontal part,
/// and that from vz itself. The horizontal part is many times the stronger and follows the same pattern, so a little
/// cross-talk can outweigh vz, and even reverse its sign.
/// </summary>
internal sealed unsafe class FlowLeak
{
    private readonly int vx,
        vy,
        vz;
    private readonly double step;

    // For each layer, times the root of its thickness: the horizontal speed, and vz over the divergence at the surface.
    private readonly double[] across,
        upward;

    private FlowLeak(Problem problem, (int X, int Y, int Z) flow)
    {
        (vx, vy, vz) = flow;
        Layers layers = problem.Kernels.Layers;
        step = 2 * Math.PI / (problem.GridSize * problem.Kernels.PixelSize);
        across = [.. layers.Heights.Zip(layers.Thickness, (z, dz) => TypicalFlow.Profile(-z) * Math.Sqrt(dz))];
        upward = [.. layers.Heights.Zip(layers.Thickness, (z, dz) => TypicalFlow.Rise(-z) * Math.Sqrt(dz))];
    }

    /// <summary>Null where no target can suffer from it.</summary>
    public static FlowLeak? For(Problem problem) =>
        problem.Continuity is null
        && problem.Kernels.Layers.Count > 1
        && PhysicalQuantity.FindFlow(problem.Kernels.PhysicalQuantities) is { } flow
        && problem.Quantities.Contains(flow.Z)
            ? new(problem, flow)
            : null;

    /// <summary>The horizontal part's amplitude in the map, over that of vz.</summary>
    public static double Ratio(double horizontal, double vertical) =>
        horizontal > 0 ? Math.Sqrt(horizontal / vertical) : 0;

    /// <summary>Adds one wave vector's horizontal and vertical power, if the column's quantity is vz.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(
        int quantity,
        WaveVector wave,
        double share,
        in ComplexMatrix response,
        int column,
        Span<double> powers
    )
    {
        if (quantity != vz)
        {
            return;
        }

        double kx = step * wave.X,
            ky = step * wave.Y,
            k = Math.Sqrt(kx * kx + ky * ky);
        double power = k > 0 ? TypicalFlow.Power(k) : 0;
        if (power < 1e-6)
        {
            return;
        }

        double alongRe = 0,
            alongIm = 0,
            upRe = 0,
            upIm = 0;
        nint block = across.Length * response.Stride,
            at = column;
        for (int z = 0; z < across.Length; z++, at += response.Stride)
        {
            alongRe += across[z] * (kx * response.Re[at + vx * block] + ky * response.Re[at + vy * block]);
            alongIm += across[z] * (kx * response.Im[at + vx * block] + ky * response.Im[at + vy * block]);
            upRe += upward[z] * response.Re[at + vz * block];
            upIm += upward[z] * response.Im[at + vz * block];
        }

        (alongIm, upIm) = response.IsReal ? (0, 0) : (alongIm, upIm);
        powers[0] += share * power * (alongRe * alongRe + alongIm * alongIm) / (k * k);
        powers[1] += share * power * (upRe * upRe + upIm * upIm) * k * k;
    }
}
