using System.Numerics;
using Sola.Data;
using Sola.Forward;
using Sola.Numerics;

namespace Sola.Observed;

/// <summary>
/// The noise of a stack. Two centres of one set that are d apart see the same noise at a lag of d, so the covariance is
/// that of independent centres, convolved with the number of pairs at each d.
/// </summary>
internal static class StackNoise
{
    /// <summary>Pairs count in full up to two thirds of this, in Mm. No map's noise is shared further.</summary>
    private const double Range = 72;

    /// <summary>Leaving the far pairs out can make the spectrum negative where it is nearly zero.</summary>
    private const double LeastPower = 0.02;

    /// <param name="noise">What the stack would have if its centres shared no noise.</param>
    public static NoiseCovariance Of(NoiseCovariance noise, Averaging stack, double pixelSize)
    {
        int reach = (int)Math.Min(128, Range / pixelSize);
        Box lags = Box.Centred(2 * reach + 1, 2 * reach + 1);
        double[] pairs = Pairs(stack, reach);
        if (pairs.Count(share => share != 0) <= 1)
        {
            return noise;
        }

        Box box = Box.Centred(noise.Box.Span + 2 * reach, noise.Box.Span + 2 * reach);
        FourierGrid grid = new(Fft.FastSize(box.Width), Fft.FastSize(box.Width), pixelSize);
        double[] power = [.. grid.Spectrum(pairs, lags).Select(value => Math.Max(LeastPower, value.Real))];
        return new(new Planes(noise, grid, power, box), noise.Names, pixelSize, box, noise.MeasurementUnit);
    }

    /// <summary>The weight of the pairs at each lag, which is 1 at zero.</summary>
    private static double[] Pairs(Averaging stack, int reach)
    {
        int side = 2 * reach + 1;
        var pairs = new double[side * side];
        void Add(int x, int y, double weight)
        {
            // A symmetric target has the same error bar about mirrored centres, and mirrors make the solution quick.
            foreach ((int i, int j) in (ReadOnlySpan<(int, int)>)[(x, y), (-x, y), (x, -y), (-x, -y)])
            {
                pairs[(reach + j) * side + reach + i] += weight / 4;
            }
        }

        double total = stack.Centres.Sum(centre => centre.Weight);
        foreach (CellCentre[] set in stack.Centres.GroupBy(centre => centre.Set).Select(Enumerable.ToArray))
        {
            foreach (CellCentre a in set)
            {
                foreach (CellCentre b in set)
                {
                    (int x, int y) = (a.X - b.X, a.Y - b.Y);
                    if (stack.Period is (int width, int height))
                    {
                        (x, y) = ((int)Math.IEEERemainder(x, width), (int)Math.IEEERemainder(y, height));
                    }

                    if (Math.Abs(x) <= reach && Math.Abs(y) <= reach)
                    {
                        double weight = a.Weight / total * WaveFilter.Fade(3 * double.Hypot(x, y) / (reach + 1) - 2);
                        Add(x, y, weight / 2);
                        Add(stack.AreFound ? y : x, stack.AreFound ? x : y, weight / 2);
                    }
                }
            }
        }

        return pairs;
    }

    private sealed class Planes(NoiseCovariance noise, FourierGrid grid, double[] power, Box box)
        : PlaneSource(noise.Values.Planes.Count, box.Height, box.Width)
    {
        public override PlaneReader Open() => new Reader(noise, grid, power, box);
    }

    private sealed class Reader(NoiseCovariance noise, FourierGrid grid, double[] power, Box box) : PlaneReader
    {
        private readonly PlaneReader inner = noise.Values.Planes.Open();
        private readonly double[] alone = new double[noise.Box.Area];

        public override void Read(long first, Span<double> planes)
        {
            planes.Clear();
            for (int index = 0; index * box.Area < planes.Length; index++)
            {
                if (!noise.Values.Planes.IsZero(first + index))
                {
                    inner.Read(first + index, alone);
                    Complex[] spectrum = grid.Spectrum(alone, noise.Box);
                    grid.Plane(i => spectrum[i] * power[i], box).CopyTo(planes[(index * box.Area)..]);
                }
            }
        }

        public override void Dispose()
        {
            inner.Dispose();
            base.Dispose();
        }
    }
}
