using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;
using Part = Sola.Forward.GreenLayers.Part;

namespace Sola.Forward;

/// <summary>
/// Single scattering between a family's two apertures. For a lobe cos mψ an aperture sends out, and by reciprocity
/// listens with, ξ = (H cos mψ r̂ − Across sin mψ φ̂, U cos mψ). So δG(2, 1) is 2iωρ ξ₂·(u·∇)ξ₁ for a flow, and
/// −ρc² div ξ₂ div ξ₁ for δc²/c². The sum over frequency comes first, for each pair of the two ends' wavenumbers, which
/// leaves few Hankel transforms to do. Threads may share it.
/// </summary>
internal sealed unsafe class Scattering
{
    private const int Divergence = (int)Part.Divergence;

    private readonly ModelSpectrum spectrum;
    private readonly FilteredGreen filter;
    private readonly PolarCanvas canvas;
    private readonly bool flows,
        hasPairs;
    private readonly double back;
    private readonly Complex[] flowCoupling,
        soundCoupling;

    // Each term's factor at the first end, [ω, node].
    private readonly ComplexMatrix[] first;
    private readonly Transforms pixel;
    private readonly List<Order> orders = [];

    /// <param name="transforms">Gives those of an order, on the family's canvas.</param>
    public Scattering(
        ForwardSetup setup,
        Family family,
        WaveNodes nodes,
        FilteredGreen filter,
        bool flows,
        Func<int, Transforms> transforms
    )
    {
        (spectrum, Family, canvas) = (setup.Spectrum, family, setup.CanvasFor(family));
        (this.filter, this.flows) = (filter, flows);
        (back, pixel) = (family.IsMean ? 1 : -1, transforms(0));
        (flowCoupling, soundCoupling) = (
            new Complex[Simd.Pad(spectrum.Omega.Length)],
            new Complex[Simd.Pad(spectrum.Omega.Length)]
        );
        for (int n = 0; n < spectrum.Omega.Length; n++)
        {
            soundCoupling[n] = -family.Coupling(spectrum, n);
            flowCoupling[n] = family.Coupling(spectrum, n) * new Complex(0, 2e-6 * spectrum.Omega[n]);
        }

        // A thin ring is a point's weight times a factor on each wavenumber, so all orders and pairs share their sums.
        WavePath path = family.Packet.Path;
        EndPair[] terms = nodes.Terms(family, path.From, family.IsThin ? ThinRing.Point : path.To);
        ComplexMatrix[] Tabulate(bool second, int order)
        {
            var tables = new ComplexMatrix[terms.Length];
            for (int term = 0; term < terms.Length; term++)
            {
                tables[term] = nodes.Tabulate(second ? terms[term].Second : terms[term].First, order);
            }

            return tables;
        }

        first = Tabulate(second: family.IsThin, 0);
        var used = new bool[Math.Max(1, setup.HighestOrderOn(path.To)) + 1];
        foreach (int member in family.Members)
        {
            Aperture second = setup.Measurements[member].Shape.Second;
            hasPairs |= !second.IsCentred;
            for (int lobe = 0; lobe < second.Lobes.Count && second.IsCentred; lobe++)
            {
                used[second.Lobes[lobe].Order] = true;
            }
        }

        for (int m = 0; m < used.Length; m++)
        {
            // The box of a difference is judged by its dipole's horizontal flow.
            if (used[m] || m == (family.IsMean ? 0 : 1))
            {
                orders.Add(
                    family.IsThin
                        ? new(m, transforms(m), null, nodes.Rings(path.To).J(m, 0).ToArray(), IsWhole: true)
                        : new(m, transforms(m), Tabulate(second: true, m), null, used[m])
                );
            }
        }
    }

    public Family Family { get; }

    /// <summary>
    /// The <see cref="LobeKernels"/> of a layer, and the kernel of any pairs of points, which lives in the arena.
    /// </summary>
    /// <param name="green">Each <see cref="Part"/>, from <see cref="FilteredGreen"/>.</param>
    public (double[][] Rings, PairKernel? Pairs) Scatter(ComplexMatrix[] green, double height, Arena arena)
    {
        double density = spectrum.Model.Density(height),
            speed = spectrum.Model.Speed(height);
        var weighted = new ComplexMatrix[green.Length];
        for (int part = 0; flows && part < Divergence; part++)
        {
            weighted[part] = Weigh(green[part], first, flowCoupling, density, arena);
        }

        if (Family.IsMean)
        {
            weighted[Divergence] = Weigh(green[Divergence], first, soundCoupling, density * speed * speed, arena);
        }

        Waves? shared = Family.IsThin ? Sum(weighted, green, null, whole: true, arena) : null;
        var profiles = new double[LobeKernels.Count * (orders[^1].M + 1)][];
        foreach (Order order in orders)
        {
            using Arena.Mark scope = arena.Scope();
            Waves waves = shared ?? Sum(weighted, green, order.Second, order.IsWhole, arena);
            Read(waves, order, profiles.AsSpan(LobeKernels.Count * order.M));
        }

        return (profiles, hasPairs ? new(shared!, pixel, canvas, Family.Packet.Path.Distance, back, arena) : null);
    }

    /// <summary>
    /// A Green's function times each term's factor, one term under the other. With a coupling c it is the conjugate of
    /// c times that, so that a real product with another is Re Σ c × both.
    /// </summary>
    private ComplexMatrix Weigh(
        ComplexMatrix values,
        ComplexMatrix[] terms,
        Complex[]? coupling,
        double scale,
        Arena arena
    )
    {
        ComplexMatrix result = arena.Matrix(terms.Length * values.Rows, values.Columns);
        for (int term = 0; term < terms.Length; term++)
        {
            ComplexMatrix rows = result.RowRange(term * values.Rows, values.Rows);
            Simd.Run(new Weighing(values, filter, terms[term], coupling, scale, rows));
        }

        return result;
    }

    /// <summary>Sums the products of the two ends over frequency, and takes the first end to real space.</summary>
    /// <param name="second">The second end's factors. Null where they are one.</param>
    /// <param name="whole">False leaves out vz.</param>
    private Waves Sum(ComplexMatrix[] weighted, ComplexMatrix[] green, ComplexMatrix[]? second, bool whole, Arena arena)
    {
        ComplexMatrix Second(Part part) =>
            second is null ? green[(int)part] : Weigh(green[(int)part], second, null, 1, arena);

        // Of U or V: the sum of both ends' values, and that of ξ₂ ∂ξ₁/∂z ± ξ₁ ∂ξ₂/∂z, as [second's node, first's node].
        (ComplexMatrix Both, ComplexMatrix Rise) Pair(Part part)
        {
            ComplexMatrix one = weighted[(int)part],
                both = arena.Matrix(one.Columns, one.Columns),
                rise = arena.Matrix(one.Columns, one.Columns);
            using Arena.Mark scope = arena.Scope();
            ComplexMatrix two = Second(part);
            Products.Multiply(two.H, one, both);
            if (whole)
            {
                Products.Multiply(two.H, weighted[(int)part + 1], rise);
                Elementwise.Add(
                    rise,
                    back,
                    second is null ? arena.Adjoint(rise) : arena.Product(Second(part + 1).H, one),
                    rise
                );
            }

            return (both, rise);
        }

        Waves waves = new();
        if (flows)
        {
            (ComplexMatrix u, ComplexMatrix uRise) = Pair(Part.U);
            (ComplexMatrix v, ComplexMatrix vRise) = Pair(Part.V);
            (waves.U, waves.USlope) = (arena.Product(u, pixel.Value), arena.Product(u, pixel.Slope));
            (waves.H, waves.HSlope) = (arena.Product(v, pixel.Outward), arena.Product(v, pixel.OutwardSlope));
            waves.Across = hasPairs ? arena.Product(v, pixel.Across) : default;
            (waves.URise, waves.HRise) = whole
                ? (arena.Product(uRise, pixel.Value), arena.Product(vRise, pixel.Outward))
                : default;
        }

        if (Family.IsMean)
        {
            waves.Divergence = arena.Product(
                arena.Product(Second(Part.Divergence).H, weighted[Divergence]),
                pixel.Value
            );
        }

        return waves;
    }

    /// <summary>ξ₂·∇ξ₁ ± ξ₁·∇ξ₂ at each radius, where ξ₁ is the same in every direction and ξ₂ has lobes.</summary>
    private void Read(Waves one, Order order, Span<double[]> profiles)
    {
        (int m, Transforms two, _, double[]? ring, _) = order;
        double[] outward = profiles[LobeKernels.Outward] = new double[canvas.Count],
            around = profiles[LobeKernels.Around] = new double[canvas.Count],
            upward = profiles[LobeKernels.Upward] = new double[canvas.Count],
            sound = profiles[LobeKernels.SoundSpeed] = new double[canvas.Count];
        Tables.AddColumnDots(sound, 2, one.Divergence, two.Value, ring);
        Tables.AddColumnDots(upward, 1, one.URise, two.Value, ring);
        Tables.AddColumnDots(upward, 1, one.HRise, two.Outward, ring);
        Tables.AddColumnDots(outward, 1, one.USlope, two.Value, ring);
        Tables.AddColumnDots(outward, 1, one.HSlope, two.Outward, ring);
        Tables.AddColumnDots(outward, back, one.U, two.Slope, ring);
        Tables.AddColumnDots(outward, back, one.H, two.OutwardSlope, ring);
        if (m == 0)
        {
            return;
        }

        Tables.AddColumnDots(around, back - 1, one.H, two.Across, ring);
        Tables.AddColumnDots(around, -back * m, one.H, two.Outward, ring);
        Tables.AddColumnDots(around, -back * m, one.U, two.Value, ring);
        for (int r = 0; r < around.Length; r++)
        {
            // At the centre the vector is the same from every side.
            around[r] = r == PolarCanvas.Zero ? -outward[r] : around[r] / canvas.Radius(r);
        }
    }

    /// <summary>
    /// The Hankel transforms, [node, r], for lobes of order m. The horizontal motion is a gradient, so its transforms
    /// are derivatives of Jm.
    /// </summary>
    public sealed class Transforms(WaveNodes nodes, PolarCanvas canvas, int m)
    {
        public ComplexMatrix Value { get; } = nodes.J(canvas, m);

        public ComplexMatrix Slope { get; } = nodes.Combine(canvas, 1, (m - 1, 0.5), (m + 1, -0.5));

        public ComplexMatrix Outward { get; } = nodes.Combine(canvas, 0, (m - 1, 0.5), (m + 1, -0.5));

        public ComplexMatrix OutwardSlope { get; } = nodes.Combine(canvas, 1, (m - 2, 0.25), (m, -0.5), (m + 2, 0.25));

        /// <summary>For m = 0 nothing moves across the radius, and this gives H / r instead.</summary>
        public ComplexMatrix Across { get; } =
            m == 0
                ? nodes.Combine(canvas, 1, (0, -0.5), (2, -0.5))
                : nodes.Combine(canvas, 0, (m - 1, 0.5), (m + 1, 0.5));
    }

    /// <summary>
    /// The first end's waves, as each wavenumber of the second end meets them: [node, r]. A slope is along r. A rise is
    /// along z, and holds the second end's too. What is not needed has no rows.
    /// </summary>
    public sealed class Waves
    {
        public ComplexMatrix U,
            USlope,
            URise,
            H,
            HSlope,
            HRise,
            Across,
            Divergence;
    }

    /// <param name="M">The order of the second end's lobe.</param>
    /// <param name="Transforms">Its transforms.</param>
    /// <param name="Second">Each term's factor, [ω, node], unless the end is a thin ring.</param>
    /// <param name="Ring">A thin ring's factor on each node.</param>
    /// <param name="IsWhole">False where only the horizontal flow is wanted.</param>
    private sealed record Order(int M, Transforms Transforms, ComplexMatrix[]? Second, double[]? Ring, bool IsWhole);

    private readonly struct Weighing(
        ComplexMatrix green,
        FilteredGreen filter,
        ComplexMatrix factors,
        Complex[]? coupling,
        double scale,
        ComplexMatrix result
    ) : IVectorWork
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            const int Lanes = WaveColumn.Lanes;
            nint nextIn = Lanes * green.Stride,
                nextOut = Lanes * result.Stride;
            for (int i = 0, columns = green.Columns; i < green.Rows / 2; i++)
            {
                int row = i + i / Lanes * Lanes,
                    n = filter.FrequencyOf(row);
                double* from = green.Re + row * green.Stride,
                    factor = factors.Re + n * factors.Stride,
                    to = result.Re + row * result.Stride;
                Complex c = coupling is null ? 1 : scale * coupling[n];
                double sign = coupling is null ? 1 : -1;
                T p = T.Broadcast(c.Real),
                    q = T.Broadcast(c.Imaginary),
                    r = T.Broadcast(sign * c.Real),
                    s = T.Broadcast(sign * c.Imaginary);
                for (int x = 0; x < columns; x += T.Width)
                {
                    T re = T.Load(factor + x) * T.Load(from + x),
                        im = T.Load(factor + x) * T.Load(from + nextIn + x);
                    T.Store(T.MultiplySubtract(q, im, p * re), to + x);
                    T.Store(T.MultiplyAdd(s, re, r * im), to + nextOut + x);
                }
            }
        }
    }
}
