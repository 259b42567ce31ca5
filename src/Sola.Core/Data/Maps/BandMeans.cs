using System.Numerics;

namespace Sola.Data;

/// <summary>What one map's trusted pixels give in one band of latitude.</summary>
internal sealed class BandMean(Patch patch, int band)
{
    public Patch Patch => patch;

    /// <summary>Its middle, in steps from the equator.</summary>
    public int Band => band;

    /// <summary>Its area over the variance of a pixel.</summary>
    public double Weight { get; set; }

    public double Value { get; set; }

    public double Latitude { get; set; }

    /// <summary>The mean of each of <see cref="CentreToLimb"/>'s patterns.</summary>
    public double[] Patterns { get; } = new double[CentreToLimb.Terms];

    /// <summary>Of the noise in <see cref="Value"/>.</summary>
    public double Variance { get; set; }

    /// <summary>With every mean that shares its noise, itself included.</summary>
    public List<(BandMean Other, double Covariance)> Covariances { get; } = [];
}

/// <summary>Takes the maps of one target to their means in bands, with the covariances of those.</summary>
internal static class BandMeans
{
    /// <summary>So many pixels of each row are looked up in other maps, to see how much they share.</summary>
    private const int SampledColumns = 32;

    /// <param name="step">The width of a band in degrees. Null is one band for all.</param>
    public static BandMean[] Of(Patch[] patches, double? step, RunContext context)
    {
        bool byNoise = patches.All(patch => patch.Map.Noise > 0);
        var means = new Dictionary<int, BandMean>[patches.Length];
        var overlaps = new List<(BandMean Own, int Other, double Share)>[patches.Length];
        context.ForEach($"Averaging {patches[0].Map.Target}", patches.Length, i =>
        {
            (Vector3[]? places, double[] values) = patches[i].Sphere is null
                ? (null, patches[i].Map.Values.ToArray())
                : patches[i].OnTheSun();
            (means[i], BandMean?[] members) = Average(patches[i], places, values, step, byNoise);
            overlaps[i] = Overlaps(patches, i, places, members);
        });
        foreach ((BandMean own, int neighbour, double share) in overlaps.SelectMany(list => list))
        {
            // Two means are correlated by the area that they share, over the geometric mean of their areas.
            if (means[neighbour].TryGetValue(own.Band, out BandMean? other))
            {
                double theirs = overlaps[neighbour]
                    .Find(back => back.Own == other && means[back.Other].GetValueOrDefault(own.Band) == own)
                    .Share;
                own.Covariances.Add((other, Math.Sqrt(share * theirs * own.Variance * other.Variance)));
            }
        }

        return [.. means.SelectMany(bands => bands.Values)];
    }

    private static (Dictionary<int, BandMean> Bands, BandMean?[] Members) Average(
        Patch patch,
        Vector3[]? places,
        double[] values,
        double? step,
        bool byNoise
    )
    {
        SolarMap map = patch.Map;
        double[] coverage = map.Coverage.ToArray(),
            noises = map.Deviations();
        double pixelArea = values.Length > 1 ? map.PixelSize * map.PixelSize : 1;
        bool narrows = patch.Sphere?.IsPlateCarree == true,
            joined = CarringtonGrid.Holds(map),
            westward = map.Is("vx");
        Vector3? observer = patch.IsHorizontal ? patch.Sphere?.Observer : null;
        Dictionary<int, BandMean> bands = [];
        var members = new BandMean?[values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            if (coverage[i] < SolarMap.TrustedCoverage || double.IsNaN(values[i]))
            {
                continue;
            }

            double latitude = places is null ? 0 : MapSphere.Latitude(places[i]),
                width = narrows ? Math.Max(1e-3, MapSphere.Cosine(places![i])) : 1,
                weight = pixelArea * width / (byNoise && noises[i] > 0 ? noises[i] * noises[i] : 1);
            int band = (int)Math.Round(latitude / step ?? 0, MidpointRounding.AwayFromZero);
            BandMean mean = members[i] = bands.GetValueOrDefault(band) ?? (bands[band] = new(patch, band));
            mean.Weight += weight;
            mean.Value += weight * values[i];
            mean.Latitude += weight * latitude;
            if (observer is Vector3 centre)
            {
                CentreToLimb.AddPatterns(mean.Patterns, weight, places![i], centre, westward);
            }

            // On a joined map the noise is shared over more pixels where they are narrower.
            noises[i] *= weight / (joined ? Math.Sqrt(width) : 1);
        }

        foreach (BandMean mean in bands.Values)
        {
            (mean.Value, mean.Latitude) = (mean.Value / mean.Weight, mean.Latitude / mean.Weight);
            for (int term = 0; term < mean.Patterns.Length; term++)
            {
                mean.Patterns[term] /= mean.Weight;
            }
        }

        AddCovariances(map, [.. bands.Values], members, noises);
        return (bands, members);
    }

    /// <param name="noises">Each pixel's weight times its standard deviation.</param>
    private static void AddCovariances(SolarMap map, BandMean[] bands, BandMean?[] members, double[] noises)
    {
        NoiseCorrelation? correlation = members.Length == 1 ? NoiseCorrelation.None : map.Estimate.NoiseCorrelation;
        Func<double[], double[]>? covariance = correlation?.Covariance(map.Coverage.ToArray(), map.Width, map.Periodic);
        int lowest = bands.Select(band => band.Band).DefaultIfEmpty().Min();
        var own = new double[members.Length];
        foreach (BandMean band in bands)
        {
            RunContext.Checkpoint();
            for (int i = 0; i < own.Length; i++)
            {
                own[i] = members[i] == band ? noises[i] : 0;
            }

            double[]? shared = covariance?.Invoke(own);
            var sums = new double[bands.Max(each => each.Band) - lowest + 1];
            for (int i = 0; i < own.Length; i++)
            {
                if (members[i] is BandMean member)
                {
                    sums[member.Band - lowest] += noises[i] * (shared?[i] ?? double.NaN);
                }
            }

            band.Covariances.AddRange(
                bands.Select(other => (other, sums[other.Band - lowest] / band.Weight / other.Weight))
            );
            band.Variance = Math.Max(0, sums[band.Band - lowest] / band.Weight / band.Weight);
        }
    }

    /// <summary>The share of each band's data that another map, of the same hours and places, has too.</summary>
    private static List<(BandMean Own, int Other, double Share)> Overlaps(
        Patch[] patches,
        int index,
        Vector3[]? places,
        BandMean?[] members
    )
    {
        List<(BandMean, int, double)> found = [];
        int width = patches[index].Map.Width,
            stride = Math.Max(1, width / SampledColumns);
        ILookup<BandMean, int>? samples = null;
        foreach ((int other, Patch neighbour) in patches.Index())
        {
            if (other != index && patches[index].Sharing(neighbour) is > 0 and double hours)
            {
                // Each row starts in another column, so that together they find an edge to within a pixel.
                samples ??= Enumerable
                    .Range(0, members.Length)
                    .Where(i => members[i] is not null && (i % width + i / width) % stride == 0)
                    .ToLookup(i => members[i]!);
                PixelRegion trusted = neighbour.Map.Trusted;
                bool Holds(int pixel) =>
                    places is null
                    || neighbour.Sphere is null
                    || (
                        neighbour.Sphere.Find(places[pixel]) is var (x, y)
                        && Math.Abs(2 * x - trusted.FirstX - trusted.LastX) <= trusted.Width
                        && Math.Abs(2 * y - trusted.FirstY - trusted.LastY) <= trusted.Height
                    );
                found.AddRange(
                    samples
                        .Select(band => (band.Key, other, Share: hours * band.Count(Holds) / band.Count()))
                        .Where(overlap => overlap.Share > 0)
                );
            }
        }

        return found;
    }
}
