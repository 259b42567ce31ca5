using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// The Green's function at one height, which every filter and distance shares. Its tables are [k, 2n] for the real part
/// at frequency n and [k, 2n + 1] for the imaginary part.
/// </summary>
internal sealed class GreenLayer
{
    private readonly Stencil nodeValue,
        nodeSlope,
        cellValue,
        cellSlope;

    private GreenLayer(ModelSpectrum spectrum, double height)
    {
        Height = height;
        (U, USlope, V, VSlope, Divergence) = (New(), New(), New(), New(), New());
        (nodeValue, nodeSlope) = Stencils(spectrum.Column.Nodes, spectrum.Column.Observed + 1);
        (cellValue, cellSlope) = Stencils(spectrum.Column.Centres, spectrum.Column.Observed);

        PaddedMatrix New() => new(spectrum.K.Length, 2 * spectrum.Omega.Length);

        // U has a kink at the source and V a step, so a stencil stays on its own side.
        (Stencil, Stencil) Stencils(double[] places, int countBelow)
        {
            (int first, int end) =
                height <= WaveColumn.ObservationHeight ? (0, countBelow) : (spectrum.Column.Observed, places.Length);
            int start = Math.Clamp(
                places.Count(place => place < height) - Stencil.Cubic / 2,
                first,
                end - Stencil.Cubic
            );
            return (
                Stencil.Value(places, start, Stencil.Cubic, height),
                Stencil.Slope(places, start, Stencil.Cubic, height)
            );
        }
    }

    public double Height { get; }

    public PaddedMatrix U { get; }

    public PaddedMatrix USlope { get; }

    public PaddedMatrix V { get; }

    public PaddedMatrix VSlope { get; }

    public PaddedMatrix Divergence { get; }

    public static long Bytes(ModelSpectrum spectrum) =>
        5L * 2 * sizeof(double) * spectrum.K.Length * spectrum.Omega.Length;

    public static GreenLayer[] Solve(ModelSpectrum spectrum, IEnumerable<double> heights, RunContext context)
    {
        GreenLayer[] layers = [.. heights.Select(height => new GreenLayer(spectrum, height))];
        spectrum.Solve(
            "Solving for Green's functions",
            (k, n, response) =>
            {
                foreach (GreenLayer layer in layers)
                {
                    layer.Sample(k, n, response);
                }
            },
            context
        );
        return layers;
    }

    [MethodImpl(Simd.Inline)]
    private static void Store(PaddedMatrix table, int k, int n, Complex value) =>
        (table[k, 2 * n], table[k, 2 * n + 1]) = (value.Real, value.Imaginary);

    [MethodImpl(Simd.Hot)]
    private void Sample(int k, int n, WaveColumn.Response response)
    {
        Store(U, k, n, nodeValue.Apply(response.U));
        Store(USlope, k, n, nodeSlope.Apply(response.U));
        Store(V, k, n, cellValue.Apply(response.V));
        Store(VSlope, k, n, cellSlope.Apply(response.V));
        Store(Divergence, k, n, cellValue.Apply(response.Divergence));
    }
}
