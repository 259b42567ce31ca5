using Sola.Data;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>
/// For each output, the sum over the channels of weights correlated with a map: Σ_a Σ_r' w_a(r') m_a(r + r').
/// </summary>
/// <param name="Step">Names the work in progress reports.</param>
/// <param name="Maps">A plane for each channel.</param>
/// <param name="Weights">For each output, a plane for each channel, with zero offset at size div 2.</param>
/// <param name="Periodic">Whether the maps repeat beyond their edges, or are zero there.</param>
internal sealed record Correlation(string Step, PlaneSource Maps, IReadOnlyList<PlaneSource> Weights, bool Periodic)
{
    /// <summary>
    /// Sees (output, channel, weights) once each, an output's channels in order, which saves reading them again.
    /// </summary>
    public Action<int, int, ReadOnlySpan<double>>? Observe { get; init; }

    /// <summary>More sets of maps like <see cref="Maps"/>, which share the work of transforming the weights.</summary>
    public IReadOnlyList<PlaneSource> OtherMaps { get; init; } = [];

    /// <summary>The size of each result, where only the corner at pixel (0, 0) is wanted.</summary>
    public (int Rows, int Columns)? Corner { get; init; }

    /// <summary>A map for each output, and then the same for each of <see cref="OtherMaps"/>.</summary>
    public double[][] Compute(RunContext context) => Compute(Plan(), context);

    /// <summary>The memory that the work takes, results included.</summary>
    public double Bytes(int threads)
    {
        (int rows, int columns) = Corner ?? (Maps.Rows, Maps.Columns);
        double results = (1.0 + OtherMaps.Count) * Weights.Count * rows * columns;
        return sizeof(double) * results + Plan().Bytes((int)Maps.Count, threads);
    }

    public double[][] Compute(TilePlan plan, RunContext context) => Simd.Run(new Work(this, plan, context)).Results;

    private TilePlan Plan() =>
        TilePlan.Choose(
            TileAxis.Candidates(Maps.Rows, Weights[0].Rows, Periodic),
            TileAxis.Candidates(Maps.Columns, Weights[0].Columns, Periodic),
            (int)Maps.Count,
            Weights.Count,
            1 + OtherMaps.Count
        );

    private struct Work(Correlation job, TilePlan plan, RunContext context) : IVectorWork
    {
        public double[][] Results { get; private set; } = [];

        public void Run<T>()
            where T : unmanaged, ISimd<T> => Results = Correlator<T>.Run(job, plan, context);
    }
}
