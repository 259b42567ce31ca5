using Sola.Data;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>The families of one filter, which share its nodes and its Green's function. Threads may share it.</summary>
internal sealed class FilterScattering : IDisposable
{
    private readonly WaveNodes nodes;
    private readonly FilteredGreen filter;
    private readonly Scattering[] scatterings;

    public FilterScattering(ForwardSetup setup, Family[] families, bool flows)
    {
        WavePacket packet = families[0].Packet;
        PolarCanvas[] canvases = Array.ConvertAll(families, family => setup.CanvasFor(family));
        int highestOrder = Math.Max(1, families.Max(family => setup.HighestOrderOn(family.Packet.Path.To)));
        nodes = new(
            setup,
            packet.Passed,
            canvases,
            families.Max(family => family.Outer),
            highestOrder + 2,
            tolerance: 1e-7
        );
        filter = new(packet.Gain, nodes);
        var transforms = canvases
            .Distinct()
            .ToDictionary(canvas => canvas, _ => new Scattering.Transforms?[highestOrder + 1]);
        scatterings =
        [
            .. families.Zip(canvases, (family, canvas) =>
                new Scattering(setup, family, nodes, filter, flows, m =>
                    transforms[canvas][m] ??= new(nodes, canvas, m)
                )
            ),
        ];
    }

    /// <summary>Hands over each family's <see cref="LobeKernels"/> in a layer, and that of any pairs.</summary>
    public void Scatter(GreenLayers layers, int layer, Arena arena, Action<Family, double[][], PairKernel?> receive)
    {
        using Arena.Mark scope = arena.Scope();
        var green = new ComplexMatrix[(int)GreenLayers.Part.Divergence + 1];
        foreach (GreenLayers.Part part in layers.Parts)
        {
            green[(int)part] = filter.Of(layers, layer, part, arena);
        }

        foreach (Scattering scattering in scatterings)
        {
            using Arena.Mark familyScope = arena.Scope();
            (double[][] rings, PairKernel? pairs) = scattering.Scatter(green, layers.Heights[layer], arena);
            receive(scattering.Family, rings, pairs);
        }
    }

    public void Dispose() => nodes.Dispose();
}
