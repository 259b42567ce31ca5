using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Observed.TravelTimes;

/// <summary>
/// The wave vectors of a plane within a band, in order of length. What a filter passes at one frequency is then one
/// stretch of the list, and whatever depends on the length alone is computed once for several vectors.
/// </summary>
internal sealed class WaveVectorList
{
    [MethodImpl(Simd.Hot)]
    public WaveVectorList(int width, int height, double pixelSize, double lowest, double highest)
    {
        (Width, Height) = (width, height);
        (StepX, StepY) = (Math.Tau / (width * pixelSize), Math.Tau / (height * pixelSize));
        double unit = StepX / height;
        var keys = new long[width * height];
        var places = new int[width * height];
        int count = 0;
        for (int place = 0; place < places.Length; place++)
        {
            (long x, long y) = (Planes.Signed(place % width, width), Planes.Signed(place / width, height));
            long key = x * x * height * height + y * y * width * width;
            double k = unit * Math.Sqrt(key);
            if (k > lowest && k < highest && 2 * Math.Abs(x) < width && 2 * Math.Abs(y) < height)
            {
                (keys[count], places[count++]) = (key, place);
            }
        }

        Array.Sort(keys, places, 0, count);
        (Places, X, Y, LengthOf) = (places[..count], new int[count], new int[count], new int[count]);
        List<double> lengths = [];
        List<int> starts = [];
        for (int i = 0; i < count; i++)
        {
            if (i == 0 || keys[i] != keys[i - 1])
            {
                lengths.Add(unit * Math.Sqrt(keys[i]));
                starts.Add(i);
            }

            (X[i], Y[i]) = (Planes.Signed(places[i] % width, width), Planes.Signed(places[i] / width, height));
            LengthOf[i] = lengths.Count - 1;
        }

        (Lengths, Starts) = ([.. lengths], [.. starts, count]);
    }

    public int Width { get; }

    public int Height { get; }

    /// <summary>Between wave vectors, in rad/Mm.</summary>
    public double StepX { get; }

    /// <summary>Between wave vectors, in rad/Mm.</summary>
    public double StepY { get; }

    public int Count => Places.Length;

    /// <summary>Each vector's index in a transformed plane.</summary>
    public int[] Places { get; }

    /// <summary>Each vector's component, in steps.</summary>
    public int[] X { get; }

    /// <summary>Each vector's component, in steps.</summary>
    public int[] Y { get; }

    /// <summary>The distinct lengths, rising, in rad/Mm.</summary>
    public double[] Lengths { get; }

    /// <summary>For each vector, the index of its length.</summary>
    public int[] LengthOf { get; }

    /// <summary>For each length, its first vector; and last, the count.</summary>
    public int[] Starts { get; }
}
