using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Data;

/// <summary>Of a map's trusted pixels, or of all where there are none. NaN pixels never count.</summary>
internal sealed record PixelStatistics(int Trusted, double Mean, double Scatter, double MeanOfAll)
{
    [MethodImpl(Simd.Hot)]
    public static PixelStatistics Of(ReadOnlySpan<double> values, ReadOnlySpan<double> coverage)
    {
        (int all, int trusted, double sumOfAll, double sum, double squares) = (0, 0, 0, 0, 0);
        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsNaN(values[i]))
            {
                (all, sumOfAll) = (all + 1, sumOfAll + values[i]);
                if (coverage[i] >= SolarMap.TrustedCoverage)
                {
                    (trusted, sum) = (trusted + 1, sum + values[i]);
                }
            }
        }

        (int count, double mean) = trusted > 0 ? (trusted, sum / trusted) : (all, sumOfAll / all);
        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsNaN(values[i]) && (trusted == 0 || coverage[i] >= SolarMap.TrustedCoverage))
            {
                squares += (values[i] - mean) * (values[i] - mean);
            }
        }

        return new(trusted, mean, Math.Sqrt(squares / count), sumOfAll / all);
    }
}
