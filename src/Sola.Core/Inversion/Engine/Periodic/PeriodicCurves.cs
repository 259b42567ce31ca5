using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>The L-curves of every target, summed over the reduced systems of the leading wave vectors.</summary>
internal sealed class PeriodicCurves : ITradeOffCurves
{
    private readonly IReadOnlyList<CurveChunk> chunks;
    private readonly WavePlan plan;
    private readonly RunContext context;
    private readonly double[] skipped,
        floors;

    public PeriodicCurves(WavePlan plan, IReadOnlyList<CurveChunk> chunks, RunContext context)
    {
        (this.plan, this.chunks, this.context) = (plan, chunks, context);
        int count = plan.Problem.Targets.Count;
        skipped = [.. Enumerable.Range(0, count).Select(plan.SkippedMisfit)];

        // A cost is found as a difference, so one that is this far under the target's power is rounding.
        floors =
        [
            .. Enumerable
                .Range(0, count)
                .Select(target => 1e-13 * plan.Problem.TargetPower(Math.Min(target, plan.Twin(target)))),
        ];
        double[] signal = new double[count],
            noise = new double[count];
        foreach (CurveChunk chunk in chunks)
        {
            chunk.AddTraces(signal, noise);
        }

        double[] Whole(double[] sums) => [.. sums.Select((sum, target) => sum + sums[plan.Twin(target)])];
        Scales = [.. Whole(signal).Zip(Whole(noise), (above, below) => above > 0 && below > 0 ? above / below : 1)];
    }

    public IReadOnlyList<double> Scales { get; }

    public CurvePoint[][] Evaluate(double[][] mu)
    {
        var parts = new CurvePoint[chunks.Count][,];
        context.ForEach(
            "Seeking mu",
            parts.Length,
            () => new Arena(),
            (chunk, arena) => parts[chunk] = chunks[chunk].Evaluate(mu, arena)
        );
        return [.. mu.Select((values, point) => values.Select((_, target) => Sum(parts, point, target)).ToArray())];
    }

    private CurvePoint Sum(CurvePoint[][,] parts, int point, int target)
    {
        int twin = plan.Twin(target);
        double cost = skipped[target],
            variance = 0;
        foreach (CurvePoint[,] part in parts)
        {
            cost += (part[point, target].Cost + part[point, twin].Cost) / 2;
            variance += (part[point, target].Variance + part[point, twin].Variance) / 2;
        }

        return new(Math.Max(cost, floors[target]), variance);
    }
}
