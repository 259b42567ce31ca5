namespace Sola.Data;

/// <summary>Means of maps over their trusted pixels, and profiles in latitude.</summary>
internal static class MapMeans
{
    /// <summary>Refuses a map that can take no part.</summary>
    public static void Check(SolarMap map, bool byLatitude)
    {
        if (byLatitude)
        {
            MapSphere.Required(map);
        }

        if (map.TrustedPixels == 0)
        {
            throw SolaException.BadData(
                "NothingTrusted",
                $"The map of {map.Name()} has no trusted pixel: all lie too near an edge or a gap. "
                    + $"Use a larger patch, or a narrower target."
            );
        }
    }

    /// <summary>For each target in the order in which they first come, its rows from south to north.</summary>
    /// <param name="step">The width of a band in degrees. Null gives one mean for each target.</param>
    /// <param name="removesCentreToLimb">Whether profiles of vx and vy lose that flow, where it can be fitted.</param>
    public static MapMean[] Of(IReadOnlyList<SolarMap> maps, double? step, bool removesCentreToLimb, RunContext context)
    {
        Patch[][] targets = Patch.ByTarget(maps, keepsCommonFrame: step is null, context);
        Array.ForEach([.. targets.SelectMany(patches => patches)], patch =>
            Check(patch.Map, step is not null || NeedsPlace(patch))
        );
        WarnOfUnknownNoise(maps, context);
        Dictionary<Patch[], IEnumerable<MapMean>> results = [];
        foreach (
            IGrouping<object, Patch[]> together in targets.GroupBy(patches =>
                patches[0].IsHorizontal ? patches[0].Map.Aim() : patches
            )
        )
        {
            (Patch[] Target, BandMean[] Bands)[] rows =
            [
                .. from patches in together
                from row in BandMeans.Of(patches, step, context).GroupBy(band => band.Band).OrderBy(row => row.Key)
                select (patches, row.ToArray()),
            ];
            BandMean[] all = [.. rows.SelectMany(row => row.Bands)];
            Func<int, double[]>? falseFlow =
                removesCentreToLimb && step is not null && all[0].Patch.IsHorizontal
                    ? CentreToLimb.Fit([.. rows.Select(row => row.Bands)])
                    : null;
            var means = new MapMean[rows.Length];
            context.ForEach("Finding the error bars", rows.Length, i =>
                means[i] = Row(rows[i].Bands, falseFlow is null ? null : all.Zip(falseFlow(i)), step is not null)
            );
            foreach (Patch[] patches in together)
            {
                results[patches] = means.Where((_, i) => rows[i].Target == patches);
            }
        }

        return [.. targets.SelectMany(patches => results[patches])];
    }

    /// <summary>The one mean of some maps of one target.</summary>
    public static MapMean Of(Patch[] patches, RunContext context) =>
        Row(BandMeans.Of(patches, null, context), null, false);

    /// <summary>A change of frame depends on the latitude.</summary>
    private static bool NeedsPlace(Patch patch) =>
        patch.Map.Is("vx") && patch.Map.RotationRate is double rate && rate != patch.Frame;

    private static MapMean Row(
        BandMean[] bands,
        IEnumerable<(BandMean Band, double Factor)>? falseFlow,
        bool byLatitude
    )
    {
        double total = bands.Sum(band => band.Weight);
        Dictionary<BandMean, double> factors = bands.ToDictionary(band => band, band => band.Weight / total);
        foreach ((BandMean band, double factor) in falseFlow ?? [])
        {
            factors[band] = factors.GetValueOrDefault(band) - factor;
        }

        double variance = factors.Sum(each =>
            each.Value
            * each.Key.Covariances.Sum(pair =>
                factors.TryGetValue(pair.Other, out double other) ? other * pair.Covariance : 0
            )
        );
        SolarMap map = bands[0].Patch.Map;
        return new(map.Target)
        {
            Latitude = byLatitude ? Math.Round(CentreToLimb.Mean(bands, band => band.Latitude), 4) + 0.0 : null,
            Mean = factors.Sum(each => each.Value * each.Key.Value),
            Noise = Math.Sqrt(Math.Max(0, variance)),
            Unit = map.Unit,
            Maps = bands.Length,
            RotationRate = bands[0].Patch.Frame,
            CentreToLimb = falseFlow?.Sum(each => each.Factor * each.Band.Value),
            Formula = map.Formula,
        };
    }

    private static void WarnOfUnknownNoise(IReadOnlyList<SolarMap> maps, RunContext context)
    {
        if (maps.FirstOrDefault(map => double.IsNaN(map.Noise)) is { } sum)
        {
            context.Warn($"The map of {sum.Name()} has no error bar, so neither has its mean.");
        }
        else if (maps.FirstOrDefault(map => map.Estimate.NoiseCorrelation is null && map.Values.Length > 1) is { } old)
        {
            context.Warn(
                $"The map of {old.Name()} does not say how its pixels share their noise, as none from before Sola 1.2 "
                    + $"does, so its mean has no error bar. Run the inversion again."
            );
        }
    }
}
