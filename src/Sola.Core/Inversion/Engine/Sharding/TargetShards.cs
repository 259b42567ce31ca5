using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// An inversion for compact weights, with some of the targets for each shard. Their wave vectors are coupled, but one
/// target's search never depends on another's, so a single round does everything.
/// </summary>
internal sealed class TargetShards(Problem problem, IReadOnlyList<TradeOff> tradeOffs, int shards)
    : ShardedInversion(problem, tradeOffs, Math.Min(shards, tradeOffs.Count))
{
    public override void WriteWeights(int shard, PartSource curves, Stream stream, RunContext context)
    {
        // The settings hold the whole problem's grid and reach, so a part of it is solved on the same ones.
        (int first, int end) = Targets(shard);
        Problem part = new(
            Problem.Kernels,
            Problem.Noise,
            [.. Problem.Targets.Take(first..end)],
            Problem.Settings,
            context with
            {
                Warning = null,
            }
        );
        (MuChoice choice, Solution? solution) = Solver.Solve(part, [.. TradeOffs.Take(first..end)], context);
        using BinaryWriter writer = Begin(shard, stream);
        writer.Write(solution!.SolvedWaveVectors);
        writer.Write(solution.LiftedWaveVectors);
        WriteWarnings(writer, solution.Warnings);

        // The modes go with their amplitudes, since another processor might choose other signs for them.
        ModeBasis basis = ((CompactWeights)solution.Weights![0]).Basis;
        writer.Write(basis.Count);
        WriteArrays(writer, [basis.Functions(0).Values, basis.Functions(1).Values]);
        for (int target = 0; target < end - first; target++)
        {
            ((double misfit, double crossTalk, double variance), ChosenMu mu) = (
                solution.Scores[0][target],
                choice[target]
            );
            ((double depth, double fwhm, double depthFwhm), double ofMean, SignalMoments expected, var correlation) =
                solution.Findings![target];
            writer.Write(mu.Unreached);
            WriteArrays(
                writer,
                [
                    [
                        mu.Mu,
                        expected.Target,
                        misfit,
                        crossTalk,
                        variance,
                        depth,
                        fwhm,
                        depthFwhm,
                        ofMean,
                        expected.Shared,
                        expected.Response,
                    ],
                    ((CompactWeights)solution.Weights[target]).Amplitudes,
                    [.. correlation?.Shares ?? []],
                ]
            );
        }
    }

    public override Outcome[] Merge(PartSource weights, RunContext context)
    {
        List<(ChosenMu Mu, Score Score, Findings Findings, PlaneSource Weights)> targets = [];
        List<string> warnings = [];
        (int solved, int lifted) = (0, 0);
        (int reach, int measurements) = (Problem.Grid.Reach!.Value, Problem.Kernels.Names.Count);
        void Read(int shard, int format, BinaryReader reader)
        {
            (solved, lifted) = (reader.ReadInt32(), reader.ReadInt32());
            warnings.AddRange(ReadWarnings(reader));
            int count = reader.ReadInt32(),
                side = 2 * reach + 1;
            Factors Functions() =>
                count is >= 1 && count <= reach + 1
                    ? new(ReadArray(reader, new double[side * count]), side, count, count, 1)
                    : throw new InvalidDataException();
            ModeBasis basis = new([Functions(), Functions()]);
            for (int target = Targets(shard).First; target < Targets(shard).End; target++)
            {
                string unreached = reader.ReadString();

                // Format 2 knows no signal, and in its places has figures that are no longer used.
                double[] f = ReadArray(reader, new double[format < 3 ? 10 : 11]);
                SignalMoments expected = format < 3 ? SignalMoments.Unknown : new(f[1], f[9], f[10]);
                double[] amplitudes = ReadArray(reader, new double[2 * Simd.Pad(measurements) * basis.Modes.Length]);
                NoiseCorrelation? correlation =
                    format < 3 ? null : NoiseCorrelation.Restore(Problem.GridSize, ReadArray(reader));
                targets.Add(
                    (
                        new(f[0], unreached),
                        new(f[2], f[3], f[4]),
                        new(new(f[5], f[6], f[7]), f[8], expected, correlation),
                        new CompactWeights(basis, amplitudes, measurements, Problem.GridSize)
                    )
                );
            }
        }

        ReadAll(weights, context, Read);
        Solution solution = new([
            [.. targets.Select(target => target.Score)],
        ])
        {
            SolvedWaveVectors = solved,
            LiftedWaveVectors = lifted,
            Warnings = [.. warnings.Distinct()],
            Weights = [.. targets.Select(target => target.Weights)],
            Findings = [.. targets.Select(target => target.Findings)],
        };
        return Outcome.Collect(
            Problem,
            new(Problem, TradeOffs, [.. targets.Select(each => each.Mu)]),
            solution,
            context
        );
    }

    protected override int[] Heading(int shard) =>
        [Problem.GridSize, Problem.Grid.Reach!.Value, Targets(shard).First, Targets(shard).End];

    private (int First, int End) Targets(int shard) => Share(shard, TradeOffs.Count);
}
