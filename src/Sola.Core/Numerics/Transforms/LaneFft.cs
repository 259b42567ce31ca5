using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>
/// The unnormalised transform Σ x[j] e^(−2πi jk/n) of one sequence in each vector lane. An element is a vector of real
/// parts followed by a vector of imaginary parts. Immutable, so threads may share it.
/// </summary>
internal sealed unsafe class LaneFft<TReal>
    where TReal : unmanaged, IFloatingPointIeee754<TReal>
{
    private readonly MixedRadixFft<TReal>? direct;
    private readonly ChirpFft<TReal>? chirp;
    private readonly int length;
    private readonly bool inPlace;

    public LaneFft(int length)
    {
        if (MixedRadix.Cost(length) <= Chirp.Cost(length))
        {
            (direct, Room) = (new(length), length);
        }
        else
        {
            (chirp, Room) = (new(length), Chirp.Room(length));
        }

        (this.length, inPlace) = (length, direct?.WorksInPlace ?? false);
    }

    /// <summary>The elements that each of the two buffers must hold: the length, or more.</summary>
    public int Room { get; }

    /// <summary>Overwrites both buffers, and returns the one that holds the result.</summary>
    public T* Transform<T>(T* data, T* spare)
        where T : unmanaged, ILanes<T> =>
        direct is null ? chirp!.Transform(data, spare) : direct.Transform(data, spare);

    /// <summary>
    /// Quicker, for work that can take the result in the order of <see cref="IndexAt"/>, and in its data.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public void Scramble<T>(T* data, T* spare)
        where T : unmanaged, ILanes<T>
    {
        if (inPlace)
        {
            direct!.Scramble(data);
        }
        else if (Transform(data, spare) != data)
        {
            new Span<T>(spare, 2 * length).CopyTo(new(data, 2 * length));
        }
    }

    /// <summary>The k that <see cref="Scramble"/> leaves at a place.</summary>
    public int IndexAt(int place) => inPlace ? direct!.IndexAt(place) : place;
}

internal static class LaneFft
{
    private const int MostPlans = 64;

    private static readonly ConcurrentDictionary<(Type, int), object> Plans = new();

    /// <summary>A plan, made once and shared.</summary>
    public static LaneFft<TReal> Of<TReal>(int length)
        where TReal : unmanaged, IFloatingPointIeee754<TReal>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(length, 1);
        if (!Plans.TryGetValue((typeof(TReal), length), out object? plan))
        {
            if (Plans.Count >= MostPlans)
            {
                Plans.Clear();
            }

            Plans[(typeof(TReal), length)] = plan = new LaneFft<TReal>(length);
        }

        return (LaneFft<TReal>)plan;
    }

    /// <summary>The work of one transform, in passes of radix 2 over one element.</summary>
    public static double Cost(int length) => Math.Min(MixedRadix.Cost(length), Chirp.Cost(length));
}
