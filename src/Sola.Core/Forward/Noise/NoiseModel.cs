using Sola.Data;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// The covariance of travel times measured for a time T on a Gaussian wave field (Gizon and Birch 2004). With points 1
/// and 2 for one measurement, 1′ and 2′ for the other, and w their weights, Λ = (4π / T) Σ dω w w′ [C(1, 1′) C(2, 2′) ±
/// C(1, 2′) C(2, 1′)], with plus for means. Every <see cref="EndPair"/> of one meets every one of the other. A mean
/// and a difference are uncorrelated.
/// </summary>
internal static class NoiseModel
{
    /// <summary>The tables of so many pairs of filters are held at once.</summary>
    private const int FilterPairsAtOnce = 8;

    public static NoiseCovariance Compute(ForwardSetup setup, double hours, double whiteNoise, RunContext context)
    {
        Family[] families = setup.Families;
        CheckDuration(
            families.MaxBy(family => family.Packet.Duration)!.Packet,
            hours,
            setup.Spectrum.Settings.Spectrum is not null,
            context
        );
        FamilyPair[] pairs =
        [
            .. families.SelectMany(
                (a, index) => families[index..].Where(b => Overlap(a, b)).Select(b => new FamilyPair(a, b))
            ),
        ];
        CheckMemory(setup, pairs);
        int count = setup.Measurements.Count;
        PolarPlanes planes = new(count * count, setup.Size);
        foreach (
            FamilyPair[][] groups in pairs
                .GroupBy(pair => Tuple.Create(pair.First.Packet.Filter, pair.Second.Packet.Filter))
                .Select(group => group.ToArray())
                .Chunk(FilterPairsAtOnce)
        )
        {
            Fill(setup, groups, 3600 * hours, planes, context);
        }

        // Neighbouring distances measure nearly the same waves, so some combinations of them would seem free of noise,
        // and an inversion would build huge weights on those. A measurement that is given twice is one map, with the
        // same white noise both times.
        for (int plane = 0; plane < count * count; plane++)
        {
            if (setup.Measurements[plane / count].Name == setup.Measurements[plane % count].Name)
            {
                planes.RaiseMiddle(plane, whiteNoise);
            }
        }

        return new(planes, setup.Names(hours), setup.PixelSize, setup.Box, "s");
    }

    /// <param name="groups">Pairs of families, by their pair of filters.</param>
    private static void Fill(
        ForwardSetup setup,
        FamilyPair[][] groups,
        double seconds,
        PolarPlanes planes,
        RunContext context
    )
    {
        var shared = new SharedWaves?[groups.Length];
        try
        {
            context.ForEach("", groups.Length, group => shared[group] = new(setup, groups[group]));
            FamilyPair[] pairs = [.. groups.SelectMany(group => group)];
            SharedWaves[] waves = [.. groups.SelectMany((group, index) => group.Select(_ => shared[index]!))];
            context.ForEach(
                "Computing the noise",
                pairs.Length,
                () => new Arena { IsReal = true },
                (index, arena) =>
                {
                    using Arena.Mark scope = arena.Scope();
                    (Family first, Family second) = pairs[index];
                    double scale = 4 * Math.PI / Seconds(setup, first, second, seconds) * setup.Spectrum.FrequencyStep;
                    FamilyCovariance covariance = new(
                        waves[index],
                        setup.CanvasFor(first, second),
                        first.IsMean,
                        scale,
                        arena
                    );
                    int count = setup.Measurements.Count;
                    foreach (int a in first.Members)
                    {
                        foreach (int b in second.Members)
                        {
                            RunContext.Checkpoint();
                            if (first != second || b >= a)
                            {
                                covariance.Between(
                                    setup.Measurements[a],
                                    setup.Measurements[b],
                                    planes,
                                    a * count + b,
                                    b * count + a
                                );
                            }
                        }
                    }
                }
            );
        }
        finally
        {
            Array.ForEach(shared, waves => waves?.Dispose());
        }
    }

    /// <summary>
    /// The T of the formula. In a cube, waves that set out in the last minutes add noise and no signal, and the noise
    /// of an observed spectrum allows for that.
    /// </summary>
    private static double Seconds(ForwardSetup setup, Family a, Family b, double seconds) =>
        setup.Spectrum.Settings.Spectrum is null
            ? seconds
            : (seconds - a.Packet.Duration) * (seconds - b.Packet.Duration) / seconds;

    /// <summary>
    /// The formula takes the whole observation to count, but waves that set out in its last minutes do not arrive.
    /// </summary>
    private static void CheckDuration(WavePacket slowest, double hours, bool isAllowedFor, RunContext context)
    {
        double travel = slowest.Duration / 3600;
        if (hours <= travel)
        {
            throw SolaException.Argument(
                "TooShort",
                $"-Hours is {hours}, but the waves of filter {slowest.Filter.Name} take {travel:G2} hours to cover "
                    + $"{slowest.Path.Distance:G4} Mm. Give a longer time, or a shorter distance."
            );
        }

        if (hours < 4 * travel && !isAllowedFor)
        {
            context.Warn(
                $"The waves of filter {slowest.Filter.Name} take {travel:G2} of the {hours} hours to cover "
                    + $"{slowest.Path.Distance:G4} Mm. The model is for much longer observations, so real error bars "
                    + $"may be "
                    + $"about {Math.Sqrt(hours / (hours - travel)):F1} times as large."
            );
        }
    }

    /// <summary>Ridge filters end half way to their neighbours, so two ridges share no wave.</summary>
    private static bool Overlap(Family a, Family b) =>
        a.IsMean == b.IsMean
        && Math.Max(a.Packet.Passed.First, b.Packet.Passed.First) < Math.Min(a.Packet.Passed.End, b.Packet.Passed.End)
        && (a.Packet.Filter.Order is null || b.Packet.Filter.Order is null || a.Packet.Filter == b.Packet.Filter);

    private static void CheckMemory(ForwardSetup setup, FamilyPair[] pairs)
    {
        long Annuli(Family family) => family.Members.Count(index => setup.Measurements[index].Shape.Second.IsCentred);
        long bytes =
            2
            * sizeof(double)
            * pairs.Sum(pair =>
                Annuli(pair.First) * Annuli(pair.Second) * (6L * setup.Size - setup.Box.Area)
                + (long)pair.First.Members.Length * pair.Second.Members.Length * setup.Box.Area
            );
        MemoryBudget.Check(bytes, "This noise", "Lower -Size, or ask for fewer measurements.");
    }
}
