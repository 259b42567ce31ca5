using System.Diagnostics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>Consecutive outputs, tiles or channels.</summary>
internal readonly record struct Stretch(int First, int Count)
{
    public static IEnumerable<Stretch> Split(int count, int size) =>
        Enumerable
            .Range(0, (count + size - 1) / size)
            .Select(i => new Stretch(i * size, Math.Min(size, count - i * size)));
}

/// <summary>What a <see cref="Correlator{T}"/> works on at once.</summary>
internal sealed record Batch(Stretch Outputs, Stretch Tiles, Stretch Channels);

/// <summary>The weights' side of a correlation: it makes their spectra strip by strip, and applies them.</summary>
internal sealed unsafe class WeightStrips<T> : IDisposable
    where T : unmanaged, ISimd<T>
{
    /// <summary>Outputs that share each load of a tile's spectrum.</summary>
    private const int Group = 4;

    private readonly Correlation job;
    private readonly TilePlan plan;
    private readonly int columns,
        channelsAtOnce;
    private readonly long stripLength;

    // Half-transformed: [strip, output, channel, column].
    private readonly NativeBuffer weights;

    public WeightStrips(Correlation job, TilePlan plan, int channelsAtOnce)
    {
        (this.job, this.plan, columns) = (job, plan, StripFft<T>.Padded(plan.X.Taps));
        this.channelsAtOnce = channelsAtOnce;
        stripLength = 2L * plan.OutputsAtOnce * channelsAtOnce * columns;
        weights = new(StripFft<T>.Strips(plan.Y.Length) * stripLength * T.Width, clear: false);
    }

    /// <summary>Transforms one of a batch's outputs along y. Threads may take different ones at once.</summary>
    public void Start(Batch batch, int output, StripFft<T> fft, Arena arena)
    {
        PlaneSource source = job.Weights[batch.Outputs.First + output];
        Span<double> plane = new(arena.Doubles(source.Area), source.Area);
        (IndexRun[] down, IndexRun[] across) = (plan.Y.WeightRuns(), plan.X.WeightRuns());
        using PlaneReader reader = source.Open();
        for (int place = 0, channel = batch.Channels.First; place < batch.Channels.Count; place++, channel++)
        {
            RunContext.Checkpoint();
            reader.Read(channel, plane);
            if (batch.Tiles.First == 0)
            {
                job.Observe?.Invoke(batch.Outputs.First + output, channel, plane);
            }

            fft.AlongY(plane, source.Columns, down, across, plan.X.Taps, At(0, output, place), (nint)stripLength);
        }
    }

    /// <summary>sums[kx, tile, output] += Σ over the channels of conj(ŵ) maps[kx, tile, channel]</summary>
    public void Apply(Batch batch, int strip, T* maps, T* sums, StripFft<T> fft, Arena arena)
    {
        int count = batch.Channels.Count;
        T* w = (T*)arena.Zeros(2 * Group * count * plan.X.Length * T.Width);
        foreach (Stretch group in Stretch.Split(batch.Outputs.Count, Group))
        {
            for (int i = 0; i < group.Count * count; i++)
            {
                (int output, int place) = Math.DivRem(i, count);
                T* to = w + 2 * (place * Group + output);
                fft.AlongX(At(strip, group.First + output, place), plan.X.Taps, to, 2 * Group * count);
            }

            Accumulate(w, maps, sums + 2 * group.First, batch, group.Count);
        }
    }

    public void Dispose() => weights.Dispose();

    [MethodImpl(Simd.Inline)]
    private static void AddIf(bool wanted, T* to, T re, T im)
    {
        if (wanted)
        {
            to[0] += re;
            to[1] += im;
        }
    }

    private T* At(int strip, int output, int place)
    {
        Debug.Assert(
            strip < StripFft<T>.Strips(plan.Y.Length) && output < plan.OutputsAtOnce && place < channelsAtOnce
        );
        return (T*)weights.Pointer + strip * stripLength + 2L * (output * channelsAtOnce + place) * columns;
    }

    /// <param name="w">[kx, channel, output in the group]</param>
    [MethodImpl(Simd.Hot)]
    private void Accumulate(T* w, T* m, T* sum, Batch batch, nint outputs)
    {
        (nint tiles, nint length, nint step) = (
            batch.Tiles.Count,
            2 * Group * batch.Channels.Count,
            2 * batch.Outputs.Count
        );
        for (nint left = plan.X.Length; left > 0; left--, w += length)
        {
            for (nint tile = 0; tile < tiles; tile++, sum += step)
            {
                T re0 = default,
                    im0 = default,
                    re1 = default,
                    im1 = default,
                    re2 = default,
                    im2 = default,
                    re3 = default,
                    im3 = default;
                for (T* v = w, end = w + length; v < end; v += 2 * Group, m += 2)
                {
                    T re = m[0],
                        im = m[1];
                    T.AddProduct(ref re0, v[0], re);
                    T.AddProduct(ref re0, v[1], im);
                    T.AddProduct(ref im0, v[0], im);
                    T.SubtractProduct(ref im0, v[1], re);
                    T.AddProduct(ref re1, v[2], re);
                    T.AddProduct(ref re1, v[3], im);
                    T.AddProduct(ref im1, v[2], im);
                    T.SubtractProduct(ref im1, v[3], re);
                    T.AddProduct(ref re2, v[4], re);
                    T.AddProduct(ref re2, v[5], im);
                    T.AddProduct(ref im2, v[4], im);
                    T.SubtractProduct(ref im2, v[5], re);
                    T.AddProduct(ref re3, v[6], re);
                    T.AddProduct(ref re3, v[7], im);
                    T.AddProduct(ref im3, v[6], im);
                    T.SubtractProduct(ref im3, v[7], re);
                }

                AddIf(true, sum, re0, im0);
                AddIf(outputs > 1, sum + 2, re1, im1);
                AddIf(outputs > 2, sum + 4, re2, im2);
                AddIf(outputs > 3, sum + 6, re3, im3);
            }
        }
    }
}
