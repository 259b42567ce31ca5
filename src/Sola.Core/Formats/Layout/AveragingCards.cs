using Sola.Data;
using Sola.Formats.Fits;

namespace Sola.Formats.Layout;

/// <summary>How travel times were averaged: a few cards for each set, and one table for all the centres.</summary>
internal static class AveragingCards
{
    public static Header WithAveraging(this Header header, Averaging? averaging, int firstRow)
    {
        header.Add("NJOINED", averaging?.Pieces, "separate measurements that the hours are worth");
        if (averaging?.Period is (int width, int height))
        {
            header.Add("PERIOD1", width, "[pixel] after which the stacked sets repeat").Add("PERIOD2", height);
        }

        return averaging?.Centres.Count > 0
            ? header
                .Add("NCENTRES", averaging.Centres.Count, "centres of this stack")
                .Add("FIRSTROW", firstRow, "of them in the table, counted from 0")
                .Add("FOUND", averaging.AreFound, "Sola found them")
            : header;
    }

    public static Table? Table(IReadOnlyList<CellCentre> centres) =>
        centres.Count == 0
            ? null
            : new(
                centres.Count,
                new TableBuilder<CellCentre>(centres)
                    .Count("SET", centre => centre.Set)
                    .Count("X", centre => centre.X)
                    .Count("Y", centre => centre.Y)
                    .Real("WEIGHT", centre => centre.Weight)
                    .Columns
            );

    public static Averaging? Read(StoredArray array)
    {
        Header header = array.Header;
        if (!header.Has("SOLATYPE") || header.Number("NJOINED") is not (> 0 and double pieces))
        {
            return null;
        }

        return new(pieces, header.Integer("NCENTRES") is long count ? Centres(array, count) : [])
        {
            AreFound = header.Flag("FOUND") == true,
            Period = (header.Integer("PERIOD1"), header.Integer("PERIOD2"))
                is (> 0 and < int.MaxValue and long width, > 0 and < int.MaxValue and long height)
                ? ((int)width, (int)height)
                : null,
        };
    }

    private static CellCentre[] Centres(StoredArray array, long count)
    {
        TableRow[] rows = TableRow.All(array.File!.ReadTargets(), array.File.Path);
        return array.Header.Integer("FIRSTROW") is >= 0 and long first && count > 0 && count <= rows.Length - first
            ?
            [
                .. rows.Skip((int)first)
                    .Take((int)count)
                    .Select(row => new CellCentre(
                        row.Count("X") ?? throw row.Bad("X"),
                        row.Count("Y") ?? throw row.Bad("Y"),
                        row.Count("SET") ?? throw row.Bad("SET")
                    )
                    {
                        Weight = row.Real("WEIGHT") is > 0 and <= 1 and double share ? share : throw row.Bad("WEIGHT"),
                    }),
            ]
            : throw FileErrors.Damaged(array.File.Path, $"NCENTRES and FIRSTROW do not agree with its table");
    }
}
