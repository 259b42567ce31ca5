using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Observed.Waves;

/// <summary>
/// The wave vectors of a plane within a band, laid out for vector instructions. A cell holds <see cref="Lanes"/>
/// consecutive kx at one ky, and a strip holds the cells of every ky that the band reaches there. Complex values are
/// stored cell by cell, the real parts first. Whatever depends on the length alone is computed once for each length.
/// </summary>
internal sealed class WaveVectorList
{
    [MethodImpl(Simd.Hot)]
    public WaveVectorList(DopplerCube cube, double lowest, double highest)
    {
        (Width, Height, Highest) = (cube.Width, cube.Height, Math.Min(highest, Math.PI / cube.PixelSize));
        (StepX, StepY) = (Math.Tau / (Width * cube.PixelSize), Math.Tau / (Height * cube.PixelSize));
        (ReachX, ReachY) = (
            Math.Min((int)(Highest / StepX), (Width - 1) / 2),
            Math.Min((int)(Highest / StepY), (Height - 1) / 2)
        );
        Strips = new Strip[2 * ReachX / Lanes + 1];
        for (int strip = 0; strip < Strips.Length; strip++)
        {
            int first = strip * Lanes - ReachX,
                last = Math.Min(first + Lanes - 1, ReachX);
            double nearest = StepX * Math.Max(0, Math.Max(first, -last));
            int reach = Math.Min(RowsWithin(Highest, nearest), ReachY);
            Strips[strip] = new(first, Cells + reach, reach, nearest, StepX * Math.Max(-first, last));
            Cells += 2 * reach + 1;
        }

        // Whole numbers tell exactly which vectors are equally long.
        double LengthAt(long x, long y) => StepX / Height * Math.Sqrt(x * x * Height * Height + y * y * Width * Width);
        var quadrant = new double[(ReachY + 1) * (ReachX + 1)];
        for (int i = 0; i < quadrant.Length; i++)
        {
            quadrant[i] = LengthAt(i % (ReachX + 1), i / (ReachX + 1));
        }

        double[] sorted = Array.FindAll(quadrant, k => k > lowest && k < Highest);
        Array.Sort(sorted);
        Lengths = [.. sorted.Where((k, i) => i == 0 || k > sorted[i - 1])];
        int[] indices = Array.ConvertAll(quadrant, k => Array.BinarySearch(Lengths, k));
        (LengthOf, Counts) = (new int[Slots], new int[Lengths.Length + 1]);
        (X, Y, Inside) = (new float[Slots], new float[Slots], new float[Slots]);
        foreach (Strip strip in Strips)
        {
            for (int y = -strip.Reach, slot = (strip.Centre + y) * Lanes; y <= strip.Reach; y++)
            {
                for (int x = strip.FirstX; x < strip.FirstX + Lanes; x++, slot++)
                {
                    int index = x > ReachX ? -1 : indices[Math.Abs(y) * (ReachX + 1) + Math.Abs(x)];
                    (LengthOf[slot], Inside[slot]) = index < 0 ? (Lengths.Length, 0) : (index, 1);
                    (X[slot], Y[slot]) = ((float)(x * StepX), (float)(y * StepY));
                    Counts[LengthOf[slot]]++;
                }
            }
        }
    }

    /// <summary>The floats in the widest vector.</summary>
    public static int Lanes
    {
        [MethodImpl(Simd.Inline)]
        get => 2 * Simd.Width;
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>Where the band ends, in rad/Mm.</summary>
    public double Highest { get; }

    /// <summary>Between wave vectors, in rad/Mm.</summary>
    public double StepX { get; }

    /// <summary>Between wave vectors, in rad/Mm.</summary>
    public double StepY { get; }

    /// <summary>The greatest kx, in steps.</summary>
    public int ReachX { get; }

    /// <summary>The greatest ky, in steps.</summary>
    public int ReachY { get; }

    public Strip[] Strips { get; }

    public int Cells { get; }

    /// <summary>The lanes of all cells. Some lie outside the band.</summary>
    public int Slots => Cells * Lanes;

    /// <summary>For each slot, in rad/Mm.</summary>
    public float[] X { get; }

    /// <summary>For each slot, in rad/Mm.</summary>
    public float[] Y { get; }

    /// <summary>For each slot, 1 within the band and 0 outside it.</summary>
    public float[] Inside { get; }

    /// <summary>The distinct lengths, rising, in rad/Mm.</summary>
    public double[] Lengths { get; }

    /// <summary>For each slot, the index of its length: one past the last outside the band.</summary>
    public int[] LengthOf { get; }

    /// <summary>For each length, how many vectors have it.</summary>
    public int[] Counts { get; }

    /// <summary>Where a slot's real part is stored. Its imaginary part is <see cref="Lanes"/> further.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Place(int slot) => slot + (slot & -Lanes);

    /// <summary>The slot of a wave vector that is given in steps, or null outside the band.</summary>
    public int? SlotOf(int x, int y) =>
        Strips[(x + ReachX) / Lanes] is var strip
        && Math.Abs(y) <= strip.Reach
        && (strip.Centre + y) * Lanes + x - strip.FirstX is int slot
        && Inside[slot] > 0
            ? slot
            : null;

    /// <summary>The greatest ky, in steps, of a vector with this kx that is no longer than k.</summary>
    public int RowsWithin(double k, double kx) => (int)(Math.Sqrt(Math.Max(0, k * k - kx * kx)) / StepY + 1e-4);

    /// <param name="FirstX">The kx of its first lane, in steps.</param>
    /// <param name="Centre">Its cell of ky = 0.</param>
    /// <param name="Reach">Its greatest ky, in steps.</param>
    /// <param name="Nearest">Its least |kx|, in rad/Mm.</param>
    /// <param name="Farthest">Its greatest.</param>
    public readonly record struct Strip(int FirstX, int Centre, int Reach, double Nearest, double Farthest);
}
