using Sola.Data;
using Sola.Formats.Fits;
using Sola.Formats.Meaning;
using Sola.Formats.Storage;

namespace Sola.Formats.Layout;

/// <summary>Brings back the objects of a file in Sola's own layout. Their arrays stay in the file.</summary>
internal static class SavedObjects
{
    /// <summary>Whatever makes the file unusable is thrown before the first object is handed over.</summary>
    public static IEnumerable<object> Load(ArrayFile file, RunContext context)
    {
        StoredArray[] own = file.AllSets();
        FileKind kind = FileKind.Of(own.FirstOrDefault()?.Header ?? file.Header, $"'{file.Path}'")
            ?? throw SolaException.BadData(
                "WrongKind",
                $"'{file.Path}' does not say what it holds (it has no SOLATYPE). "
                    + $"Read it with Get-SolaKernel, Get-SolaNoise or Get-SolaTravelTime."
            );
        TableRow[] Rows() => TableRow.All(file.ReadTargets(), file.Path);
        if (kind == FileKind.Target || kind == FileKind.LCurve)
        {
            return
            [
                .. Rows()
                    .Select(row =>
                        kind == FileKind.Target
                            ? TargetTable.ToTarget(row)
                            : (object)new LCurvePoint(TargetTable.ToEstimate(row), row.Flag("IS_CORNER"))
                    ),
            ];
        }

        StoredArray main = own.FirstOrDefault() ?? throw FileErrors.Damaged(file.Path, $"its main array is missing");
        return kind == FileKind.Kernel ? [Inputs.Kernels(main, ReadOptions.None, context)]
            : kind == FileKind.Noise ? [Inputs.Noise(main, ReadOptions.None, context)]
            : kind == FileKind.TravelTime
                ? [.. own.Select(array => TravelTimeOrigin.Interpret(array, ReadOptions.None, context))]
            : kind == FileKind.Inversion ? [.. Inversions(new(main, ReadOptions.None, kind, context), Rows())]
            : kind == FileKind.AveragingKernel
                ? [.. AveragingKernels(new(main, ReadOptions.None, kind, context), Rows())]
            : Maps(main, Rows(), context);
    }

    private static IEnumerable<InversionResult> Inversions(Description about, TableRow[] rows)
    {
        int[] shape = about.Array.Shape;
        PlaneSource[] weights = Split(
            about.Array,
            rows.Length,
            shape is [_, var count, var n, var side] && n == side && count == about.Names?.Count,
            about.Context
        );
        (MeasurementNames names, double pixel) = (about.NamesFor(shape[1]), PixelOf(about.Array));
        return rows.Select(
            (row, index) =>
                new InversionResult(
                    TargetTable.ToEstimate(row),
                    weights[index],
                    names,
                    pixel,
                    about.Header.Stated("MEASUNIT"),
                    mapFigures: Known(
                        new(
                            row.Real("MAP_NOISE"),
                            row.Real("MAP_MISFIT"),
                            row.Real("MAP_RELMISFIT"),
                            row.Real("MAP_CROSSTALK")
                        )
                    )
                )
        );

        static Func<RunContext, MapFigures> Known(MapFigures figures) => _ => figures;
    }

    private static IEnumerable<AveragingKernel> AveragingKernels(Description about, TableRow[] rows)
    {
        int[] shape = about.Array.Shape;
        Layers layers = new(HeightList.FromArray(Companion(about.Array, "HEIGHT")), about.Owner);
        PlaneSource[] values = Split(
            about.Array,
            rows.Length,
            shape is [_, var count, var z, var n, var side]
                && n == side
                && z == layers.Count
                && count == about.Quantities?.Count,
            about.Context
        );
        (PhysicalQuantity[] quantities, double pixel) = (about.QuantitiesFor(shape[1]), PixelOf(about.Array));
        return rows.Select(
            (row, index) =>
                TargetTable.ToEstimate(row) is var estimate && estimate.Target.Profile!.Layers.Count == layers.Count
                    ? new AveragingKernel(estimate, values[index], quantities, layers, pixel)
                    : throw row.Bad("LAYERS")
        );
    }

    /// <summary>A map reads its pixels when it is made, so each is made only when its turn comes.</summary>
    private static IEnumerable<SolarMap> Maps(StoredArray main, TableRow[] rows, RunContext context)
    {
        StoredArray covered = Companion(main, "COVERAGE");
        PlaneSource[] values = Split(main, rows.Length, main.Shape.Length == 3, context),
            coverage = Split(covered, rows.Length, covered.Shape.SequenceEqual(main.Shape), context);
        double pixel = PixelOf(main);
        var described = rows.Select(row =>
                (
                    Estimate: TargetTable.ToEstimate(row),
                    Where: new MapCoordinates(
                        pixel,
                        row.Real("PIXREF1"),
                        row.Real("PIXREF2"),
                        row.Real("PIXVAL1"),
                        row.Real("PIXVAL2")
                    )
                    {
                        Cards = CardsOf(row),
                    },
                    Periodic: row.Flag("PERIODIC"),
                    Source: row.Text("TRAVELTIME_FILE")
                )
            )
            .ToArray();
        return described.Select(
            (map, index) =>
                new SolarMap(map.Estimate, values[index], coverage[index], map.Where, map.Periodic, map.Source)
        );
    }

    private static KeyValuePair<string, string>[] CardsOf(TableRow row) =>
        [
            .. (row.Text("CARDS")?.Split('\n') ?? []).Select(line =>
                line.Split('=', 2) is [string keyword, string value]
                && CoordinateCards.IsKept(HeaderParser.FromWritten(keyword, value))
                    ? KeyValuePair.Create(keyword, AsciiText.Unescape(value))
                    : throw row.Bad("CARDS")
            ),
        ];

    /// <summary>One part of the array for each row of the table.</summary>
    private static PlaneSource[] Split(StoredArray array, int rows, bool agreesWithHeader, RunContext context)
    {
        if (!agreesWithHeader || array.Shape[0] != rows)
        {
            throw FileErrors.Damaged(
                array.File!.Path,
                $"its array of {array.ShapeText} does not agree with its header and its {rows} targets"
            );
        }

        PlaneSource all = array.ToPlanes(context);
        return [.. Enumerable.Range(0, rows).Select(row => all.Range(all.Count / rows * row, all.Count / rows))];
    }

    private static StoredArray Companion(StoredArray main, string name) =>
        main.File!.Find(name)
        ?? throw SolaException.BadData(
            "TruncatedFile",
            $"{main.Owner} has no {name} extension, so it is truncated or was changed. Copy or export it again."
        );

    private static double PixelOf(StoredArray array) =>
        (array.Header.Number("PIXSIZE") ?? array.Header.Number("CDELT1")) is double pixel and > 0
            ? pixel
            : throw FileErrors.Damaged(array.File!.Path, $"CDELT1 is missing or not above zero");
}
