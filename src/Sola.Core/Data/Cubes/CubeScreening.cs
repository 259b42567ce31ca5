using System.Collections.Concurrent;
using Sola.Numerics;

namespace Sola.Data;

/// <summary>
/// Goes through a cube in strips of rows, and hands over each pixel's series at an even gain and less its trend, with
/// NaN for whatever is missing or a spike.
/// </summary>
internal sealed unsafe class CubeScreening
{
    /// <summary>The trend is a line over about this many seconds, which is many periods of any wave.</summary>
    private const double TrendStep = 3600;

    /// <summary>Bytes a thread. With less, a large cube's reads are so short that the calls dominate.</summary>
    private const long SmallStrip = 32 << 20;

    private const int SampleRows = 3;

    private readonly DopplerCube cube;
    private readonly RunContext context;
    private readonly bool[] blank;
    private readonly float[] sample,
        factors;

    public CubeScreening(DopplerCube cube, RunContext context)
    {
        (this.cube, this.context) = (cube, context);
        int width = cube.Width;
        sample = new float[(long)cube.Frames * SampleRows * width];
        blank = new bool[cube.Frames];
        var empty = new bool[cube.Frames];
        context.ForEach("Looking for missing frames", cube.Frames, OpenRows, (t, reader) =>
        {
            Span<float> rows = sample.AsSpan(t * SampleRows * width, SampleRows * width);
            for (int i = 0; i < SampleRows; i++)
            {
                reader.Read(t, (i + 1) * cube.Height / (SampleRows + 1), rows.Slice(i * width, width));
            }

            if (DistinctValues(rows) < 2)
            {
                var frame = new float[width * cube.Height];
                reader.Read(t, 0, frame);
                int distinct = DistinctValues(frame);
                (blank[t], empty[t]) = (distinct < 2, distinct == 0);
            }
        });

        // A uniform frame is a filler only among frames that show something.
        blank = blank.Contains(false) ? blank : empty;
        if (cube.StatedCoverage is not null)
        {
            MarkInterpolated();
        }

        PresentFrames = blank.Count(isBlank => !isBlank);
        factors = FrameGains.Factors(sample, blank, cube.Cadence, context);
    }

    public int PresentFrames { get; }

    /// <summary>The greatest gain of any frame, over the least.</summary>
    public double GainRange => factors.Where(float.IsFinite).ToArray() is [_, ..] all ? all.Max() / all.Min() : 1;

    public double FindDutyCycle() => DutyCycle(Sweep<object?>("Screening the cube", null, () => null, (_, _) => { }));

    /// <summary>The share of the cube that is usable, given what <see cref="Sweep"/> returned.</summary>
    public double DutyCycle(int[] usable) =>
        Math.Min(cube.StatedCoverage ?? 1, (double)usable.Sum(count => (long)count) / usable.Length / cube.Frames);

    /// <summary>The screened series of a few rows, which do not depend on memory or threads.</summary>
    public IEnumerable<float[]> SampleSeries()
    {
        int pixels = SampleRows * cube.Width;
        SeriesBlock block = NewBlock();
        for (int first = 0; first < pixels; first += SeriesBlock.Lanes)
        {
            LoadSample(block, first, pixels);
            for (int lane = 0; lane < block.Count; lane++)
            {
                if (!block.IsStill(lane))
                {
                    yield return block.SeriesOf(lane);
                }
            }
        }
    }

    /// <returns>The number of usable values in each pixel.</returns>
    public int[] Sweep<TScratch>(
        string step,
        long? memoryLimit,
        Func<TScratch> createScratch,
        Action<SeriesBlock, TScratch> receive
    )
    {
        (int width, int height, int frames) = (cube.Width, cube.Height, cube.Frames);
        int rows = StripRows(memoryLimit);

        // An odd number of cache lines between frames keeps them out of each other's cache sets.
        nint stride = (rows * width + 31) / 32 * 32 + 16;
        using NativeBuffer buffer = new((long)frames * stride / 2, clear: false);
        float* strip = (float*)buffer.Pointer;
        var usable = new int[width * height];
        var still = new bool[width * height];
        ConcurrentStack<(SeriesBlock, TScratch)> idle = [];
        for (int top = 0; top < height; top += rows)
        {
            (int first, int pixels) = (top * width, Math.Min(rows, height - top) * width);
            RunContext Part(double start) =>
                context with
                {
                    Progress = (_, share) =>
                        context.Progress?.Invoke(step, (first + (start + share / 2) * pixels) / usable.Length),
                };

            Part(0)
                .ForEach(step, frames, OpenRows, (t, reader) =>
                {
                    if (!blank[t])
                    {
                        reader.Read(t, top, new(strip + t * stride, pixels));
                    }
                });
            Part(0.5)
                .ForEach(step, (pixels + SeriesBlock.Lanes - 1) / SeriesBlock.Lanes, index =>
                {
                    int start = index * SeriesBlock.Lanes;
                    (SeriesBlock block, TScratch scratch) = idle.TryPop(out var used)
                        ? used
                        : (NewBlock(), createScratch());
                    block.Load(strip + start, stride, factors, first + start, pixels - start);
                    for (int lane = 0; lane < block.Count; lane++)
                    {
                        usable[block.FirstPixel + lane] = block.Usable(lane);
                        still[block.FirstPixel + lane] = block.IsStill(lane);
                    }

                    receive(block, scratch);
                    idle.Push((block, scratch));
                });
        }

        // A pixel that never changes is dead, unless no pixel changes.
        bool anyMoves = usable.Where((_, pixel) => !still[pixel]).Any(count => count > 0);
        return anyMoves ? [.. usable.Select((count, pixel) => still[pixel] ? 0 : count)] : usable;
    }

    /// <summary>How many different numbers there are, counted up to 2.</summary>
    private static int DistinctValues(ReadOnlySpan<float> values)
    {
        float? seen = null;
        foreach (float value in values)
        {
            if (Math.Abs(value) < SeriesScreen.Greatest && (seen ??= value) != value)
            {
                return 2;
            }
        }

        return seen is null ? 0 : 1;
    }

    /// <summary>
    /// JSOC bridges gaps with straight lines, and repeats a frame at the ends. Waves bend every true frame's line.
    /// </summary>
    private void MarkInterpolated()
    {
        int pixels = SampleRows * cube.Width;
        double Bend(int t) =>
            Enumerable
                .Range(0, pixels)
                .Select(i =>
                    sample[Math.Max(t - 1, 0) * pixels + i]
                    - 2.0 * sample[t * pixels + i]
                    + sample[Math.Min(t + 1, cube.Frames - 1) * pixels + i]
                )
                .Where(double.IsFinite)
                .DefaultIfEmpty(double.PositiveInfinity)
                .Average(Math.Abs);
        double[] bends = [.. Enumerable.Range(0, cube.Frames).Select(Bend)],
            sorted = [.. bends.Skip(1).SkipLast(1).Where(double.IsFinite).DefaultIfEmpty().Order()];
        double least = 0.05 * sorted[sorted.Length * 3 / 4];
        for (int t = 0; t < bends.Length; t++)
        {
            blank[t] |= bends[t] < least;
        }
    }

    private void LoadSample(SeriesBlock block, int first, int pixels)
    {
        fixed (float* values = sample)
        {
            block.Load(values + first, pixels, factors, first, pixels - first);
        }
    }

    private RowReader OpenRows() => RowReader.Of(cube.Values.Planes);

    private SeriesBlock NewBlock() => new(cube.Frames, TrendStep / cube.Cadence);

    /// <summary>Where every strip means unpacking every frame, strips are as large as memory allows.</summary>
    private int StripRows(long? memoryLimit)
    {
        long bytes =
            cube.Values.Planes is FrameSource
                ? Math.Min(SmallStrip * Math.Max(1, context.Threads), memoryLimit / 4 ?? long.MaxValue)
                : Math.Min(1L << 30, MemoryBudget.Of(memoryLimit) / 4);

        // Strips end where blocks do, so that their size cannot change which pixels share a block, or the rounding.
        int unit = SeriesBlock.Lanes >> Math.Min(int.TrailingZeroCount(cube.Width), int.Log2(SeriesBlock.Lanes));
        long units = bytes / ((long)sizeof(float) * cube.Frames * cube.Width * unit);
        return (int)Math.Min(Math.Max(units, 1) * unit, cube.Height);
    }
}
