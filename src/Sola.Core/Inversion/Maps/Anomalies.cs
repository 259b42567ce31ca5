using System.Collections;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// Travel times less each measurement's mean, with their holes filled and zero in their missing border. Reading a plane
/// records what else is needed of it, so that the file is read only once.
/// </summary>
internal sealed class Anomalies(TravelTimeMaps travelTimes)
    : PlaneSource(travelTimes.Names.Count, travelTimes.Height, travelTimes.Width)
{
    public double[] Means { get; } = new double[travelTimes.Names.Count];

    /// <summary>The missing pixels of each measurement, or null where there are none.</summary>
    public BitArray?[] Gaps { get; } = new BitArray?[travelTimes.Names.Count];

    public double[] Fingerprints { get; } = new double[travelTimes.Names.Count];

    /// <summary>Whether each measurement has the same value in all its pixels.</summary>
    public bool[] AreEven { get; } = new bool[travelTimes.Names.Count];

    public override PlaneReader Open() => new Reader(this, travelTimes.Values.Planes.Open());

    [MethodImpl(Simd.Hot)]
    private void RemoveMean(int measurement, Span<double> plane)
    {
        Fingerprints[measurement] = DataOverlap.Fingerprint(plane);
        double sum = Vectors.Total(plane);
        if (double.IsFinite(sum))
        {
            AreEven[measurement] = !plane.ContainsAnyExcept(plane[0]);
            Vectors.Add(plane, -(Means[measurement] = sum / plane.Length));
            return;
        }

        BitArray gaps = new(plane.Length);
        int count = plane.Length;
        sum = 0;
        for (int i = 0; i < plane.Length; i++)
        {
            if (double.IsNaN(plane[i]))
            {
                gaps[i] = true;
                count--;
            }
            else
            {
                sum += plane[i];
            }
        }

        if (count == 0 || !double.IsFinite(sum))
        {
            string fault = count == 0 ? "is NaN in every pixel. Mend it" : "holds infinity. Mark bad pixels with NaN";
            throw SolaException.BadData(
                "NotFinite",
                $"Measurement '{travelTimes.Measurements[measurement]}' of {travelTimes.Label} "
                    + $"{fault}, or invert without it (Get-SolaKernel -Exclude)."
            );
        }

        double mean = sum / count;
        (Means[measurement], Gaps[measurement]) = (mean, gaps);
        foreach (ref double value in plane)
        {
            value = double.IsNaN(value) ? 0 : value - mean;
        }

        AreEven[measurement] = !plane.ContainsAnyExcept(0.0);
        Holes.Fill(plane, gaps, Columns);
    }

    private sealed class Reader(Anomalies owner, PlaneReader inner) : PlaneReader
    {
        public override void Read(long first, Span<double> planes)
        {
            inner.Read(first, planes);
            for (int i = 0; i * owner.Area < planes.Length; i++)
            {
                owner.RemoveMean((int)first + i, planes.Slice(i * owner.Area, owner.Area));
            }
        }

        public override void Dispose()
        {
            inner.Dispose();
            base.Dispose();
        }
    }
}
