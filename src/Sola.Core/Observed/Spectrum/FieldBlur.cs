using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Observed.Spectrum;

/// <summary>
/// How a field of finite size mixes wavenumbers. It multiplies the covariance at a distance r by the taper's own
/// correlation A(r), so power moves from k′ to k in proportion to √(k′ / k) ∫ A cos (k − k′) r dr.
/// </summary>
internal sealed class FieldBlur
{
    private const int Distances = 256,
        Angles = 6,
        Offsets = 512;

    /// <summary>The blur is followed to this many times 1 / <see cref="Side"/>.</summary>
    private const double Reach = 80;

    /// <summary>The share of the power that moves by from 0 up to each offset.</summary>
    private readonly double[] moved = new double[Offsets + 1];

    [MethodImpl(Simd.Hot)]
    public FieldBlur(float[] taperX, float[] taperY, double pixelSize)
    {
        double[] alongX = Correlation(taperX),
            alongY = Correlation(taperY);
        Side = pixelSize * Math.Min(Length(alongX), Length(alongY));
        double step = double.Hypot(taperX.Length, taperY.Length) / Distances;
        step = Math.Min(step, 4 * Side / pixelSize / Distances);
        for (int i = 0; i < Distances; i++)
        {
            double pixels = (i + 0.5) * step,
                correlation = 0;
            for (int angle = 0; angle < Angles; angle++)
            {
                (double sin, double cos) = double.SinCosPi((angle + 0.5) / (2 * Angles));
                correlation += At(alongX, pixels * cos) * At(alongY, pixels * sin) / Angles;
            }

            // sin nθ, by its recurrence.
            (double sine, double cosine) = Math.SinCos(pixels * pixelSize * Reach / Side / Offsets);
            for ((int offset, double before) = (1, 0); offset <= Offsets; offset++)
            {
                moved[offset] += correlation * sine / (Math.PI * (i + 0.5));
                (before, sine) = (sine, 2 * cosine * sine - before);
            }
        }
    }

    /// <summary>In Mm: the side of an untapered square that blurs about as much.</summary>
    public double Side { get; }

    /// <summary>The share of a band's power per unit area of wave vectors that arrives at k.</summary>
    [MethodImpl(Simd.Hot)]
    public double Share(double from, double to, double k) =>
        Math.Max(0, Moved(to - k) - Moved(from - k)) * Math.Sqrt((from + to) / (2 * k));

    private static double Length(double[] correlation) => 2 * Vectors.Total(correlation) - 1;

    private static double[] Correlation(float[] taper)
    {
        double[] values = Array.ConvertAll(taper, value => (double)value),
            correlation = new double[taper.Length + 1];
        for (int lag = 0; lag < taper.Length; lag++)
        {
            correlation[lag] = Vectors.Dot(values.AsSpan(lag), values.AsSpan(..^lag)) / Vectors.Dot(values, values);
        }

        return correlation;
    }

    /// <summary>Interpolates, and holds the last value.</summary>
    [MethodImpl(Simd.Inline)]
    private static double At(double[] table, double place) =>
        place >= table.Length - 1
            ? table[^1]
            : double.Lerp(table[(int)place], table[(int)place + 1], place - (int)place);

    [MethodImpl(Simd.Inline)]
    private double Moved(double offset) => Math.Sign(offset) * At(moved, Math.Abs(offset) * Side / Reach * Offsets);
}
