using System.Text;
using Sola.Data;
using Sola.Formats.Coordinates;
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
        var opened = new Opened[sorted.Length];
        context.ForEach("Reading headers", sorted.Length, i => opened[i] = Open(sorted[i], context));
        string?[] instruments = Array.ConvertAll(opened, each =>
            each.Instrument == "" ? "an unnamed instrument" : each.Instrument
        );
        if (instruments.OfType<string>().Distinct().ToArray() is [string one, string other, ..])
        {
            throw SolaException.BadData(
                "MixedInstruments",
                $"'{sorted[Array.IndexOf(instruments, one)]}' is from {one} and "
                    + $"'{sorted[Array.IndexOf(instruments, other)]}' from {other}. "
                    + $"One cube takes the frames of one instrument: track them apart."
            );
        }

        if (opened.Select(each => each.Conflict).OfType<string>().FirstOrDefault() is string conflict)
        {
            context.Warn($"{conflict}");
        }

        DiscFrame[] frames = WithVelocities(opened, context);

        // A file that cannot be opened still holds its slot, where the names of the others show the slots' times.
        double? Named(DiscFrame frame) => FrameCards.Time(Path.GetFileName(frame.Path));
        return frames.All(frame => frame.View is null || Named(frame) == frame.Time)
            ? [.. frames.Select(frame => frame with { Time = frame.Time ?? Named(frame) })]
            : frames;
    }

    /// <summary>
    /// A frame without the observer's velocity would stand km/s apart from those that have it. Where none has it, it
    /// only adds to the cube's slow trend.
    /// </summary>
    private static DiscFrame[] WithVelocities(Opened[] opened, RunContext context)
    {
        Opened[] good = Array.FindAll(opened, each => each.Frame.View is not null);
        string[] nowhere = [.. DiscCards.VelocityCards.Where(card => good.All(each => each.Lacks.Contains(card)))];
        if (good.Length > 0 && nowhere.Length > 0)
        {
            context.Warn(
                $"No frame has a value for {string.Join(", ", nowhere)}, "
                    + $"so that part of the observer's velocity stays in "
                    + $"the cube. If it has been taken out already, set the cards to 0."
            );
        }

        return Array.ConvertAll(opened, each =>
            each.Lacks.Except(nowhere).FirstOrDefault() is string card
                ? each.Frame with
                {
                    View = null,
                    Fault = $"its {card} has no value",
                }
                : each.Frame
        );
    }

    private static Opened Open(string path, RunContext context)
    {
        ArrayFile file;
        try
        {
            file = ArrayFile.Open(path, context with { Warning = null });
        }
        catch (SolaException error)
        {
            return new(new(path, SalvagedTime(path)) { Failure = error });
        }

        StoredArray? image = ImageOf(file);
        Header header = image?.Header ?? file.Header;
        DiscFrame frame = new(path, FrameCards.SlotTime(header))
        {
            Cadence = TimeAxis.Cadence(header),
            Fault = FrameCards.Fault(header),
            MissingValues = header.Number("MISSVALS") ?? 0,
        };
        if (frame.Fault is not null)
        {
            return new(frame);
        }

        if (image is null || (!image.IsImage && frame.Time is null))
        {
            SolaException failure = SolaException.BadData("NoImage", $"'{path}' holds no image with a header.");
            return new(frame with { Failure = failure });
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
        if (cards.Fault() is string fault)
        {
            return new(frame with { Fault = fault });
        }

        DiscView view = cards.ToView(image.Shape[^1], image.Shape[^2]);
        return new(
            frame with
            {
                View = view,
                Read = ReaderOf(path, view),
            },
            FrameCards.Instrument(header),
            cards.Conflict()
        )
        {
            Lacks = [.. DiscCards.VelocityCards.Where(card => header.Number(card) is null)],
        };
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

    private sealed record Opened(DiscFrame Frame, string? Instrument = null, string? Conflict = null)
    {
        /// <summary>The cards of the observer's velocity that have no value.</summary>
        public string[] Lacks { get; init; } = [];
    }
}
