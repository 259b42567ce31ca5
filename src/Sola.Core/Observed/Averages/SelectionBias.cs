using System.Numerics;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Observed;

/// <summary>
/// A peak of the finder's map F is partly noise, which does not average out of a stack. For Gaussian fields, F predicts
/// the noise F Cov(n_a, F) / Var F in measurement a at each wave vector, and the rest of the noise knows nothing of
/// where the peaks are. So the stack of that prediction, averaged over directions, is what has to go.
/// </summary>
internal static class SelectionBias
{
    /// <summary>Under this many times its noise's power, the map may be nothing else, and is taken for noise.</summary>
    private const double LeastContrast = 1.25;

    /// <summary>Subtracts it from the stack.</summary>
    /// <param name="finder">The weight of each measurement in F.</param>
    /// <param name="noise">In whose units the sets' variances are.</param>
    /// <param name="sets">Each with the weight of one of its centres in the stack.</param>
    public static void Remove(
        double[][] stack,
        Box window,
        double pixelSize,
        double[] finder,
        NoiseCovariance noise,
        (RingSums Rings, double Variance, double Weight)[] sets,
        RunContext context
    )
    {
        int side = Fft.FastSize(
            Math.Max(2 * window.Width + noise.Box.Span, (int)(2 * Math.Tau / RingSums.Step / pixelSize))
        );
        FourierGrid grid = new(side, side, pixelSize);
        var shared = new Complex[finder.Length][];
        context.ForEach("Finding the noise at the peaks", finder.Length, a =>
        {
            var plane = new double[noise.Box.Area];
            foreach ((int b, double weight) in finder.Index().Where(each => each.Item != 0))
            {
                double[] covariance = noise.Values.Slice(a).Slice(b).ToArray();
                for (int i = 0; i < plane.Length; i++)
                {
                    plane[i] += weight * covariance[i];
                }
            }

            shared[a] = grid.Spectrum(plane, noise.Box);
        });

        double[] noisePower = RingSums.Means(grid, i => finder.Select((weight, a) => weight * shared[a][i].Real).Sum());
        double[] gain = Gains(noisePower, sets, context);
        context.ForEach("Taking that noise out", finder.Length, a =>
        {
            double[] bias = grid.Plane(i => shared[a][i] * Between(gain, grid.Wavenumbers[i] / RingSums.Step), window);
            for (int i = 0; i < bias.Length; i++)
            {
                stack[a][i] -= bias[i];
            }
        });
    }

    /// <summary>For each ring, the stack of F over its variance.</summary>
    private static double[] Gains(
        double[] noisePower,
        (RingSums Rings, double Variance, double Weight)[] sets,
        RunContext context
    )
    {
        double[] signal = new double[RingSums.Count],
            gains = new double[RingSums.Count];
        (double seen, double expected) = (0, 0);
        for (int ring = 1; ring < RingSums.Count; ring++)
        {
            var held = Array.FindAll(sets, set => double.IsFinite(set.Rings.Power[ring] * noisePower[ring]));
            double area = held.Sum(set => (double)set.Rings.Area);
            if (area > 0)
            {
                double power = held.Sum(set => set.Rings.Area * set.Rings.Power[ring]) / area,
                    floor = noisePower[ring] * held.Sum(set => set.Rings.Area * set.Variance) / area,
                    passed = ring * Math.Exp(-Math.Pow(CellFinder.Blur * ring * RingSums.Step, 2));
                signal[ring] = power - floor;
                (seen, expected) = (seen + passed * power, expected + passed * floor);
            }
        }

        bool standOut = seen >= LeastContrast * expected;
        if (!standOut)
        {
            context.Warn(
                $"No cells stand out of the noise: the maps have {seen / expected:F2} times its power at their size. "
                    + $"The peaks are taken for noise, so the stack holds no outflow. Average more hours first."
            );
        }

        for (int ring = 1; ring < RingSums.Count; ring++)
        {
            foreach ((RingSums rings, double variance, double weight) in sets)
            {
                // Chance can leave less than the noise in a ring. It never leaves a small part of it.
                double floor = variance * noisePower[ring],
                    total = standOut ? Math.Max(floor + signal[ring], floor / 2) : floor,
                    gain = weight * variance * rings.Stacked[ring] / total;
                gains[ring] += double.IsFinite(gain) && total > 0 ? gain : 0;
            }
        }

        return gains;
    }

    private static double Between(double[] values, double place) =>
        place < values.Length - 1 ? double.Lerp(values[(int)place], values[(int)place + 1], place % 1) : 0;
}
