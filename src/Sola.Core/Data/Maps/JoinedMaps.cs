using MathNet.Numerics.Statistics;

namespace Sola.Data;

/// <summary>Joins the maps of many patches, or of many ring-diagram tiles, into a map for each target.</summary>
internal static class JoinedMaps
{
    private const double DaysPerRotation = 27.2752316;

    /// <summary>A place comes round in a little more or less than the mean rotation.</summary>
    private const double WholeRotation = 0.99;

    private static readonly DateTime RotationZero = new(1853, 10, 13, 17, 26, 53);

    /// <summary>Refuses a map whose place in Carrington coordinates is not known.</summary>
    public static void Check(SolarMap map)
    {
        if (map.Values.Length == 1)
        {
            TileMaps.PlaceOf(map);
        }
        else if (MapSphere.Required(map) is not null && map.Longitude is null)
        {
            throw SolaException.BadData(
                "NoPlace",
                $"The map of {map.Name()} has no Carrington longitude. Give the travel times the card LONHG, or a date."
            );
        }
    }

    /// <summary>In the order in which the targets first come, and all on one grid.</summary>
    /// <param name="average">Whether maps of different rotations, and tiles at one place, may be averaged.</param>
    public static SolarMap[] Join(IReadOnlyList<SolarMap> maps, bool average, RunContext context)
    {
        maps.ToList().ForEach(Check);
        (SolarMap Map, double Rotation)[] dated =
        [
            .. from map in maps
            let rotation = Rotation(map)
            where rotation is not null
            orderby rotation
            select (map, rotation.Value),
        ];
        if (!average && dated is [var first, .., var last] && last.Rotation - first.Rotation >= WholeRotation)
        {
            throw SolaException.Argument(
                "DifferentRotations",
                $"The maps of {first.Map.Name()} and of {last.Map.Name()} are from Carrington rotations "
                    + $"{Math.Floor(first.Rotation)} and {Math.Floor(last.Rotation)}, so they show no one Sun. "
                    + $"Join each rotation alone, or give -Average for their mean."
            );
        }

        Patch[][] targets = Patch.ByTarget(maps, keepsCommonFrame: false, context);
        return maps.Any(map => map.Values.Length == 1)
            ? TileMaps.Join(targets, average, context)
            : Mosaic.Join(targets, context);
    }

    /// <summary>A map with the figures that are typical of its parts.</summary>
    public static SolarMap Of(
        Patch[] parts,
        CarringtonGrid grid,
        double[] values,
        double[] coverage,
        double[] deviations,
        double noise,
        NoiseCorrelation? correlation
    )
    {
        SolarMap[] maps = [.. parts.Select(part => part.Map)];
        double Median(Func<SolarMap, double> figure) => maps.Select(figure).Median();
        double Mean(Func<SignalMoments, double> moment) => maps.Average(map => moment(map.Estimate.Expected));
        Estimate typical = maps[0].Estimate with
        {
            Mu = Median(map => map.Mu),
            Misfit = Median(map => map.Misfit),
            RelativeMisfit = Median(map => map.RelativeMisfit),
            CrossTalk = Median(map => map.CrossTalk),
            Noise = noise,
            NoiseCorrelation = correlation,
            Expected = new(Mean(each => each.Target), Mean(each => each.Shared), Mean(each => each.Response)),
            Reached = new(
                Median(map => map.ReachedDepth),
                Median(map => map.ReachedFwhm),
                Median(map => map.ReachedDepthFwhm)
            ),
            KernelSource = null,
            NoiseSource = null,
        };
        bool dated = parts.All(part => part.Mark is { Start: not null, End: not null });
        MapCoordinates where = grid.Coordinates;
        where = where.With(
            where.Observation with
            {
                Latitude = Math.Round(grid.South + (grid.Height - 1) / 2.0 * grid.Step, 9),
                Start = dated ? parts.Min(part => part.Mark.Start) : null,
                End = dated ? parts.Max(part => part.Mark.End) : null,
                RotationRate = parts[0].Frame,
            }
        );

        // No one observer saw it all, so it gets the Earth at the middle time.
        where = where with
        {
            Cards = ObservationCards.Completed([
                .. where.Cards.Where(card => card.Key is not ("LONCM" or "CRLN_OBS" or "CRLT_OBS")),
            ]),
        };
        MemoryPlanes Plane(double[] plane) => new(plane, grid.Height, grid.Width);
        return new(typical, Plane(values), Plane(coverage), where, false, null)
        {
            PixelNoise = new(Plane(deviations)),
            Formula = maps[0].Formula,
            Fingerprints = [.. parts.SelectMany(part => part.Mark.Fingerprints.Take(1))],
        };
    }

    /// <summary>The Carrington rotation of a map's time, with its fraction.</summary>
    private static double? Rotation(SolarMap map)
    {
        Observation seen = map.Observation;
        double? number = TilePlace.Number(map.Coordinates, "CAR_ROT") ?? TilePlace.Number(map.Coordinates, "CARRROT");
        return ((seen.Middle ?? seen.Start) - RotationZero)?.TotalDays / DaysPerRotation
            ?? number + (1 - seen.ObserverLongitude / 360 ?? 0.5);
    }
}
