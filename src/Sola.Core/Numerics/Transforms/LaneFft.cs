using System.Collections.Concurrent;
using System.Numerics;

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
    }

    /// <summary>The elements that each of the two buffers must hold: the length, or more.</summary>
    public int Room { get; }

    /// <summary>Overwrites both buffers, and returns the one that holds the result.</summary>
    public T* Transform<T>(T* data, T* spare)
        where T : unmanaged, ILanes<T> =>
        direct is null ? chirp!.Transform(data, spare) : direct.Transform(data, spare);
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
