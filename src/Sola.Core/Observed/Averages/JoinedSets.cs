using Sola.Data;

namespace Sola.Observed;

/// <summary>Sets of travel times that go into one average, and what that average is from.</summary>
internal sealed class JoinedSets
{
    /// <summary>In nHz: 2 m/s at the equator.</summary>
    private const double RateTolerance = 0.5;

    private readonly Observation[] observations;
    private readonly double[] prints;

    public JoinedSets(IReadOnlyList<TravelTimeMaps> sets, RunContext context)
    {
        Sets = MatchedSets.Of(sets);
        observations = [.. Sets.Select(set => set.Observation)];
        Weights = new(Sets, context);
        prints = sets.Any(set => set.Averaging?.Parts is [])
            ? []
            : [.. sets.SelectMany(set => set.Averaging?.Parts ?? DataOverlap.Fingerprints(set).Take(1))];
        if (Array.IndexOf(Weights.Own, 0) is >= 0 and int spare)
        {
            context.Warn(
                $"Left out: {Weights.Own.Count(hours => hours == 0)} of {Sets.Length} sets, whose hours lie within "
                    + $"those of another set of the same patch. The first is {Label(spare)}."
            );
        }

        string[] differences =
        [
            .. Sets.Index()
                .SelectMany(set =>
                    SettingsCheck
                        .Differences(Timeless(Sets[0].Names), Timeless(set.Item.Names))
                        .Select(how => $"{Label(0)} and {Label(set.Index)} were not measured alike: {how}")
                )
                .Take(1),
        ];
        if (differences is [string difference])
        {
            context.Warn(
                $"The travel times of {difference}. Their average takes the first one's settings. "
                    + $"Measure all with the same -Measurement and -Spectrum."
            );
        }
    }

    public TravelTimeMaps[] Sets { get; }

    public SetWeights Weights { get; }

    private int OfAnotherPatch =>
        Array.FindIndex(observations, each => !SetWeights.AreOfOnePatch(observations[0], each, Sets[0].PixelSize));

    private int AtAnotherRate =>
        Array.FindIndex(observations, each =>
            Math.Abs(each.RotationRate - observations[0].RotationRate ?? 0) > RateTolerance
        );

    /// <summary>Stacks may be of any patches, since they lie about their centres.</summary>
    public void RequireOnePatch()
    {
        TravelTimeMaps first = Sets[0];
        bool areStacks = first.Centres.Count > 0;
        (int Index, Func<int, string> Describe)[] faults =
        [
            (Array.FindIndex(Sets, set => set.Centres.Count > 0 != areStacks), i =>
                Sets[i].Centres.Count > 0 ? "is a stack" : "is no stack"
            ),
            (Array.FindIndex(Sets, set => (set.Width, set.Height) != (first.Width, first.Height)), i =>
                InvariantText.Of($"has {Sets[i].Width} x {Sets[i].Height} pixels")
            ),
            (areStacks ? -1 : OfAnotherPatch, i =>
                InvariantText.Of($"lies at ({observations[i].Longitude:F2}, {observations[i].Latitude:F2})")
            ),
            (areStacks ? -1 : AtAnotherRate, i =>
                InvariantText.Of($"was tracked at {observations[i].RotationRate:F1} nHz")
            ),
        ];
        if (faults.FirstOrDefault(fault => fault.Index >= 0) is (int other, { } describe))
        {
            throw SolaException.BadData(
                "DifferentPatches",
                $"A mean in time is of one patch, but {Label(0)} {describe(0)} and {Label(other)} {describe(other)}. "
                    + $"Join each patch alone. Join-SolaMap joins the maps of several."
            );
        }
    }

    /// <summary>The pixels of a stack.</summary>
    public Box Window(int size)
    {
        int narrowest = Sets.Min(set => Math.Min(set.Width, set.Height));
        return Array.FindIndex(Sets, set => set.Centres.Count > 0) is >= 0 and int stack
                ? throw SolaException.Argument(
                    "DifferentPatches",
                    $"The travel times of {Label(stack)} are a stack already. "
                        + $"To average stacks, leave out -Supergranule and -Centre."
                )
            : size >= 1 && size <= narrowest ? Box.Centred(size, size)
            : throw SolaException.Argument(
                "BadSize",
                $"-Size is {size}, and the smallest map is {narrowest} pixels across. Give from 1 to {narrowest}."
            );
    }

    /// <summary>The centres in sets that count, with weights that add up to 1.</summary>
    public CellCentre[] Weighed(IEnumerable<CellCentre> centres)
    {
        double Own(CellCentre centre) => Weights.Own[centre.Set!.Value];
        CellCentre[] kept = [.. centres.Where(centre => Own(centre) > 0)];
        double total = kept.Sum(Own);
        return [.. kept.Select(centre => centre with { Weight = Own(centre) / total })];
    }

    public TravelTimeMaps Stack(double[][] planes, CellCentre[] centres, bool periodic, bool found)
    {
        int size = (int)Math.Sqrt(planes[0].Length);
        return Result(
            planes,
            Box.Centred(size, size),
            MapCoordinates.Centred(Sets[0].PixelSize, size, size),
            centres,
            new(1, centres) { AreFound = found, Period = periodic ? (Sets[0].Width, Sets[0].Height) : null }
        );
    }

    /// <param name="parts">What was averaged: a centre in each set, or several.</param>
    /// <param name="averaging">All but its pieces.</param>
    public TravelTimeMaps Result(
        double[][] planes,
        Box box,
        MapCoordinates coordinates,
        CellCentre[] parts,
        Averaging averaging
    )
    {
        var times = new int[Sets.Length];
        Array.ForEach(parts, part => times[part.Set!.Value]++);
        double hours = Weights.EffectiveHours(times),
            piece = parts.Sum(part => part.Weight * Weights.Hours[part.Set!.Value] / Sets[part.Set.Value].Pieces);
        MeasurementNames names = Sets[0].Names;
        return new(
            new MemoryPlanes(planes, box.Height, box.Width),
            names.With(names.Definitions, names.Provenance with { Hours = Weights.AreKnown ? hours : null }),
            coordinates.With(Together(parts)),
            MatchedSets.Unit(Sets)
        )
        {
            Averaging = averaging with { Pieces = hours / piece, Parts = prints },
        };
    }

    private static MeasurementNames Timeless(MeasurementNames names) =>
        names.With(names.Definitions, names.Provenance with { Hours = null });

    /// <summary>Dates without a place would make stacks of different patches seem to share their hours.</summary>
    private Observation Together(CellCentre[] parts)
    {
        bool hasPlace = OfAnotherPatch < 0 && observations.DistinctBy(each => each.Longitude is null).Count() == 1;
        Observation first = observations[0];
        Observation[] used = [.. parts.Select(part => observations[part.Set!.Value])];
        bool dated = hasPlace && used.All(each => each.Middle is not null);
        Observation when = new()
        {
            RotationRate = AtAnotherRate < 0 ? first.RotationRate : null,
            Start = dated ? used.Min(each => each.Start) : null,
            End = dated ? used.Max(each => each.End) : null,
        };
        double? Mean(Func<Observation, double?> value) =>
            used.All(each => value(each) is not null)
                ? used.Zip(parts).Sum(each => each.Second.Weight * value(each.First))
                : null;
        double? west = Mean(each => each.FromMeridian);
        return hasPlace
            ? when with
            {
                Longitude = first.Longitude,
                Latitude = first.Latitude,
                FromMeridian = west,
                ObserverLongitude = first.Longitude - west is double meridian ? Angles.Positive(meridian) : null,
                ObserverLatitude = Mean(each => each.ObserverLatitude),
                StatedSight = used.All(each => each.StatedSight == first.StatedSight) ? first.StatedSight : null,
            }
            : when;
    }

    private string Label(int index) => MatchedSets.Label(Sets, index);
}
