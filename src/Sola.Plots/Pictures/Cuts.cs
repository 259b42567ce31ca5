using Sola.Data;
using Sola.Plots.Figures;

namespace Sola.Plots.Pictures;

/// <summary>The planes through a volume that a picture shows. The volume itself is not kept.</summary>
internal sealed class Cuts
{
    /// <param name="volume">[z, y, x]</param>
    /// <param name="box">Where zero offset lies.</param>
    /// <param name="pixelSize">In Mm.</param>
    /// <param name="layers">The heights of the volume.</param>
    /// <param name="depth">The map is the layer nearest to this, or for null the integral over depth.</param>
    public Cuts(NumericArray volume, Box box, double pixelSize, Layers layers, double? depth)
    {
        double[] values = volume.ToArray();
        Cells x = Cells.Offsets(box.Width, box.CentreX, pixelSize),
            y = Cells.Offsets(box.Height, box.CentreY, pixelSize);
        Depths = Cells.Depths(layers.Heights);
        double At(int z, int row, int column) => values[(z * box.Height + row) * box.Width + column];
        Field AlongX(int row) =>
            new(
                [
                    .. from z in Enumerable.Range(0, layers.Count)
                    from i in Enumerable.Range(0, x.Count)
                    select At(z, row, i),
                ],
                x,
                Depths
            );
        Field AlongY(int column) =>
            new(
                [
                    .. from z in Enumerable.Range(0, layers.Count)
                    from i in Enumerable.Range(0, y.Count)
                    select At(z, i, column),
                ],
                y,
                Depths
            );

        int? layer = depth is double wanted ? Depths.Nearest(wanted) : null;
        MapPlace = layer is int shown ? $"depth {Wording.Number(Depths.Centres[shown], 2)} Mm" : "integral over depth";
        Map = new(
            [
                .. Enumerable
                    .Range(0, box.Area)
                    .Select(pixel =>
                        layer is int z
                            ? values[z * box.Area + pixel]
                            : layers.Thickness.Select((thickness, z) => thickness * values[z * box.Area + pixel]).Sum()
                    ),
            ],
            x,
            y
        );

        int row = y.Nearest(0),
            column = x.Nearest(0);
        Profile = AlongX(row).Column(column);
        Peak = Field.PeakOf(values);

        // A kernel that is odd in y vanishes on y = 0, and one that is odd in both vanishes on x = 0 too.
        (Slice, SliceAxis, SlicePlace) = (AlongX(row), "x", Place("y", y, row));
        if (Slice.Peak < Peak / 10)
        {
            row = Array.FindLastIndex(values, value => Math.Abs(value) == Peak) / box.Width % box.Height;
            (Slice, SliceAxis, SlicePlace) =
                AlongY(column) is var across && across.Peak >= Peak / 10
                    ? (across, "y", Place("x", x, column))
                    : (AlongX(row), "x", Place("y", y, row));
        }
    }

    public Cells Depths { get; }

    public Field Map { get; }

    public string MapPlace { get; }

    public Field Slice { get; }

    /// <summary>Against depth, at zero offset.</summary>
    public double[] Profile { get; }

    /// <summary>Of the whole volume.</summary>
    public double Peak { get; }

    public bool HasWidth => Map.Values.Length > 1;

    private string SliceAxis { get; }

    private string SlicePlace { get; }

    public Curve ProfileCurve(string label) => new(label, Profile, Depths.Centres) { Markers = Depths.Count == 1 };

    /// <summary>The map, above the slice unless there is one layer only.</summary>
    public Panel[] Stack(
        string title,
        string note,
        ColourScale map,
        ColourScale slice,
        Window window,
        params string[] moreNotes
    ) =>
        [
            Panel.Map(title, Map, map, window.Reach) with
            {
                Note = Wording.Join("; ", MapPlace, note),
                MoreNotes = moreNotes,
            },
            .. SlicePanel("", slice, window),
        ];

    /// <summary>Empty where there is one layer only.</summary>
    public Panel[] SlicePanel(string title, ColourScale colours, Window window) =>
        Depths.Count == 1
            ? []
            :
            [
                new(
                    Wording.Join(", ", title, SlicePlace),
                    Axis.Across(SliceAxis, Slice.X, window.Reach),
                    window.Cut(Axis.Depth(Depths.Centres))
                )
                {
                    Field = Slice,
                    Colours = colours,
                    Height = 150,
                },
            ];

    private static string Place(string axis, Cells cells, int index) =>
        $"{axis} = {Wording.Amount(cells.Centres[index], cells.Centres[index] == 0 ? "" : "Mm")}";
}
