using System.Text;
using Sola.Data;
using Sola.Formats.Fits;
using Sola.Formats.Storage;

namespace Sola.Formats.Cubes;

/// <summary>Reads the headers of full-disc frames. Only a few numbers are kept of each.</summary>
internal static class DiscFiles
{
    /// <summary>In the natural order of their paths, so that the order given changes nothing.</summary>
    public static DiscFrame[] Open(IEnumerable<string> paths, RunContext context)
    {
        string[] sorted = [.. NaturalOrder.Sort(paths)];
        var frames = new DiscFrame[sorted.Length];
        var instruments = new string?[sorted.Length];
        context.ForEach("Reading headers", sorted.Length, i => (frames[i], instruments[i]) = Open(sorted[i], context));
        if (instruments.OfType<string>().Distinct().ToArray() is [string one, string other, ..])
        {
            throw SolaException.BadData(
                "MixedInstruments",
                $"'{sorted[Array.IndexOf(instruments, one)]}' is from {one} and "
                    + $"'{sorted[Array.IndexOf(instruments, other)]}' from {other}. "
                    + $"One cube takes the frames of one instrument: track them apart."
            );
        }

        // A file that cannot be opened still holds its slot, where the names of the others show the slots' times.
        double? Named(DiscFrame frame) => FrameCards.Time(Path.GetFileName(frame.Path));
        return frames.All(frame => frame.View is null || Named(frame) == frame.Time)
            ? [.. frames.Select(frame => frame with { Time = frame.Time ?? Named(frame) })]
            : frames;
    }

    private static (DiscFrame Frame, string? Instrument) Open(string path, RunContext context)
    {
        ArrayFile file;
        try
        {
            file = ArrayFile.Open(path, context with { Warning = null });
        }
        catch (SolaException error)
        {
            return (new(path, SalvagedTime(path)) { Failure = error }, null);
        }

        StoredArray? image = ImageOf(file);
        Header header = image?.Header ?? file.Header;
        DiscFrame frame = new(path, FrameCards.SlotTime(header)) { Cadence = FrameCards.Cadence(header) };
        if (FrameCards.IsBad(header))
        {
            return (frame with { IsBad = true }, null);
        }

        if (image is null || (!image.IsImage && frame.Time is null))
        {
            SolaException failure = SolaException.BadData("NoImage", $"'{path}' holds no image with a header.");
            return (frame with { Failure = failure }, null);
        }

        if (image.Length != (long)image.Shape[^1] * image.Shape[^2])
        {
            throw SolaException.BadData(
                "WrongShape",
                $"'{path}' is an array of {image.ShapeText}, and not one frame. Read a cube with Get-SolaCube."
            );
        }

        FileLimits.Check(image.Shape.Max(), FileLimits.Side, "pixels on a side", image.Owner);
        DiscCards cards = new(header, image.Owner);
        return cards.ToView(image.Shape[^1], image.Shape[^2]) is DiscView view
            ? (frame with { View = view, Read = ReaderOf(path, view) }, cards.Instrument)
            : (frame with { IsBad = true }, null);
    }

    /// <summary>A download that was cut short mostly has its header, and so its slot.</summary>
    private static double? SalvagedTime(string path)
    {
        const int HeaderBytes = 10 * HeaderParser.BlockSize;
        try
        {
            byte[] start = new FileBytes(path).Peek(HeaderBytes);
            int card = start.AsSpan().IndexOf("T_REC   ="u8);
            return card >= 0 && card + HeaderParser.CardSize <= start.Length
                ? FrameCards.Time(Encoding.Latin1.GetString(start, card, HeaderParser.CardSize))
                : null;
        }
        catch (SolaException)
        {
            return null;
        }
    }

    private static StoredArray? ImageOf(ArrayFile file) => file.Arrays.FirstOrDefault(array => array.Shape.Length >= 2);

    /// <summary>It opens the file anew: a gzipped frame that was kept open would stay in memory.</summary>
    private static Action<PixelBox[], ImageWindow> ReaderOf(string path, DiscView view) =>
        (boxes, window) =>
        {
            StoredArray? image = ImageOf(ArrayFile.Open(path, RunContext.Default));
            if (image is null || (image.Shape[^2], image.Shape[^1]) != (view.Height, view.Width))
            {
                throw FileErrors.Changed(path);
            }

            window.MoveTo(new PixelBox(0, 0, view.Width, view.Height).Needed(boxes));
            if (image.Values() is TiledValues tiles)
            {
                tiles.Read(boxes, window);
            }
            else
            {
                ReadRows(image.ToPlanes(RunContext.Default), boxes, window);
            }
        };

    private static void ReadRows(PlaneSource image, PixelBox[] boxes, ImageWindow window)
    {
        using PlaneReader reader = image.Reshaped(1, 1).Open();
        var values = new double[window.Bounds.Width];
        for (int row = window.Bounds.Bottom; row < window.Bounds.Top; row++)
        {
            if (new PixelBox(0, row, image.Columns, row + 1).Needed(boxes) is { IsEmpty: false } part)
            {
                reader.Read((long)row * image.Columns + part.Left, values.AsSpan(0, part.Width));
                window.Store(row, part.Left, values.AsSpan(0, part.Width));
            }
        }
    }
}
