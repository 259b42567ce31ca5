using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Forward;
using Sola.Numerics;
using Sola.Observed.Waves;

namespace Sola.Observed.TravelTimes;

/// <summary>
/// Makes a setup's maps from a cube's waves. A travel time is linear in the cross-covariance, so it is a weighted sum
/// over frequency of products of two fields, and the cross-covariance is never kept.
/// </summary>
internal sealed class Measurer(FilteredWaves filtered, FieldOfView view, ForwardSetup setup, RunContext context)
{
    /// <summary>The most maps that one thread works on at once.</summary>
    private const int LargestGroup = 48;

    /// <summary>From so many pixels on, a group takes long enough to be shared out among more threads.</summary>
    private const int LargeCube = 256 * 256;

    private readonly CubeWaves waves = filtered.Waves;
    private readonly ConcurrentDictionary<RingSet, Lazy<RingBessels>> bessels = [];
    private readonly float[][] maps = new float[setup.Measurements.Count][];

    /// <summary>Refuses work that cannot fit, and takes fewer threads if their scratch would not.</summary>
    /// <param name="cube">The cube.</param>
    /// <param name="measurements">One for each map.</param>
    /// <param name="held">The bytes of the cube's waves.</param>
    /// <param name="limit">In bytes.</param>
    /// <param name="context">The caller's.</param>
    public static RunContext WithinMemory(
        DopplerCube cube,
        IReadOnlyList<Measurement> measurements,
        double held,
        long limit,
        RunContext context
    )
    {
        int most = Math.Min(measurements.CountBy(GroupOf).Max(group => group.Value), LargestGroup);

        // A thread holds each of its maps three times, beside a batch of fields and the parts that wait for its own.
        double plane = (double)sizeof(float) * cube.Width * cube.Height,
            shared = held + plane * measurements.Count,
            each = plane * ((2 + Parts(cube)) * most + 32);
        MemoryBudget.Check(
            shared + each,
            InvariantText.Of($"The waves of {cube.Label}, with {measurements.Count} maps,"),
            "Raise -MemoryLimit, or measure a smaller cube.",
            limit
        );
        int threads = (int)Math.Clamp((limit - shared) / each, 1, Math.Max(1, context.Threads));
        context.Tell($"Memory: {MemoryBudget.Describe(shared + threads * each)} to measure on {threads} threads.");
        return context with { Threads = threads };
    }

    public float[][] Measure()
    {
        WaveFilter[] filters = [.. setup.Measurements.Select(measurement => measurement.WaveFilter).Distinct()];
        var passed = new Passage[filters.Length][];
        context.ForEach("Filtering", filters.Length, i => passed[i] = filtered.Through(filters[i]));
        Dictionary<WaveFilter, Passage[]> passages = filters.Zip(passed).ToDictionary();
        Dictionary<WavePacket, double> seconds = Calibrate(passages);

        // The longest work first: groups of many maps, and filters of short waves.
        (int Index, Family Family)[][] groups =
        [
            .. setup
                .Families.SelectMany(family => family.Members.Select(index => (Index: index, Family: family)))
                .GroupBy(member => GroupOf(setup.Measurements[member.Index]))
                .SelectMany(group => group.Chunk(LargestGroup))
                .OrderByDescending(group => (1 + group.Length) * group[0].Family.Packet.HighestWavenumber),
        ];
        int parts = Parts(waves.Cube);
        var transforms = new double[groups.Length * parts];
        float[][][][] sums = Array.ConvertAll(groups, _ => new float[parts][][]);
        int[] done = new int[groups.Length];
        context.ForEach("Measuring travel times", transforms.Length, item =>
        {
            (int g, int part) = Math.DivRem(item, parts);
            MapGroup group = new(
                filtered,
                passages[groups[g][0].Family.Packet.Filter],
                Array.ConvertAll(groups[g], member =>
                    Member(member.Index, member.Family, seconds[member.Family.Packet])
                )
            );

            // The higher frequencies have the shorter waves, and take longer.
            sums[g][part] = group.Measure(parts - 1 - part, parts);
            transforms[item] = group.Transforms;
            if (Interlocked.Increment(ref done[g]) == parts)
            {
                Finish(groups[g], sums[g]);
                sums[g] = [];
            }
        });
        context.Tell(
            $"Measured {maps.Length} maps at {waves.Omega.Length} frequencies, with the work of {transforms.Sum():F0} "
                + $"transforms of {waves.Cube.Width} x {waves.Cube.Height}."
        );
        return maps;
    }

    /// <summary>It depends on the cube alone, since the order of a sum sets its rounding.</summary>
    private static int Parts(DopplerCube cube) => cube.Width * cube.Height >= LargeCube ? 4 : 2;

    /// <summary>A spectrum is too rough a reference for a mean, so its map's own average stands in.</summary>
    [MethodImpl(Simd.Hot)]
    private static void RemoveAverage(float[] map)
    {
        (double sum, int count) = (0, 0);
        foreach (float value in map)
        {
            (sum, count) = float.IsNaN(value) ? (sum, count) : (sum + value, count + 1);
        }

        foreach (ref float value in map.AsSpan())
        {
            value -= (float)(sum / count);
        }
    }

    /// <summary>Equal for measurements that can be a <see cref="MapGroup"/>.</summary>
    private static (WaveFilter, RingSet, double, double) GroupOf(Measurement one) =>
        (one.WaveFilter, one.Shape.First.Rings, one.Shape.First.X, one.Shape.First.Y);

    /// <summary>For each packet, the factor that takes its sums to seconds.</summary>
    private Dictionary<WavePacket, double> Calibrate(Dictionary<WaveFilter, Passage[]> passages)
    {
        Family[] families = [.. setup.Families.DistinctBy(family => family.Packet)];
        var responses = new (string Name, Complex Response)[families.Length];
        context.ForEach("Finding the mean cross-covariances", families.Length, i =>
        {
            WavePacket packet = families[i].Packet;
            responses[i] = (
                setup.Measurements[families[i].Members[0]].Name,
                Calibration.Response(
                    passages[packet.Filter],
                    waves.Omega,
                    Bessels(packet.Path.From),
                    Bessels(packet.Path.To),
                    packet.Weight
                )
            );
        });
        CubeChecks.Packets(waves.Cube, setup.Spectrum.Settings.Spectrum!, responses, context);
        return families
            .Zip(responses, (family, packet) =>
                (family.Packet, view.Overlap(family.Packet.Path.Distance) / packet.Response.Real)
            )
            .ToDictionary();
    }

    private MapGroup.Member Member(int index, Family family, double factor)
    {
        Geometry shape = setup.Measurements[index].Shape;
        EndPair[] terms = EndPair.Of(
            Bessels(shape.First.Rings),
            Bessels(shape.Second.Rings),
            family.Packet.Weight,
            family.IsMean,
            waves.Omega,
            factor
        );
        return new(shape, terms);
    }

    private RingBessels Bessels(RingSet rings) =>
        bessels
            .GetOrAdd(rings, _ =>
                new(() => new(setup.Table(rings).Rings, filtered.Knots.Values, setup.HighestOrderOn(rings)))
            )
            .Value;

    private void Finish((int Index, Family Family)[] group, float[][][] parts)
    {
        foreach ((int member, (int index, Family family)) in group.Index())
        {
            Array.ForEach(parts[1..], part => MapSums.AddMultiple(parts[0][member], 1, part[member]));
            maps[index] = Finish(setup.Measurements[index], family, parts[0][member]);
        }
    }

    private float[] Finish(Measurement measurement, Family family, float[] map)
    {
        if (waves.Drift != default && measurement.Shape is { IsMean: false, Direction: double direction } shape)
        {
            // The response is that of a dipole of amplitude 2, which is also that of two points.
            double along = waves.Drift.X * Math.Cos(direction) + waves.Drift.Y * Math.Sin(direction),
                share = shape.Second.Lobes[0] is { Order: 1 } dipole ? dipole.Amplitude / 2 : 1;
            float time = (float)(along * share * UniformResponse.OfTracking(setup.Spectrum, family));
            map = Array.ConvertAll(map, value => value + time);
        }

        view.Mark(measurement, map);
        if (measurement.Shape.IsMean)
        {
            RemoveAverage(map);
        }

        return map;
    }
}
