using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>Consecutive outputs or tiles.</summary>
internal readonly record struct Stretch(int First, int Count)
{
    public static IEnumerable<Stretch> Split(int count, int size) =>
        Enumerable
            .Range(0, (count + size - 1) / size)
            .Select(i => new Stretch(i * size, Math.Min(size, count - i * size)));
}

/// <summary>What a <see cref="Correlator{T}"/> works on at once.</summary>
internal sealed record Batch(Stretch Outputs, Stretch Tiles, int[] Channels);

/// <summary>The weights' side of a correlation: it makes their spectra strip by strip, and applies them.</summary>
internal unsafe interface IWeightStrips<T> : IDisposable
    where T : unmanaged, ISimd<T>
{
    /// <summary>Every channel once, in the sets that make batches.</summary>
    int[][] Channels { get; }

    /// <summary>Prepares one of a batch's outputs. Threads may prepare different ones at once.</summary>
    void Start(Batch batch, int output, StripFft<T> fft, Arena arena);

    /// <summary>sums[kx, tile, output] += Σ over the channels of conj(ŵ) maps[kx, tile, channel]</summary>
    void Apply(Batch batch, int strip, T* maps, T* sums, StripFft<T> fft, Arena arena);
}
