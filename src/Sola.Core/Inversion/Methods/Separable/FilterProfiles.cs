using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// K(r, z) ≈ k(r) F(z), where k = ∫ K dz is each measurement's own, and F is the least-squares fit to all the
/// measurements of a filter, for one quantity. F then has unit integral, so ∫ K dz is kept at every point.
/// </summary>
internal sealed unsafe class FilterProfiles
{
    /// <summary>An integral over depth with under this share of the kernels' power is what rounding left.</summary>
    private const double LeastShare = 1e-10;

    private readonly KernelSet kernels;
    private readonly int layers,
        quantities;

    // [measurement, quantity]
    private readonly Profile[] profiles;

    public FilterProfiles(Problem problem, RunContext context)
    {
        kernels = problem.Kernels;
        (layers, quantities) = (kernels.Layers.Count, kernels.PhysicalQuantities.Count);
        profiles = new Profile[kernels.Names.Count * quantities];
        IGrouping<string, int>[] filters =
        [
            .. Enumerable.Range(0, kernels.Names.Count).GroupBy(FilterOf, StringComparer.OrdinalIgnoreCase),
        ];
        context.ForEach("Separating the kernels", filters.Length * quantities, index =>
        {
            (int filter, int quantity) = Math.DivRem(index, quantities);
            Profile profile = Find([.. filters[filter]], quantity, problem.Variances);
            foreach (int a in filters[filter])
            {
                profiles[a * quantities + quantity] = profile;
            }
        });
        foreach (IGrouping<string, int> filter in filters)
        {
            IEnumerable<string> shares = kernels.Quantities.Select(
                (name, q) => InvariantText.Of($"{100 * profiles[filter.First() * quantities + q].Kept:F0} % for {name}")
            );
            context.Tell($"Filter {filter.Key}: of its kernels' power, separation keeps {string.Join(", ", shares)}.");
        }
    }

    /// <summary>A wave vector's <see cref="BlockSystem.Adjoint"/> for the separated kernels.</summary>
    [MethodImpl(Simd.Hot)]
    public ComplexMatrix Separate(ComplexMatrix adjoint, Arena arena)
    {
        ComplexMatrix separated = arena.Matrix(adjoint.Rows, adjoint.Columns);
        Elementwise.Clear(separated);
        for (int index = 0; index < profiles.Length; index++)
        {
            (int a, int quantity) = Math.DivRem(index, quantities);
            nint from = a * adjoint.Stride + quantity * layers,
                to = a * separated.Stride + quantity * layers;
            (double[] gather, double[] shape, _) = profiles[index];
            Vectors.AddMultiple(
                new(separated.Re + to, layers),
                Vectors.Dot(gather, new(adjoint.Re + from, layers)),
                shape
            );
            Vectors.AddMultiple(
                new(separated.Im + to, layers),
                Vectors.Dot(gather, new(adjoint.Im + from, layers)),
                shape
            );
        }

        return separated;
    }

    /// <summary>The name up to its first underscore, as in p1_ew_8.</summary>
    private string FilterOf(int measurement) =>
        (kernels.Names.Definitions[measurement]?.StandardName ?? kernels.Measurements[measurement]).Split('_')[0];

    private Profile Find(int[] measurements, int quantity, double[] variances)
    {
        double[] roots = [.. kernels.Layers.Thickness.Select(Math.Sqrt)];
        double[][] products = LayerProducts(measurements, quantity, variances, roots);
        double power = products.Select((row, z) => row[z]).Sum();
        Profile Fit(double[] gather)
        {
            double[] overlaps = [.. products.Select(row => Vectors.Dot(row, gather))];
            double square = Vectors.Dot(overlaps, gather);
            return square > LeastShare * power * Vectors.Dot(gather, gather)
                ? new(
                    gather,
                    [.. overlaps.Select(value => value / square)],
                    Vectors.Dot(overlaps, overlaps) / square / power
                )
                : new(gather, new double[layers], power > 0 ? 0 : 1);
        }

        // Where the layers cancel, the strongest of them stands in for their integral.
        int strongest = Enumerable.Range(0, layers).MaxBy(z => products[z][z]);
        return Fit(roots) is { Kept: > 0 } usual ? usual : Fit([.. roots.Select((_, z) => z == strongest ? 1.0 : 0)]);
    }

    /// <summary>
    /// [z, z′]: Σ K(r, z) K(r, z′) √(Δz Δz′), over r and the measurements, each in units of its noise.
    /// </summary>
    private double[][] LayerProducts(int[] measurements, int quantity, double[] variances, double[] roots)
    {
        int area = kernels.Box.Area;
        double[][] products = [.. roots.Select(_ => new double[layers])],
            planes = [.. roots.Select(_ => new double[area])];
        using PlaneReader reader = kernels.Values.Planes.Open();
        foreach (int a in measurements)
        {
            for (int z = 0; z < layers; z++)
            {
                RunContext.Checkpoint();
                long index = ((long)a * quantities + quantity) * layers + z;
                reader.Read(index, planes[z]);
                if (!Vectors.AllFinite(planes[z]))
                {
                    throw kernels.NotFinite(index);
                }

                double scale = roots[z] / (variances[a] > 0 ? variances[a] : 1);
                for (int other = 0; other <= z; other++)
                {
                    products[z][other] += scale * roots[other] * Vectors.Dot(planes[z], planes[other]);
                    products[other][z] = products[z][other];
                }
            }
        }

        return products;
    }

    /// <summary>Layers are scaled by the root of their thickness, as in a <see cref="BlockSystem"/>.</summary>
    /// <param name="Gather">The sum over the layers that gives k.</param>
    /// <param name="Shape">F</param>
    /// <param name="Kept">The share of the kernels' power that k F holds.</param>
    private sealed record Profile(double[] Gather, double[] Shape, double Kept);
}
