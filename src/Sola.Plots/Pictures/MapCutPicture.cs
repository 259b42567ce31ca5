using Sola.Data;
using Sola.Plots.Figures;
using static Sola.Plots.Figures.Wording;

namespace Sola.Plots.Pictures;

/// <summary>
/// A vertical cut through maps at several depths: a panel for each quantity. The flow in the cut's plane lies as arrows
/// over its two components.
/// </summary>
internal static class MapCutPicture
{
    private const float Width = 400,
        Height = 170;

    public static void Add(Figure figure, IEnumerable<SolarMap> maps, char axis, PlotRequest request)
    {
        SolarMap[][] patches =
        [
            .. maps.GroupBy(map => (MapPicture.Place(map), map.Target.Fwhm), (_, alike) => alike.ToArray()),
        ];
        string[] differences = MapPicture.Differences([.. patches.Select(patch => patch[0])]);
        (SolarMap[] Column, SolarMap[] Patch, string Name)[] all =
        [
            .. from patch in patches.Zip(differences)
            from column in patch.First.GroupBy(map => map.Quantity, (_, alike) => Ordered(alike))
            select (column, patch.First, patch.Second),
        ];
        IReadOnlyList<string> titles = request.Name(
            "cuts",
            [
                .. all.Select(each =>
                    Join(
                        ", ",
                        $"{Symbol(each.Column[0].Quantity)} along {Line(each.Column[0], axis, request).Name}",
                        each.Name
                    )
                ),
            ]
        );
        figure.Add(
            request
                .AtMost(12, all.Zip(titles), "cuts", Picture.PlotFewer)
                .Select(each => Panels(each.First.Column, each.First.Patch, each.Second, axis, request)),
            columns: Math.Min(2, all.Length)
        );
    }

    private static SolarMap[] Ordered(IEnumerable<SolarMap> maps)
    {
        SolarMap[] column = [.. maps.OrderBy(map => map.Depth)];
        return column.Length > 1 && column.DistinctBy(map => map.Depth).Count() == column.Length
            ? column
            : throw SolaException.Argument(
                "NoCut",
                $"-Cut needs one map at each of several depths, and {column[0].Quantity} has "
                    + $"{string.Join(", ", column.Select(map => Number(map.Depth)))} Mm. "
                    + $"Invert for two depths or more, with one -Fwhm and one trade-off."
            );
    }

    /// <summary>The row or column that is cut, and its name.</summary>
    private static (int Index, string Name) Line(SolarMap map, char axis, PlotRequest request)
    {
        MapCoordinates where = MapPicture.Coordinates(map);
        Cells across = Cells.Pixels(axis == 'x' ? where.Y(map.Height) : where.X(map.Width), where.PixelSize);
        Measure other = MapPicture.Measure(map, axis == 'x' ? 'y' : 'x');
        int index = request.CutAt is double at ? across.Find(at) : across.Count / 2;
        return index >= 0
            ? (index, $"{other.Name} = {Amount(across.Centres[index], other.Unit)}")
            : throw SolaException.Argument(
                "OutOfRange",
                $"-At is {request.CutAt}, outside the maps. Give {other.Name} from {across.Edges[0]:G4} to "
                    + $"{across.Edges[^1]:G4} {other.Unit}."
            );
    }

    private static Panel[] Panels(SolarMap[] column, SolarMap[] patch, string title, char axis, PlotRequest request)
    {
        SolarMap lead = column[0];
        MapCoordinates where = MapPicture.Coordinates(lead);
        int line = Line(lead, axis, request).Index;
        double[] depths = [.. column.Select(map => map.Depth)],
            middles = [.. depths.Zip(depths.Skip(1), (a, b) => (a + b) / 2)];
        Cells along = Cells.Pixels(axis == 'x' ? where.X(lead.Width) : where.Y(lead.Height), where.PixelSize),
            down = new(depths, [2 * depths[0] - middles[0], .. middles, 2 * depths[^1] - middles[^1]]);
        Field Cut(Func<SolarMap, NumericArray?> plane) =>
            new(
                [
                    .. column.SelectMany(map =>
                        plane(map) is not NumericArray values ? new double[along.Count]
                        : axis == 'x' ? Picture.Plane(values, where).Row(line)
                        : Picture.Plane(values, where).Column(line)
                    ),
                ],
                along,
                down
            );

        Field coverage = Cut(map => map.Coverage);
        foreach (int row in Enumerable.Range(0, column.Length).Where(row => column[row].OutOfReach))
        {
            coverage.Values.AsSpan(row * along.Count, along.Count).Fill(SolarMap.TrustedCoverage / 2);
        }

        // The depth axis is stretched, and arrows follow the streamlines only if their upward part is stretched alike.
        string horizontal = $"v{axis}";
        double stretch = Height / (down.Edges[^1] - down.Edges[0]) / (Width / (along.Count * lead.PixelSize));
        SolarMap? Beside(SolarMap map, string quantity) =>
            Array.Find(patch, other => other.Is(quantity) && other.Depth == map.Depth);
        bool hasArrows =
                (lead.Is(horizontal) || lead.Is("vz")) && column.All(map => Beside(map, horizontal) is not null),
            rises = hasArrows && column.All(map => Beside(map, "vz") is not null);
        (Field Colour, Field? X, Field? Y) Read(Func<SolarMap, NumericArray> plane)
        {
            Field up = Cut(map => rises ? plane(Beside(map, "vz")!) : null);
            return (
                Cut(plane),
                hasArrows ? Cut(map => plane(Beside(map, horizontal)!)) : null,
                up with
                {
                    Values = [.. up.Values.Select(value => stretch * value)],
                }
            );
        }

        var shown = new[] { map => map.Values, request.Truth }
            .OfType<Func<SolarMap, NumericArray>>()
            .Select(Read)
            .ToArray();
        ColourScale colours = request.Colours(
            new(Symbol(lead.Quantity)!, lead.Unit),
            shown.Max(each => each.Colour.TrustedPeak(coverage))
        );
        double key = Flow.Key(shown.Max(each => each.X?.TrustedPeak(coverage) ?? 0));
        string[] notes =
        [
            .. MapNotes.OfDepths(column),
            .. rises ? [$"arrows: vz × {Number(stretch, 2)}, as the depth is stretched"] : Array.Empty<string>(),
        ];
        return
        [
            .. shown.Select(
                (each, i) =>
                    new Panel(
                        i == 0 ? title : "The truth",
                        new(MapPicture.Measure(lead, axis), along.Edges[0], along.Edges[^1]),
                        Axis.Depth(down.Edges)
                    )
                    {
                        Note = i == 0 ? notes[0] : MapPicture.TruthNote,
                        MoreNotes = i == 0 ? notes[1..] : [],
                        Width = Width,
                        Height = Height,
                        Field = each.Colour,
                        Colours = colours,
                        Coverage = i == 0 ? coverage : null,
                        Arrows = each.X is null ? null : new(each.X, each.Y!, key, lead.Unit) { OneToARow = true },
                    }
            ),
        ];
    }
}
