using Sola.Formats.Fits;

namespace Sola.Formats.Coordinates;

/// <summary>
/// The linear part of a FITS world coordinate system (Greisen and Calabretta 2002), in any of its notations. Where a
/// header has several, PC comes before CD and CD before CROTA, as in astropy.
/// </summary>
internal static class LinearSteps
{
    /// <summary>The change of two world coordinates, in their own units, for a step along two pixel axes.</summary>
    public static Matrix2 Of(Header header, int worldX, int worldY, int first, int second)
    {
        // Data with no pixels have neither axis.
        if (first == second)
        {
            return Matrix2.Identity;
        }

        Matrix2 Read(string stem, double diagonal)
        {
            double At(int row, int column) => Entry(header, stem, row, column) ?? (row == column ? diagonal : 0);
            return new(At(worldX, first), At(worldX, second), At(worldY, first), At(worldY, second));
        }

        Matrix2 scale = Matrix2.Diagonal(Delta(header, worldX) ?? 1, Delta(header, worldY) ?? 1);
        bool hasPc = Has(header, "PC", first, second),
            hasCd = Has(header, "CD", first, second);
        Matrix2 steps = hasCd && !hasPc ? Read("CD", 0) : scale * Read("PC", 1);

        // JSOC's position angle stands beside the standard's cards, which may or may not repeat it.
        double angle = hasPc || hasCd ? 0 : Crota(header, worldX, worldY);
        if (angle == 0 && (worldX == first ? steps : steps.ColumnsSwapped) is { IsDiagonal: true } plain)
        {
            double position = header.Number("MAP_PA") ?? header.Number("MAPPA") ?? 0;
            bool isRepeated = Math.Abs(Math.IEEERemainder(position, 360)) > 90 && plain is { XX: < 0, YY: < 0 };
            angle = isRepeated ? 0 : position;
        }

        return angle == 0 ? steps : Matrix2.Rotation(angle) * steps;
    }

    /// <summary>Whether the header gives the size of a step, where the standard would take it to be 1.</summary>
    public static bool IsStated(Header header, int axis, int other) =>
        Delta(header, axis) is not null || Has(header, "PC", axis, other) || Has(header, "CD", axis, other);

    /// <summary>Whether a matrix gives the directions of the first two axes.</summary>
    public static bool HasMatrix(Header header) => Has(header, "PC", 1, 2) || Has(header, "CD", 1, 2);

    /// <summary>The step along an axis that is independent of the others, or null where none is given.</summary>
    public static double? Along(Header header, int axis) =>
        Entry(header, "PC", axis, axis) is double factor
            ? factor * (Delta(header, axis) ?? 1)
            : Entry(header, "CD", axis, axis) ?? Delta(header, axis);

    private static double? Delta(Header header, int axis) => header.Number(Header.Indexed("CDELT", axis));

    /// <summary>The standard puts it on the second world axis. Solar software also leaves the number out.</summary>
    private static double Crota(Header header, int worldX, int worldY) =>
        header.Number(Header.Indexed("CROTA", worldY)) is double standard
            ? (standard != 0 ? standard : header.Number("CROTA") ?? 0)
            : header.Number("CROTA") ?? header.Number(Header.Indexed("CROTA", worldX)) ?? 0;

    private static bool Has(Header header, string stem, int i, int j) =>
        (
            Entry(header, stem, i, i)
            ?? Entry(header, stem, i, j)
            ?? Entry(header, stem, j, i)
            ?? Entry(header, stem, j, j)
        )
            is not null;

    /// <summary>PC1_2, or the drafts' PC001002 and PC01_02.</summary>
    private static double? Entry(Header header, string stem, int row, int column) =>
        header.Number(InvariantText.Of($"{stem}{row}_{column}"))
        ?? header.Number(InvariantText.Of($"{stem}{row:D3}{column:D3}"))
        ?? header.Number(InvariantText.Of($"{stem}{row:D2}_{column:D2}"));
}
