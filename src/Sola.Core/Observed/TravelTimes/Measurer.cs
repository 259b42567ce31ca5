using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Forward;
using Sola.Numerics;

namespace Sola.Observed.TravelTimes;

/// <summary>
/// Makes a setup's maps from a cube's waves. A travel time is linear in the cross-covariance, so it is a weighted sum
/// over frequency of products of two fields, and the cross-covariance is never kept.
/// </summary>
internal sealed class Measurer(
    DopplerCube cube,
    CubeWaves waves,
    FieldOfView view,
    ForwardSetup setup,
    RunContext context
)
{
    /// <summary>The most maps that one thread works on at once.</summary>
    private const int LargestGroup = 32;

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
        // A thread holds each of its maps three times, beside a batch of products and a few fields.
        double plane = (double)sizeof(float) * cube.Width * cube.Height,
            shared = held + plane * measurements.Count,
            each = plane * (3 * Math.Min(measurements.Count, LargestGroup) + 32);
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
        Dictionary<WaveFilter, FilteredWaves> filtered = Filter();
        Dictionary<WavePacket, double> seconds = Calibrate(filtered);

        // The longest work first: groups of many maps, and filters of short waves.
        (int Index, Family Family)[][] groups =
        [
            .. setup
                .Families.SelectMany(family => family.Members.Select(index => (Index: index, Family: family)))
                .GroupBy(member => GroupOf(member.Index))
                .SelectMany(group => group.Chunk(LargestGroup))
                .OrderByDescending(group => (1 + group.Length) * group[0].Family.Packet.HighestWavenumber),
        ];
        var transforms = new double[groups.Length];
        context.ForEach("Measuring travel times", groups.Length, g =>
        {
            Measurement any = setup.Measurements[groups[g][0].Index];
            MapGroup group = new(
                filtered[any.WaveFilter],
                any.Shape,
                Array.ConvertAll(groups[g], member => Terms(member.Index, member.Family, seconds[member.Family.Packet]))
            );
            foreach (((int index, _), float[] map) in groups[g].Zip(group.Measure()))
            {
                maps[index] = Finish(setup.Measurements[index], map);
            }

            transforms[g] = group.Transforms;
        });
        context.Tell(
            $"Measured {maps.Length} maps at {waves.Omega.Length} frequencies, with the work of {transforms.Sum():F0} "
                + $"transforms of {cube.Width} x {cube.Height}."
        );
        return maps;
    }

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
    private (WaveFilter, bool, RingSet, double, double, Lobe, int) GroupOf(int index)
    {
        Measurement measurement = setup.Measurements[index];
        (Aperture first, Aperture second) = (measurement.Shape.First, measurement.Shape.Second);
        bool isAlone = second.Lobes.Count > 1 || !first.IsCentred;
        return (
            measurement.WaveFilter,
            measurement.Shape.IsMean,
            first.Rings,
            second.X,
            second.Y,
            second.Lobes[0],
            isAlone ? index : -1
        );
    }

    private Dictionary<WaveFilter, FilteredWaves> Filter()
    {
        WaveSettings settings = setup.Spectrum.Settings;
        WaveFilter[] filters = [.. setup.Measurements.Select(measurement => measurement.WaveFilter).Distinct()];
        bool anyRidge = filters.Any(filter => filter.Order is not null);
        (double, double[])[] band = Array.ConvertAll(waves.Vectors.Lengths, k =>
            (settings.Passband(k, cube.PixelSize), anyRidge ? settings.Spectrum!.RidgeFrequencies(k) : [])
        );
        var filtered = new FilteredWaves[filters.Length];
        context.ForEach("Filtering", filters.Length, i => filtered[i] = new(waves, filters[i], settings, band));
        return filters.Zip(filtered).ToDictionary();
    }

    /// <summary>For each packet, the factor that takes its sums to seconds.</summary>
    private Dictionary<WavePacket, double> Calibrate(Dictionary<WaveFilter, FilteredWaves> filtered)
    {
        Family[] families = [.. setup.Families.DistinctBy(family => family.Packet)];
        var responses = new (string Name, Complex Response)[families.Length];
        context.ForEach("Finding the mean cross-covariances", families.Length, i =>
        {
            WavePacket packet = families[i].Packet;
            responses[i] = (
                setup.Measurements[families[i].Members[0]].Name,
                Calibration.Response(
                    filtered[packet.Filter],
                    Bessels(packet.Path.From),
                    Bessels(packet.Path.To),
                    packet.Weight
                )
            );
        });
        CubeChecks.Packets(cube, setup.Spectrum.Settings.Spectrum!, responses, context);
        return families
            .Zip(responses, (family, packet) =>
                (family.Packet, view.Overlap(family.Packet.Path.Distance) / packet.Response.Real)
            )
            .ToDictionary();
    }

    private EndPair[] Terms(int index, Family family, double factor)
    {
        Geometry shape = setup.Measurements[index].Shape;
        return EndPair.Of(
            Bessels(shape.First.Rings),
            Bessels(shape.Second.Rings),
            family.Packet.Weight,
            family.IsMean,
            waves.Omega,
            factor
        );
    }

    private RingBessels Bessels(RingSet rings) =>
        bessels
            .GetOrAdd(rings, _ =>
                new(() => new(setup.Table(rings).Rings, waves.Vectors.Lengths, setup.HighestOrderOn(rings)))
            )
            .Value;

    private float[] Finish(Measurement measurement, float[] map)
    {
        view.Mark(measurement, map);
        if (measurement.Shape.IsMean)
        {
            RemoveAverage(map);
        }

        return map;
    }
}
