using System.Numerics;
using MathNet.Numerics.Statistics;
using Matrix = MathNet.Numerics.LinearAlgebra.Matrix<double>;

namespace Sola.Data;

/// <summary>
/// The false flow that travel times carry: it points away from the disc's centre or toward it, and depends only on the
/// angle from there (Zhao et al. 2012). It is a polynomial in that angle, fitted to how vx and vy differ between
/// patches at one latitude.
/// </summary>
internal static class CentreToLimb
{
    /// <summary>The powers of the angle, from the first: at the centre there is no direction, and so no flow.</summary>
    public const int Terms = 3;

    /// <summary>In degrees: how far from the central meridian a patch must be to count as on one side.</summary>
    private const double Aside = 5;

    /// <summary>A fit that makes the usual row's error more than this many times as large has too many terms.</summary>
    private const double MostGrowth = 3;

    /// <summary>In m/s at one radian: ten times the whole of the flow that is observed.</summary>
    private const double LargestTerm = 200;

    /// <summary>Adds, for each term, the westward or northward part of its flow at a place.</summary>
    public static void AddPatterns(double[] sums, double weight, Vector3 place, Vector3 observer, bool westward)
    {
        double sine = Vector3.Cross(place, observer).Length(),
            angle = Math.Atan2(sine, Vector3.Dot(place, observer)),
            part = sine > 0 ? -weight * Vector3.Dot(observer, MapSphere.Heading(place, westward)) / sine : 0;
        for (int term = 0; term < sums.Length; term++)
        {
            sums[term] += part *= angle;
        }
    }

    /// <summary>
    /// The false flow in each row's mean, as a factor for every band's value, in the order of the rows and their bands.
    /// Null where the patches cannot tell it.
    /// </summary>
    /// <param name="rows">Those of vx and vy of one target.</param>
    public static Func<int, double[]>? Fit(BandMean[][] rows)
    {
        BandMean[] all = [.. rows.SelectMany(row => row)];
        double?[] sides =
        [
            .. all.Select(band => band.Patch)
                .Distinct()
                .Select(patch => patch.Sphere?.Observer is null ? null : patch.Map.Observation.FromMeridian),
        ];
        if (sides.Contains(null) || !(sides.Min() <= -Aside && sides.Max() >= Aside))
        {
            return null;
        }

        Matrix means = Matrix.Build.Dense(rows.Length, Terms, (row, term) =>
                Mean(rows[row], band => band.Patterns[term])
            ),
            departures = Matrix.Build.DenseOfRowArrays(rows.SelectMany(Departures)),
            weighted = departures.MapIndexed((band, _, value) => all[band].Weight * value);

        // Patches at one angle leave the polynomial's shape open. Damping keeps it to what is plausible.
        double damping = double.MaxNumber(
            all.Average(band => band.Weight * band.Variance) / (LargestTerm * LargestTerm),
            1e-14 * all.Sum(band => band.Weight)
        );
        for (int terms = Terms; terms > 0; terms--)
        {
            Matrix First(Matrix matrix) => matrix.SubMatrix(0, matrix.RowCount, 0, terms);

            Matrix normal =
                    First(weighted).TransposeThisAndMultiply(First(departures))
                    + damping * Matrix.Build.DenseIdentity(terms),
                reach = First(means) * normal.Inverse(),
                used = First(weighted);
            double growth = rows.Select(
                    (row, i) => Math.Sqrt(1 + row.Sum(band => band.Weight) * (reach.Row(i) * First(means).Row(i)))
                )
                .Where((_, i) => rows[i][0].Patch.Map.Is("vy") || rows.All(row => row[0].Patch.Map.Is("vx")))
                .Median();
            if (growth <= MostGrowth)
            {
                return row => (used * reach.Row(row)).ToArray();
            }
        }

        return null;
    }

    public static double Mean(BandMean[] row, Func<BandMean, double> value) =>
        row.Sum(band => band.Weight * value(band)) / row.Sum(band => band.Weight);

    /// <summary>
    /// The patterns less what the row's true flow could be: a constant, and a slope in latitude, since the rotation
    /// changes by tens of m/s across a band that patches may cover unevenly.
    /// </summary>
    private static IEnumerable<double[]> Departures(BandMean[] row)
    {
        double middle = Mean(row, band => band.Latitude),
            spread = Mean(row, band => Math.Pow(band.Latitude - middle, 2));
        (double Level, double Slope)[] lines =
        [
            .. Enumerable
                .Range(0, Terms)
                .Select(term =>
                    (
                        Mean(row, band => band.Patterns[term]),
                        spread > 1e-4 ? Mean(row, band => band.Patterns[term] * (band.Latitude - middle)) / spread : 0
                    )
                ),
        ];
        return row.Select(band =>
            lines
                .Select((line, term) => band.Patterns[term] - line.Level - line.Slope * (band.Latitude - middle))
                .ToArray()
        );
    }
}
