using Sola.Data;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>
/// For each output, the sum over the channels of weights correlated with a map: Σ_a Σ_r' w_a(r') m_a(r + r').
/// </summary>
/// <param name="Step">Names the work in progress reports.</param>
/// <param name="Maps">A plane for each channel.</param>
/// <param name="Weights">For each output, a square plane for each channel, with zero offset at n div 2.</param>
/// <param name="Periodic">Whether the maps repeat beyond their edges, or are zero there.</param>
internal sealed record Correlation(string Step, PlaneSource Maps, IReadOnlyList<PlaneSource> Weights, bool Periodic)
{
    /// <summary>
    /// Sees (output, channel, weights) once each, an output's channels in order, which saves reading them again.
    /// </summary>
    public Action<int, int, ReadOnlySpan<double>>? Observe { get; init; }

    /// <summary>A map for each output.</summary>
    public double[][] Compute(RunContext context) =>
        Compute(
            TilePlan.Choose(Maps.Rows, Maps.Columns, Weights[0].Rows, Periodic, (int)Maps.Count, Weights.Count),
            context
        );

    public double[][] Compute(TilePlan plan, RunContext context) => Simd.Run(new Work(this, plan, context)).Results;

    private struct Work(Correlation job, TilePlan plan, RunContext context) : IVectorWork
    {
        public double[][] Results { get; private set; } = [];

        public void Run<T>()
            where T : unmanaged, ISimd<T> => Results = Correlator<T>.Run(job, plan, context);
    }
}
