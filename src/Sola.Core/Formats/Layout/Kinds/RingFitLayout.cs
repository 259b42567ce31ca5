using Sola.Data;
using Sola.Formats.Meaning;

namespace Sola.Formats.Layout;

/// <summary>
/// Ring fits in a file, both ways: an image of the kernels that the tiles share, their heights, and a table with a row
/// for each tile.
/// </summary>
internal sealed class RingFitLayout() : ObjectLayout<RingFit>(new("RINGFIT", "ring fits", "Import-SolaData"))
{
    /// <summary>In the KERNEL column, in place of a row of the image.</summary>
    private const int Failed = -1,
        Untrapped = -2,
        Outlier = -3;

    public override bool HasArray => false;

    protected override string? Obstacle(RingFit first, RingFit next, bool oneArray) =>
        Lists(first.Kernel.Heights, next.Kernel.Heights, "solar models");

    protected override Document Describe(RingFit[] items)
    {
        double[][] kernels = [.. items.SelectMany(fit => fit.Profiles).Distinct()];
        var rows = kernels.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        Layers layers = items[0].Kernel.Layers;
        double[] KernelRows(RingFit fit)
        {
            Queue<double[]> used = new(fit.Profiles);
            return
            [
                .. fit.Modes.Select(mode =>
                    mode.Status == RingModeStatus.Used ? rows[used.Dequeue()]
                    : mode.Status == RingModeStatus.Failed ? Failed
                    : mode.Status == RingModeStatus.Untrapped ? Untrapped
                    : Outlier
                ),
            ];
        }

        static Func<RingFit, IReadOnlyList<double>> Each(Func<RingMode, double> cell) =>
            fit => [.. fit.Modes.Select(cell)];
        TableBuilder<RingFit> table = new TableBuilder<RingFit>(items)
            .Text("FILE", fit => fit.Source)
            .Text("RECORD", fit => fit.Record)
            .Text("MODEL", fit => fit.Model)
            .Count("MODES", fit => fit.Modes.Count)
            .List("N", Each(mode => mode.Order), "")
            .List("L", Each(mode => mode.Degree), "")
            .List("NU", Each(mode => mode.Frequency), "mHz")
            .List("UX", Each(mode => mode.Ux), "m/s")
            .List("D_UX", Each(mode => mode.UxError), "m/s")
            .List("UY", Each(mode => mode.Uy), "m/s")
            .List("D_UY", Each(mode => mode.UyError), "m/s")
            .List("KERNEL", KernelRows, "")
            .Real("UX_SCALE", fit => fit.UxErrorScale)
            .Real("UY_SCALE", fit => fit.UyErrorScale);
        int version = items.Any(fit => fit.OutlierCount > 0 || fit.Table.ErrorScale != (1, 1)) ? 3 : 2;
        return new(
            [
                new(
                    Kind.Type,
                    LayoutCards.Start(Kind, version).Add("BUNIT", "Mm-1"),
                    [kernels.Length, layers.Count],
                    new MemoryPlanes(kernels, 1, layers.Count)
                ),
                Documents.Heights(layers),
            ],
            new(items.Length, table.Columns)
        );
    }

    protected override IEnumerable<RingFit> Load(SavedFile file)
    {
        StoredArray main = file.Main;
        Layers layers = new(HeightList.FromArray(file.Companion("HEIGHT")), main.Owner);
        if (main.Shape is not [_, int count] || count != layers.Count)
        {
            throw FileErrors.Damaged(
                file.File.Path,
                $"its kernels of {main.ShapeText} do not agree with their heights"
            );
        }

        FileLimits.CheckMemory(2 * sizeof(double) * main.Length, "its kernels", main.Owner);
        double[][] kernels = [.. new NumericArray(main.ToPlanes(file.Context)).ToArray().Chunk(count)];
        return Array.ConvertAll(file.Rows(), row => ToFit(row, layers, kernels));
    }

    private static RingFit ToFit(TableRow row, Layers layers, double[][] kernels)
    {
        int count = row.Count("MODES") is > 0 and <= RingTable.MostModes and int stated
            ? stated
            : throw row.Bad("MODES");
        double[] n = row.List("N", count),
            l = row.List("L", count),
            nu = row.List("NU", count),
            ux = row.List("UX", count),
            uxError = row.List("D_UX", count),
            uy = row.List("UY", count),
            uyError = row.List("D_UY", count),
            kernel = row.List("KERNEL", count);
        RingMode[] modes =
        [
            .. Enumerable
                .Range(0, count)
                .Select(i => new RingMode
                {
                    Order = (int)n[i],
                    Degree = l[i],
                    Frequency = nu[i],
                    Ux = ux[i],
                    UxError = uxError[i],
                    Uy = uy[i],
                    UyError = uyError[i],
                    Status = kernel[i] switch
                    {
                        Failed => RingModeStatus.Failed,
                        Untrapped => RingModeStatus.Untrapped,
                        Outlier => RingModeStatus.Outlier,
                        >= 0 when kernel[i] < kernels.Length => RingModeStatus.Used,
                        _ => throw row.Bad("KERNEL"),
                    },
                }),
        ];
        double Scale(string name) =>
            !row.Has(name) ? 1
            : row.Real(name) is double scale and >= 1 and < 1e100 ? scale
            : throw row.Bad(name);
        RingMode[] used = Array.FindAll(modes, mode => mode.Status == RingModeStatus.Used);
        return used.Length > 0 && used.All(mode => mode.IsMeasured)
            ? new(
                new(row.Text("FILE") ?? "", RingTable.FindRecord(row.Text("RECORD") ?? ""), modes)
                {
                    ErrorScale = (Scale("UX_SCALE"), Scale("UY_SCALE")),
                },
                row.Text("MODEL") ?? "",
                layers,
                [.. kernel.Where(index => index >= 0).Select(index => kernels[(int)index])]
            )
            : throw row.Bad("A fit");
    }
}
