using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// A few wavenumbers that stand for all of a band in Hankel transforms. The spectrum needs fine steps in k for its
/// narrow ridges, but what it is summed with, Jm(kr) times the rings' Jn(kρ), holds no wave longer than r + ρ, and so
/// can be interpolated from about a quarter as many. Each fine wavenumber hands its term on to those, with its weights
/// in that interpolation. It holds the tables on them too, which threads may read but only one may add to.
/// </summary>
internal sealed unsafe class WaveNodes : IDisposable
{
    private readonly ForwardSetup setup;
    private readonly Arena home = new() { IsReal = true };
    private readonly Dictionary<RingSet, RingBessels> rings = [];
    private readonly List<Grid> grids = [];

    /// <param name="setup">Has the spectrum.</param>
    /// <param name="band">The spectrum's wavenumbers, by index.</param>
    /// <param name="canvases">The radii r.</param>
    /// <param name="apertures">The greatest ρ, in Mm, summed over the rings in one product.</param>
    /// <param name="highestOrder">The greatest m.</param>
    /// <param name="tolerance">The error of the interpolation, for functions of size one.</param>
    public WaveNodes(
        ForwardSetup setup,
        (int First, int End) band,
        IEnumerable<PolarCanvas> canvases,
        double apertures,
        int highestOrder,
        double tolerance
    )
    {
        (this.setup, First) = (setup, band.First);
        List<PolarCanvas> longestFirst = [.. canvases];
        longestFirst.Sort((a, b) => b.Radius(b.Count).CompareTo(a.Radius(a.Count)));
        double reach = longestFirst[0].Radius(longestFirst[0].Count) + apertures;
        (K, Shares) = Choose(setup.Spectrum, band.End - First, reach * setup.Spectrum.WavenumberStep, tolerance);
        foreach (PolarCanvas canvas in longestFirst)
        {
            if (!grids.Exists(grid => grid.Step == canvas.Step))
            {
                grids.Add(new(canvas.Step, Bessels(canvas, highestOrder)));
            }
        }
    }

    /// <summary>The index of the band's first wavenumber.</summary>
    public int First { get; }

    /// <summary>The nodes, in no order.</summary>
    public double[] K { get; }

    /// <summary>What each wavenumber of the band hands to each node, times its k dk / 2π.</summary>
    public ComplexMatrix Shares { get; }

    /// <summary>Jm(kr), [node, r].</summary>
    public ComplexMatrix J(PolarCanvas canvas, int order) =>
        grids.Find(grid => grid.Step == canvas.Step)!.Orders[order].ColumnRange(0, canvas.Count);

    /// <summary>A sum of such tables of any orders, negative ones too, times a power of k.</summary>
    public ComplexMatrix Combine(PolarCanvas canvas, int power, params ReadOnlySpan<(int Order, double Amount)> parts)
    {
        ComplexMatrix table = home.Cleared(K.Length, canvas.Count);
        foreach ((int order, double amount) in parts)
        {
            double signed = order < 0 && order % 2 != 0 ? -amount : amount;
            ComplexMatrix bessel = J(canvas, Math.Abs(order));
            for (int node = 0; node < K.Length; node++)
            {
                Vectors.AddMultiple(table.Row(node), signed * Math.Pow(K[node], power), bessel.Row(node));
            }
        }

        return table;
    }

    public RingBessels Rings(RingSet set) =>
        rings.TryGetValue(set, out RingBessels? known)
            ? known
            : rings[set] = new(setup.Table(set).Rings, K, setup.HighestOrderOn(set));

    /// <summary>The terms of a family's travel time between two sets of rings.</summary>
    public EndPair[] Terms(Family family, RingSet first, RingSet second) =>
        EndPair.Of(Rings(first), Rings(second), family.Packet.Weight, family.IsMean, setup.Spectrum.Omega);

    /// <summary>An end's radial factor for one order of lobe, [ω, node], with zeros up to a whole block of ω.</summary>
    public ComplexMatrix Tabulate(RingSum end, int order)
    {
        int count = setup.Spectrum.Omega.Length;
        ComplexMatrix table = home.Cleared(Simd.Pad(count), K.Length);
        for (int n = 0; n < count; n++)
        {
            end.Fill(order, n, 0, table.Row(n)[..K.Length]);
        }

        return table;
    }

    /// <summary>A table [k, ω] of the spectrum, as [ω, node].</summary>
    public ComplexMatrix Gather(PaddedMatrix table)
    {
        fixed (double* values = table.Row(First))
        {
            return home.Product(new ComplexMatrix(values, values, table.Stride, Shares.Rows, table.Columns).H, Shares);
        }
    }

    public void Dispose() => home.Dispose();

    /// <summary>
    /// Gram and Schmidt's method with pivoting, on each wavenumber's cosines and sines out to the reach: each node is
    /// where those before it leave the largest error.
    /// </summary>
    /// <param name="turn">The phase that the longest wave gains from one wavenumber to the next.</param>
    [MethodImpl(Simd.Hot)]
    private (double[] K, ComplexMatrix Shares) Choose(ModelSpectrum spectrum, int count, double turn, double tolerance)
    {
        // At Chebyshev's points, enough to resolve the whole band.
        int points = (int)(0.3 * turn * count) + 16,
            length = 2 * points;
        var left = new double[count * length];
        for (int point = 0; point < points; point++)
        {
            double step = turn * double.CosPi(0.5 * point / points);
            for (int i = 0; i < count; i++)
            {
                (left[i * length + point], left[i * length + points + point]) = Math.SinCos(step * i);
            }
        }

        List<double[]> factors = [];
        var nodes = new int[count];
        for ((int node, double error) = (0, points); error > points * tolerance * tolerance && factors.Count < count; )
        {
            RunContext.Checkpoint();
            double[] taken = left.AsSpan(node * length, length).ToArray(),
                factor = new double[count];
            nodes[factors.Count] = node;
            factors.Add(factor);
            (double size, error) = (Vectors.Dot(taken, taken), 0);
            for (int i = 0; i < count; i++)
            {
                Span<double> rest = left.AsSpan(i * length, length);
                Vectors.AddMultiple(rest, -(factor[i] = Vectors.Dot(rest, taken) / size), taken);
                double own = Vectors.Dot(rest, rest);
                (node, error) = own > error ? (i, own) : (node, error);
            }
        }

        // Substituting back turns each factor into the function that is one at its node and zero at the others.
        var k = new double[factors.Count];
        ComplexMatrix shares = home.Cleared(count, k.Length);
        for (int j = k.Length - 1; j >= 0; j--)
        {
            double[] factor = factors[j];
            for (int later = j + 1; later < k.Length; later++)
            {
                Vectors.AddMultiple(factor, -factor[nodes[later]], factors[later]);
            }

            k[j] = spectrum.K[First + nodes[j]];
            for (int i = 0; i < count; i++)
            {
                shares.Row(i)[j] = factor[i] * spectrum.Measure(First + i);
            }
        }

        return (k, shares);
    }

    private ComplexMatrix[] Bessels(PolarCanvas canvas, int highestOrder)
    {
        double[][] orders = Bessel.NewTable(highestOrder, canvas.Count);
        var radii = new double[canvas.Count];
        for (int r = 0; r < radii.Length; r++)
        {
            radii[r] = canvas.Radius(r);
        }

        var tables = new ComplexMatrix[orders.Length];
        foreach (ref ComplexMatrix table in tables.AsSpan())
        {
            table = home.Matrix(K.Length, canvas.Count);
        }

        for (int node = 0; node < K.Length; node++)
        {
            RunContext.Checkpoint();
            Bessel.Tabulate(K[node], radii, orders);
            for (int m = 0; m < orders.Length; m++)
            {
                orders[m].CopyTo(tables[m].Row(node));
            }
        }

        return tables;
    }

    private sealed record Grid(double Step, ComplexMatrix[] Orders);
}
