using Sola.Data;

namespace Sola.Forward;

/// <summary>
/// The covariance of travel times measured for a time T on a Gaussian wave field (Gizon and Birch 2004). With points 1
/// and 2 for one measurement, 1′ and 2′ for the other, and w their weights, Λ = (4π / T) Σ dω w w′ [C(1, 1′) C(2, 2′) ±
/// C(1, 2′) C(2, 1′)], with plus for means. Every <see cref="EndPair"/> of one meets every one of the other. A mean
/// and a difference are uncorrelated.
/// </summary>
internal static class NoiseModel
{
    public static NoiseCovariance Compute(ForwardSetup setup, double hours, double whiteNoise, RunContext context)
    {
        Family[] families = setup.Families;
        CheckDuration(
            families.MaxBy(family => family.Packet.Duration)!.Packet,
            hours,
            setup.Spectrum.Settings.Spectrum is not null,
            context
        );
        (Family A, Family B)[] pairs =
        [
            .. families.SelectMany((a, index) => families[index..].Where(b => Overlap(a, b)).Select(b => (a, b))),
        ];
        CheckMemory(setup, pairs);
        int count = setup.Measurements.Count;
        var planes = new Painter?[count * count];
        context.ForEach("Computing the noise", pairs.Length, index =>
        {
            (Family first, Family second) = pairs[index];
            FamilyCovariance covariance = new(setup, first, second, Seconds(setup, first, second, 3600 * hours));
            foreach (int a in first.Members)
            {
                foreach (int b in second.Members.Where(b => first != second || b >= a))
                {
                    context.Cancellation.ThrowIfCancellationRequested();
                    (planes[a * count + b], planes[b * count + a]) = covariance.Between(
                        setup.Measurements[a].Shape,
                        setup.Measurements[b].Shape
                    );
                }
            }
        });

        // A measurement that is given twice is one map, with the same white noise both times.
        foreach (
            int plane in Enumerable
                .Range(0, count)
                .GroupBy(index => setup.Measurements[index].Name)
                .SelectMany(same => from a in same from b in same select a * count + b)
                .Where(plane => planes[plane] is not null)
        )
        {
            planes[plane] = WithWhiteNoise(planes[plane]!, setup.Box, whiteNoise);
        }

        return new(
            new PaintedPlanes(planes, setup.Size, setup.Size),
            setup.Names(hours),
            setup.PixelSize,
            setup.Box,
            "s"
        );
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

    /// <summary>
    /// Neighbouring distances measure nearly the same waves, so some combinations of them would seem free of noise. An
    /// inversion then builds huge weights on those, which spread over its whole grid, and maps of any other size are
    /// far noisier than it aimed for.
    /// </summary>
    private static Painter WithWhiteNoise(Painter autocovariance, Box box, double share) =>
        plane =>
        {
            autocovariance(plane);
            plane[box.CentreY * box.Width + box.CentreX] *= 1 + share;
        };

    /// <summary>Ridge filters end half way to their neighbours, so two ridges share no wave.</summary>
    private static bool Overlap(Family a, Family b) =>
        a.IsMean == b.IsMean
        && Math.Max(a.Packet.Passed.First, b.Packet.Passed.First) < Math.Min(a.Packet.Passed.End, b.Packet.Passed.End)
        && (a.Packet.Filter.Order is null || b.Packet.Filter.Order is null || a.Packet.Filter == b.Packet.Filter);

    private static void CheckMemory(ForwardSetup setup, (Family A, Family B)[] pairs)
    {
        long Annuli(Family family) => family.Members.Count(index => setup.Measurements[index].Shape.Second.IsCentred);
        long bytes =
            sizeof(double)
            * pairs.Sum(pair =>
                Annuli(pair.A) * Annuli(pair.B) * (12L * setup.Size - setup.Box.Area)
                + (long)pair.A.Members.Length * pair.B.Members.Length * setup.Box.Area
            );
        MemoryBudget.Check(bytes, "This noise", "Lower -Size, or ask for fewer measurements.");
    }
}
