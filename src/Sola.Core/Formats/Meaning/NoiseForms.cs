using Sola.Data;

namespace Sola.Formats.Meaning;

/// <summary>What is special to noise from elsewhere.</summary>
internal static class NoiseForms
{
    /// <summary>The covariance of independent pixels and measurements, from one σ for each measurement.</summary>
    public static PlaneSource FromDeviations(PlaneSource deviations, MeasurementNames names, Description about)
    {
        if (deviations.Area > 1)
        {
            throw SolaException.Argument(
                "BadAxisOrder",
                $"{about.Owner} has pixels but only one measurement axis. "
                    + $"A covariance needs both a and b in -AxisOrder."
            );
        }

        double[] sigma = new NumericArray(deviations, names.Count).ToArray();
        if (Array.FindIndex(sigma, value => !double.IsFinite(value) || value < 0) is int bad and >= 0)
        {
            throw SolaException.BadData(
                "NotFinite",
                $"The standard deviation of '{names.Names[bad]}' in {about.Owner} is {sigma[bad]}. "
                    + $"Give a finite number, zero or above."
            );
        }

        return new Diagonal(Array.ConvertAll(sigma, value => value * value));
    }

    /// <summary>
    /// An autocovariance is greatest at zero offset. Where it is not, the centre or the axes are not what they were
    /// taken for.
    /// </summary>
    public static void Check(PlaneSource planes, MeasurementNames names, Box box, Description about)
    {
        if (about.IsOwnLayout || planes.Area == 1)
        {
            return;
        }

        var first = new double[planes.Area];
        using PlaneReader reader = planes.Open();
        reader.Read(0, first);
        (int y, int x) = Math.DivRem(Array.IndexOf(first, first.Max()), box.Width);
        bool inside = box.CentreX >= 0 && box.CentreX < box.Width && box.CentreY >= 0 && box.CentreY < box.Height;
        if (!inside || first[y * box.Width + x] > 1.001 * first[box.CentreY * box.Width + box.CentreX])
        {
            throw SolaException.BadData(
                "NoiseOffCentre",
                $"The autocovariance of '{names.Names[0]}' in {about.Owner} peaks at pixel ({x}, {y}), and not at zero "
                    + $"offset, ({box.CentreX}, {box.CentreY}). Give the right pixel with -Centre or the right axes "
                    + $"with -AxisOrder. An array that wraps around its corner needs fftshift first."
            );
        }
    }

    private sealed class Diagonal(double[] variances) : PlaneSource((long)variances.Length * variances.Length, 1, 1)
    {
        public override PlaneReader Open() => new Reader(variances);

        private sealed class Reader(double[] variances) : PlaneReader
        {
            public override void Read(long first, Span<double> planes)
            {
                planes.Clear();
                long step = variances.Length + 1;
                for (long a = (first + step - 1) / step; a * step < first + planes.Length; a++)
                {
                    planes[(int)(a * step - first)] = variances[a];
                }
            }
        }
    }
}
