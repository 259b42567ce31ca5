using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// How far kernels really reach, whatever their box. Distances are counted in square rings of pixels about zero offset.
/// </summary>
internal static class KernelExtent
{
    private const string Step = "Measuring the kernels' extent";

    /// <summary>The share of a kernel's power that lies within its reach.</summary>
    private const double Held = 0.99;

    /// <summary>The reach changes slowly with depth, so this many layers are enough to find it.</summary>
    private const int SampledLayers = 6;

    /// <summary>
    /// The measurements with the largest integrals carry a constraint, so this many are enough to judge it.
    /// </summary>
    private const int SampledMeasurements = 16;

    /// <summary>
    /// An integral that swings by more than this share of itself, over the outer rings, has not settled.
    /// </summary>
    private const double Swing = 0.25;

    /// <summary>The outer rings are the last quarter, so a box needs this many to have any.</summary>
    private const int FewestRings = 4;

    /// <summary>
    /// An integral of this share of ∫|K| is not left over from parts that cancel, wherever the box ends.
    /// </summary>
    private const double SolidShare = 0.5;

    /// <summary>The reach of the widest kernel, in pixels.</summary>
    public static int Reach(KernelSet kernels, RunContext context)
    {
        int count = kernels.Layers.Count,
            step = (count + SampledLayers - 1) / SampledLayers;
        int[] all = [.. Enumerable.Range(0, count)];
        var reaches = new int[kernels.Names.Count];
        int[] rings = Rings(kernels.Box);
        context.ForEach(Step, reaches.Length, kernels.Values.Planes.Open, (a, reader) =>
        {
            double[] Power(IEnumerable<int> layers) =>
                Within(rings, Sum(kernels, reader, a, 0..kernels.PhysicalQuantities.Count, layers, squared: true));
            double[] power = Power(all.Where(z => z % step == step / 2));
            power = power[^1] > 0 ? power : Power(all);
            reaches[a] = Math.Max(0, Array.FindIndex(power, within => within >= Held * power[^1]));
        });
        return reaches.Max();
    }

    /// <summary>
    /// Whether a quantity's integrals belong to the kernels, and not to their box. Where the true integral is zero,
    /// as that of an oi kernel for vz, a box leaves a remainder that changes from one ring to the next.
    /// </summary>
    /// <param name="integrals">∫ K, as [quantity, measurement].</param>
    /// <param name="magnitudes">∫ |K|, the same way.</param>
    /// <param name="sigmas">Each measurement's noise, which is the unit that they are compared in.</param>
    public static bool HasSettled(
        KernelSet kernels,
        int quantity,
        double[,] integrals,
        double[,] magnitudes,
        double[] sigmas,
        RunContext context
    )
    {
        int[] leading =
        [
            .. Enumerable
                .Range(0, sigmas.Length)
                .OrderByDescending(a => Math.Abs(integrals[quantity, a]) / sigmas[a])
                .Take(SampledMeasurements),
        ];
        if (
            kernels.Box.Span / 2 < FewestRings
            || Math.Abs(integrals[quantity, leading[0]]) >= SolidShare * magnitudes[quantity, leading[0]]
        )
        {
            return true;
        }

        var swings = new double[leading.Length];
        int[] rings = Rings(kernels.Box);
        context.ForEach(Step, leading.Length, kernels.Values.Planes.Open, (i, reader) =>
        {
            IEnumerable<int> layers = Enumerable.Range(0, kernels.Layers.Count);
            double[] plane = Sum(kernels, reader, leading[i], quantity..(quantity + 1), layers, squared: false);
            double[] within = Within(rings, plane);

            // Padding with zeros settles nothing, so the box ends where the values do.
            int last = rings.Where((_, pixel) => plane[pixel] != 0).DefaultIfEmpty().Max();
            swings[i] = last < FewestRings ? 0 : within[(3 * last / 4)..].Max(sum => Math.Abs(sum - within[^1]));
        });
        return leading.Select((a, i) => Math.Pow(swings[i] / sigmas[a], 2)).Sum()
            <= leading.Sum(a => Math.Pow(Swing * integrals[quantity, a] / sigmas[a], 2));
    }

    /// <summary>The ring of each pixel.</summary>
    private static int[] Rings(Box box) =>
        [
            .. Enumerable
                .Range(0, box.Area)
                .Select(i => Math.Max(Math.Abs(i % box.Width - box.CentreX), Math.Abs(i / box.Width - box.CentreY))),
        ];

    /// <summary>The sum of a plane out to each ring.</summary>
    private static double[] Within(int[] rings, double[] plane)
    {
        var sums = new double[rings.Max() + 1];
        for (int pixel = 0; pixel < plane.Length; pixel++)
        {
            sums[rings[pixel]] += plane[pixel];
        }

        for (int ring = 1; ring < sums.Length; ring++)
        {
            sums[ring] += sums[ring - 1];
        }

        return sums;
    }

    /// <summary>∫ K dz or ∫ K² dz of one measurement, over some quantities and layers.</summary>
    [System.Runtime.CompilerServices.MethodImpl(Simd.Hot)]
    private static double[] Sum(
        KernelSet kernels,
        PlaneReader reader,
        long measurement,
        Range quantities,
        IEnumerable<int> layers,
        bool squared
    )
    {
        double[] sum = new double[kernels.Box.Area],
            plane = [];
        PolarSum profiles = new();
        bool centred = kernels.Box.Width == kernels.Box.Span && kernels.Box.Height == kernels.Box.Span;
        for (int quantity = quantities.Start.Value; quantity < quantities.End.Value; quantity++)
        {
            foreach (int z in layers)
            {
                RunContext.Checkpoint();
                long index = measurement * kernels.PlanesPerMeasurement + quantity * kernels.Layers.Count + z;
                double thickness = kernels.Layers.Thickness[z];
                if (centred && kernels.Values.Planes.Polar(index) is PolarPlane polar)
                {
                    profiles.Add(polar, thickness, squared);
                    continue;
                }

                reader.Read(index, plane = plane.Length == 0 ? new double[sum.Length] : plane);
                if (!double.IsFinite(Vectors.Total(plane)))
                {
                    throw kernels.NotFinite(index);
                }

                for (int pixel = 0; squared && pixel < plane.Length; pixel++)
                {
                    plane[pixel] *= plane[pixel];
                }

                Vectors.AddMultiple(sum, thickness, plane);
            }
        }

        profiles.Draw(sum);
        return sum;
    }
}
