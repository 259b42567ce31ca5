using Sola.Formats.Fits;
using Sola.Formats.Meaning;

namespace Sola.Formats.Coordinates;

/// <summary>One world coordinate of a header: what CTYPEn and CUNITn say that it is.</summary>
/// <param name="Type">In capitals; empty where there is none.</param>
/// <param name="Unit">Empty where there is none.</param>
internal readonly record struct WorldAxis(int Number, string Type, string Unit)
{
    /// <summary>'x' for a coordinate that rises westward, 'y' for one that rises northward, or null.</summary>
    public char? Direction =>
        Stem is "X" or "CRLN" or "HGLN" or "LON" or "LONGITUDE" ? 'x'
        : Stem is "Y" or "CRLT" or "HGLT" or "LAT" or "LATITUDE" ? 'y'
        : null;

    /// <summary>A longitude or a latitude on the Sun.</summary>
    public bool IsHeliographic => Direction is not null && Stem.Length > 1 && InMegametres is null;

    /// <summary>An angle as seen from afar, and no place on the Sun.</summary>
    public bool IsOnTheSky =>
        Type.Length >= 2 && Type[..2] is "HP" or "RA" or "DE" or "GL" or "EL" or "SO" && InMegametres is null;

    /// <summary>The projection's code, or empty.</summary>
    public string ProjectionCode => Type.Split('-', StringSplitOptions.RemoveEmptyEntries).ElementAtOrDefault(1) ?? "";

    /// <summary>Its values are listed in a table, and CDELTn only counts the table's rows.</summary>
    public bool IsTabulated => ProjectionCode == "TAB";

    public double? InMegametres => Units.InMegametres(Unit);

    /// <summary>
    /// Its unit in degrees on the Sun. Smaller angles are taken for the sky's unless the type says so.
    /// </summary>
    public double? InDegrees =>
        IsHeliographic ? (Unit == "" ? 1 : Units.InDegrees(Unit))
        : !IsOnTheSky && Units.IsDegrees(Unit) ? 1
        : null;

    private string Stem => Type.Split('-')[0];

    public static WorldAxis Of(Header header, int number, string defaultUnit = "") =>
        new(
            number,
            header.Stated(Header.Indexed("CTYPE", number))?.ToUpperInvariant() ?? "",
            header.Stated(Header.Indexed("CUNIT", number)) ?? defaultUnit
        );
}
