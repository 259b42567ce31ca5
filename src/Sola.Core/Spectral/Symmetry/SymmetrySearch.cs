using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>
/// Finds the <see cref="Symmetry"/> of kernels and noise, whatever the measurements are called. Planes of profiles
/// state their own. Those of pixels are read once, and the first kernel that has no parity ends the search.
/// </summary>
internal sealed class SymmetrySearch
{
    private const string Step = "Looking for symmetry";

    /// <summary>Among more quantities than this, a vector is known only by the names vx and vy.</summary>
    private const int MostGuessedQuantities = 8;

    private readonly KernelSet kernels;
    private readonly int count,
        rows,
        layers;

    // [measurement][plane]
    private readonly Signature[][] kernelPlanes,
        noisePlanes;

    // The size of each measurement's largest kernel plane.
    private readonly double[] scales;

    private SymmetrySearch(KernelSet kernels, Signature[][] kernelPlanes, Signature[][] noisePlanes)
    {
        (this.kernels, this.kernelPlanes, this.noisePlanes) = (kernels, kernelPlanes, noisePlanes);
        (count, rows, layers) = (kernels.Names.Count, kernels.PlanesPerMeasurement, kernels.Layers.Count);
        scales = Array.ConvertAll(kernelPlanes, Largest);
    }

    /// <summary>Null unless both mirrors hold.</summary>
    /// <param name="noise">In the order of the kernels' measurements.</param>
    public static Symmetry? Find(KernelSet kernels, NoiseCovariance noise, RunContext context)
    {
        int count = kernels.Names.Count;
        if (
            !Quadrants.IsCentred(kernels.Box)
            || !Quadrants.IsCentred(noise.Box)
            || Sign(kernels.Values.Planes, kernels.Box, count, context) is not { } kernelPlanes
            || Sign(noise.Values.Planes, noise.Box, count, context) is not { } noisePlanes
        )
        {
            return null;
        }

        SymmetrySearch search = new(kernels, kernelPlanes, noisePlanes);
        bool square = kernels.Box.Width == kernels.Box.Height && noise.Box.Width == noise.Box.Height;
        Symmetry? best = null;
        foreach ((int x, int y) in search.Vectors())
        {
            if (search.Mirrors(x, y) is Symmetry mirrors)
            {
                if (square && x < 0 == y < 0 && search.Exchanges(mirrors, x, y) is Exchange exchange)
                {
                    return mirrors with { Exchange = exchange };
                }

                best ??= mirrors;
            }
        }

        return best;
    }

    /// <summary>Each measurement's planes. Null as soon as one has no parity.</summary>
    private static Signature[][]? Sign(PlaneSource source, Box box, int count, RunContext context)
    {
        int each = (int)(source.Count / count);
        var all = new Signature[count][];
        bool failed = false;
        context.ForEach(
            Step,
            count,
            () => new Quadrants(source, box),
            (a, quadrants) =>
            {
                if (!Volatile.Read(ref failed) && !TrySign(quadrants, (long)a * each, all[a] = new Signature[each]))
                {
                    Volatile.Write(ref failed, true);
                }
            }
        );
        return failed ? null : all;
    }

    [MethodImpl(Simd.Hot)]
    private static bool TrySign(Quadrants quadrants, long first, Signature[] planes)
    {
        for (int i = 0; i < planes.Length; i++)
        {
            RunContext.Checkpoint();
            planes[i] = quadrants.Sign(first + i, planes.Length - i);
        }

        double scale = Largest(planes);
        bool pure = true;
        foreach (Signature plane in planes)
        {
            pure &= plane.Has(plane.Parity, scale);
        }

        return pure;
    }

    [MethodImpl(Simd.Hot)]
    private static double Largest(Signature[] planes)
    {
        double largest = 0;
        foreach (Signature plane in planes)
        {
            largest = Math.Max(largest, plane.Size);
        }

        return largest;
    }

    [MethodImpl(Simd.Hot)]
    private static double[] Sizes(Signature[][] planes)
    {
        var sizes = new double[planes.Length * planes[0].Length];
        int at = 0;
        foreach (Signature[] measurement in planes)
        {
            foreach (Signature plane in measurement)
            {
                sizes[at++] = plane.Size;
            }
        }

        return sizes;
    }

    /// <summary>
    /// The quantities that may be a vector's x and y components, with −1 for none. Those called vx and vy must be,
    /// since mass conservation and the warning of cross-talk take them so.
    /// </summary>
    private IEnumerable<(int X, int Y)> Vectors()
    {
        List<PhysicalQuantity> quantities = [.. kernels.PhysicalQuantities];
        (int X, int Y) named = (quantities.FindIndex(one => one.Is("vx")), quantities.FindIndex(one => one.Is("vy")));
        IEnumerable<int> places = Enumerable.Range(-1, quantities.Count + 1);
        return named != (-1, -1) || quantities.Count > MostGuessedQuantities
            ? [named]
            : places.SelectMany(x => places.Where(y => y != x || y < 0), (x, y) => (x, y));
    }

    private double NoiseScale(int a, int b) => Math.Sqrt(noisePlanes[a][a].Size) * Math.Sqrt(noisePlanes[b][b].Size);

    [MethodImpl(Simd.Hot)]
    private Symmetry? Mirrors(int x, int y)
    {
        var quantities = new Parity[kernels.PhysicalQuantities.Count];
        for (int q = 0; q < quantities.Length; q++)
        {
            quantities[q] =
                q == x ? Parity.OddInX
                : q == y ? Parity.OddInY
                : Parity.Even;
        }

        var measurements = new Parity[count];
        for (int a = 0; a < count; a++)
        {
            int largest = 0;
            while (kernelPlanes[a][largest].Size < scales[a])
            {
                largest++;
            }

            measurements[a] = kernelPlanes[a][largest].Parity ^ quantities[largest / layers];
            for (int row = 0; row < rows; row++)
            {
                if (!kernelPlanes[a][row].Has(measurements[a] ^ quantities[row / layers], scales[a]))
                {
                    return null;
                }
            }

            // Only one triangle of the noise will be read, so Λ_ba(r) must be Λ_ab(−r), as in any true covariance.
            for (int b = 0; b <= a; b++)
            {
                (Parity parity, double scale) = (measurements[a] ^ measurements[b], NoiseScale(a, b));
                (Signature lower, Signature upper) = (noisePlanes[a][b], noisePlanes[b][a]);
                if (
                    !lower.Has(parity, scale)
                    || !upper.Has(parity, scale)
                    || !lower.Equals(upper, parity.Reversal(), scale)
                )
                {
                    return null;
                }
            }
        }

        return new(measurements, quantities, Sizes(kernelPlanes), Sizes(noisePlanes));
    }

    [MethodImpl(Simd.Hot)]
    private Exchange? Exchanges(Symmetry mirrors, int x, int y)
    {
        int[] quantities =

            [
                .. mirrors.Quantities.Select(
                    (_, q) =>
                        q == x ? y
                        : q == y ? x
                        : q
                ),
            ],
            partners = new int[count];
        var signs = new double[count];
        for (int a = 0; a < count; a++)
        {
            for (int b = a; b < count && signs[a] == 0; b++)
            {
                if (signs[b] == 0 && mirrors.Measurements[b] == mirrors.Measurements[a].Exchanged())
                {
                    (partners[a], partners[b]) = (b, a);
                    signs[a] = signs[b] =
                        Becomes(a, b, 1, quantities) ? 1
                        : Becomes(a, b, -1, quantities) ? -1
                        : 0;
                }
            }

            if (signs[a] == 0)
            {
                return null;
            }
        }

        for (int a = 0; a < count; a++)
        {
            for (int b = a; b < count; b++)
            {
                Signature image = noisePlanes[partners[a]][partners[b]].Transposed;
                if (!noisePlanes[a][b].Equals(image, signs[a] * signs[b], NoiseScale(a, b)))
                {
                    return null;
                }
            }
        }

        return new(partners, signs, quantities);
    }

    /// <summary>Whether one measurement's kernels are another's with x and y exchanged.</summary>
    [MethodImpl(Simd.Hot)]
    private bool Becomes(int a, int b, double sign, int[] quantities)
    {
        for (int row = 0; row < rows; row++)
        {
            Signature image = kernelPlanes[b][quantities[row / layers] * layers + row % layers].Transposed;
            if (!kernelPlanes[a][row].Equals(image, sign, scales[a]))
            {
                return false;
            }
        }

        return true;
    }
}
