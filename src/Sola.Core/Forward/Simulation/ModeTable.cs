using System.Runtime.Intrinsics;

namespace Sola.Forward;

/// <summary>
/// The modes f to p6 at wavenumbers that are even in √k. A mode's displacement is (i k̂ V, U), with unit inertia.
/// </summary>
internal sealed class ModeTable
{
    public const int Ridges = 7;

    private const int Count = 200,
        Batch = LayeredFlow.Batch;

    /// <summary>In mHz. Higher modes have no power, and are left out.</summary>
    private const double HighestFrequency = 7;

    private readonly double firstRoot,
        rootStep;
    private readonly (double Omega, double Seen, double Across)[][] modes = new (double, double, double)[Count][];
    private readonly Shapes[][] shapes = new Shapes[Count][];

    public ModeTable(SolarModel model, double lowest, double highest, LayeredFlow? flow, RunContext context)
    {
        (firstRoot, rootStep) = (Math.Sqrt(lowest), (Math.Sqrt(highest) - Math.Sqrt(lowest)) / (Count - 1));
        WaveColumn column = new(model);
        double[] heights = flow?.Heights ?? [];
        (Stencil Value, Stencil Slope)[] onNodes = Array.ConvertAll(heights, z => Stencils(column.Nodes, z)),
            onCells = Array.ConvertAll(heights, z => Stencils(column.Centres, z));
        Stencil observed = Stencils(column.Centres, WaveColumn.ObservationHeight).Value;
        double[] masses = [.. heights.Select((z, layer) => model.Density(z) * flow!.Thickness[layer])],
            speeds = Array.ConvertAll(heights, model.Speed);
        context.ForEach("Finding the modes", Count, index =>
        {
            double k = Math.Pow(firstRoot + index * rootStep, 2);
            modes[index] = Array.ConvertAll(column.RidgeFrequencies(k, Ridges), omega => (omega, 0.0, 0.0));
            shapes[index] = Array.ConvertAll(new int[heights.Length / Batch], _ => new Shapes());
            for (
                int ridge = 0;
                ridge < Ridges && modes[index][ridge].Omega < WaveSettings.Angular(HighestFrequency);
                ridge++
            )
            {
                double omega = modes[index][ridge].Omega;
                WaveColumn.Response mode = column.Residue(k, omega);
                double seen = modes[index][ridge].Seen = Math.Sqrt(mode.U[column.Observed].Real);
                modes[index][ridge].Across = observed.Apply(mode.V).Real / (seen * seen);
                for (int layer = 0; layer < heights.Length; layer++)
                {
                    Shapes batch = shapes[index][layer / Batch];
                    double u = onNodes[layer].Value.Apply(mode.U).Real / seen,
                        v = onCells[layer].Value.Apply(mode.V).Real / seen,
                        div = onCells[layer].Value.Apply(mode.Divergence).Real / seen;
                    int lane = layer % Batch;
                    Set(ref batch.U[ridge], lane, u);
                    Set(ref batch.V[ridge], lane, v);
                    Set(ref batch.Divergence[ridge], lane, div);
                    Set(ref batch.USlope[ridge], lane, onNodes[layer].Slope.Apply(mode.U).Real / seen);
                    Set(ref batch.VSlope[ridge], lane, onCells[layer].Slope.Apply(mode.V).Real / seen);
                    Set(ref batch.OntoU[lane], ridge, masses[layer] * u);
                    Set(ref batch.OntoV[lane], ridge, masses[layer] * v);
                    Set(
                        ref batch.OntoDivergence[lane],
                        ridge,
                        masses[layer] * speeds[layer] * speeds[layer] * div / (2 * omega)
                    );
                }
            }
        });
    }

    /// <summary>A mode's angular frequency, and U and V / U at the observed height: zero if it is left out.</summary>
    public (double Omega, double Seen, double Across) Mode(double k, int ridge)
    {
        double place = Place(k);
        int below = Math.Min((int)place, Count - 2);
        return (
            double.Lerp(modes[below][ridge].Omega, modes[below + 1][ridge].Omega, place - below),
            modes[(int)Math.Round(place)][ridge].Seen,
            modes[(int)Math.Round(place)][ridge].Across
        );
    }

    /// <summary>Those of the nearest wavenumber, for each batch of layers.</summary>
    public Shapes[] ShapesAt(double k) => shapes[(int)Math.Round(Place(k))];

    private static (Stencil Value, Stencil Slope) Stencils(double[] places, double z)
    {
        int start = Math.Clamp(places.Count(place => place < z) - Stencil.Cubic / 2, 0, places.Length - Stencil.Cubic);
        return (Stencil.Value(places, start, Stencil.Cubic, z), Stencil.Slope(places, start, Stencil.Cubic, z));
    }

    private static void Set(ref Vector256<float> vector, int lane, double value) =>
        vector = vector.WithElement(lane, (float)value);

    private double Place(double k) => (Math.Sqrt(k) - firstRoot) / rootStep;

    /// <summary>
    /// The modes on one batch of layers: for each ridge a vector over the layers; and, to project a force onto them,
    /// for each layer a vector over the ridges that holds the layer's weight.
    /// </summary>
    public sealed class Shapes
    {
        public Vector256<float>[] U { get; } = new Vector256<float>[Ridges];

        public Vector256<float>[] V { get; } = new Vector256<float>[Ridges];

        public Vector256<float>[] USlope { get; } = new Vector256<float>[Ridges];

        public Vector256<float>[] VSlope { get; } = new Vector256<float>[Ridges];

        public Vector256<float>[] Divergence { get; } = new Vector256<float>[Ridges];

        public Vector256<float>[] OntoU { get; } = new Vector256<float>[Batch];

        public Vector256<float>[] OntoV { get; } = new Vector256<float>[Batch];

        public Vector256<float>[] OntoDivergence { get; } = new Vector256<float>[Batch];
    }
}
