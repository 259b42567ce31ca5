using Sola.Data;
using Sola.Formats.Fits;
using Sola.Formats.Meaning;

namespace Sola.Formats.Layout;

/// <summary>The cards of Sola's own layout.</summary>
internal static class LayoutCards
{
    /// <param name="kind">What the file holds.</param>
    /// <param name="version">
    /// The lowest whose readers understand this file, so that it opens in as many as it can.
    /// </param>
    public static Header Start(FileKind kind, int version = 1) =>
        new Header()
            .Add("SOLATYPE", kind.Type, $"this file holds {kind.Content}")
            .Add("SOLAVERS", version, "version of the layout")
            .Add("CREATOR", $"Sola {typeof(LayoutCards).Assembly.GetName().Version!.ToString(3)}");

    public static Header WithBox(this Header header, double? pixelSize, Box box) =>
        header.WithAxis(1, pixelSize, box.CentreX, 0).WithAxis(2, pixelSize, box.CentreY, 0);

    /// <summary>The input's own coordinate system where it had one, with Sola's beside it.</summary>
    public static Header WithCoordinates(this Header header, MapCoordinates where)
    {
        header.Add(where.Cards.Select(card => HeaderParser.FromWritten(card.Key, card.Value)));
        return !header.Has("CRPIX1")
            ? header
                .WithAxis(1, where.PixelSize, where.ReferenceX, where.OriginX)
                .WithAxis(2, where.PixelSize, where.ReferenceY, where.OriginY)
            : header
                .Add("PIXSIZE", where.PixelSize, "[Mm] side of a pixel")
                .Add("PIXREF1", where.ReferenceX, "reference pixel, counted from 0")
                .Add("PIXREF2", where.ReferenceY)
                .Add("PIXVAL1", where.OriginX, "[Mm] position of that pixel")
                .Add("PIXVAL2", where.OriginY);
    }

    public static Header WithNames(this Header header, MeasurementNames names)
    {
        if (!names.AreGiven)
        {
            header.Add("NAMED", false, "measurements match by order, not by name");
        }

        return header
            .Add(names.Names.Select((name, index) => new Card(Header.Indexed("MEAS", index + 1), name, true)))
            .WithProvenance(names);
    }

    public static Header WithQuantities(this Header header, IReadOnlyList<PhysicalQuantity> quantities)
    {
        foreach ((int index, PhysicalQuantity quantity) in quantities.Index())
        {
            header
                .Add(Header.Indexed("QUANT", index + 1), quantity.Name)
                .Add(Header.Indexed("QUNIT", index + 1), quantity.Unit);
        }

        return header;
    }

    /// <summary>Shows up a file that was cut between two of its sets.</summary>
    public static Header WithSetCount(this Header header, int count) =>
        count == 1 ? header : header.Add("NSETS", count, "sets of travel times in this file");

    public static Header WithMeasurementUnit(this Header header, string? unit) =>
        header.Add("MEASUNIT", unit, "unit of the measurements");

    private static Header WithAxis(this Header header, int axis, double? pixelSize, double reference, double origin) =>
        pixelSize is null
            ? header
            : header
                .Add(
                    Header.Indexed("CTYPE", axis),
                    axis == 1 ? "X" : "Y",
                    axis == 1 ? "toward the west" : "toward the north"
                )
                .Add(Header.Indexed("CUNIT", axis), "Mm")
                .Add(Header.Indexed("CRPIX", axis), reference + 1)
                .Add(Header.Indexed("CRVAL", axis), origin)
                .Add(Header.Indexed("CDELT", axis), pixelSize);
}
