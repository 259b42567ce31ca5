using System.Collections.Concurrent;

namespace Sola.Forward;

/// <summary>
/// Sound rays from a point under the surface. They are traced in the built-in Sun, so that a measurement is the same
/// whichever model its kernels are for.
/// </summary>
internal static class FocusedRays
{
    private const double Deepest = 150;

    private static readonly ConcurrentDictionary<RingSet, Ring[]> Traced = [];

    private static SolarModel Sun => SolarModel.BuiltIn;

    /// <summary>Measuring, kernels and noise ask for the same few for every cube, so each is traced once.</summary>
    public static Ring[] Rings(RingSet set) => Traced.GetOrAdd(set, static set => set.Sample(Time));

    /// <summary>A <see cref="RayTime"/>.</summary>
    public static double Time(double depth, double distance)
    {
        // Rays that set out upward land within the horizontal one, and those that set out downward land beyond it.
        bool upward = distance < Up(depth, Sun.Speed(-depth)).Distance;
        (double Distance, double Time) Ray(double x) =>
            upward ? Up(depth, Sun.Speed(-depth) / x) : Down(depth, depth + x * (Deepest - depth));

        double low = 0,
            high = 1;
        for (int step = 0; step < 24; step++)
        {
            double middle = (low + high) / 2;
            (low, high) = Ray(middle).Distance > distance ? (low, middle) : (middle, high);
        }

        return Ray(high).Time;
    }

    /// <summary>Where the rays that leave a focus at 45° above and below the horizontal land, to 0.1 Mm.</summary>
    public static (double Inner, double Outer) Pupil(double depth)
    {
        double speed = Math.Sqrt(2) * Sun.Speed(-depth),
            turning = depth;
        while (Sun.Speed(-turning) < speed)
        {
            turning += 0.002 * (1 + depth);
        }

        return (Math.Round(Up(depth, speed).Distance, 1), Math.Round(Down(depth, turning).Distance, 1));
    }

    private static (double Distance, double Time) Down(double depth, double turning)
    {
        double speed = Sun.Speed(-turning);
        var (whole, above) = (Up(turning, speed), Up(depth, speed));
        return (2 * whole.Distance - above.Distance, 2 * whole.Time - above.Time);
    }

    /// <summary>From a depth to the surface, along the ray that has a given phase speed.</summary>
    private static (double Distance, double Time) Up(double depth, double phaseSpeed)
    {
        // Even steps in the root of the height above the start keep the sums finite where the ray is horizontal.
        const int Steps = 64;
        (double Distance, double Time) ray = default;
        for (double root = 0.5 / Steps; root < 1; root += 1.0 / Steps)
        {
            double speed = Sun.Speed(depth * (root * root - 1)),
                tangent = speed / Math.Sqrt(Math.Max(phaseSpeed * phaseSpeed - speed * speed, 1e-12 * speed * speed));
            double across = 2 * depth * root / Steps * tangent;
            ray = (ray.Distance + across, ray.Time + across * phaseSpeed / (speed * speed));
        }

        return ray;
    }
}
