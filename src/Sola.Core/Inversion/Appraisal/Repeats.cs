using Sola.Data;

namespace Sola.Inversion;

/// <summary>
/// Finds a measurement that was given twice. Compact weights mix in the wave vectors whose noise was lifted, so their
/// equations do not show it.
/// </summary>
internal static class Repeats
{
    /// <summary>Whether two measurements have the very same noise and kernels.</summary>
    public static bool In(Problem problem)
    {
        (int count, long each) = (problem.Variances.Length, problem.Kernels.PlanesPerMeasurement);
        (PlaneSource noise, PlaneSource kernels) = (problem.Noise.Values.Planes, problem.Kernels.Values.Planes);
        for (int a = 0; a < count; a++)
        {
            for (int b = 0; b < a; b++)
            {
                if (
                    problem.Variances[a] == problem.Variances[b]
                    && Same(noise, a * (count + 1L), (long)a * count + b, 1)
                    && Same(kernels, a * each, b * each, each)
                )
                {
                    return true;
                }
            }
        }

        return false;
    }

    private static bool Same(PlaneSource planes, long first, long second, long count)
    {
        using PlaneReader reader = planes.Open();
        double[] one = new double[planes.Area],
            other = new double[planes.Area];
        for (long plane = 0; plane < count; plane++)
        {
            RunContext.Checkpoint();
            reader.Read(first + plane, one);
            reader.Read(second + plane, other);
            if (!one.AsSpan().SequenceEqual(other))
            {
                return false;
            }
        }

        return true;
    }
}
