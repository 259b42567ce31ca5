using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// The wave operator of one horizontal wavenumber: the stationary form of ∫ ρ [c² div² + 2 g k U V − s (U² + V²)] dz,
/// with div = U′ − kV. U lives on nodes even in sound travel time and V on the cells between them. Node 0, at the
/// bottom, is held still and the top is free. Lengths are in Mm and times in s.
/// </summary>
internal sealed unsafe class WaveColumn
{
    /// <summary>The frequencies that are solved together.</summary>
    public const int Lanes = Simd.Alignment;

    /// <summary>
    /// The doubles for each cell in a solved column: U on its lower node, V and div, each as the lanes' real parts and
    /// then their imaginary ones. The top node has a cell of its own.
    /// </summary>
    public const int Cell = 6 * Lanes;

    /// <summary>Where the vertical motion is observed, in Mm. It is a node.</summary>
    public const double ObservationHeight = SolarModel.ObservationHeight;

    /// <summary>Waves that reach this depth come back long after any first skip.</summary>
    private const double Floor = -200;

    private const double CellSeconds = 5;
    private const int MostCells = 5000;

    private readonly double[] thickness,
        mass,
        speedSquared;
    private readonly double gravity;

    public WaveColumn(SolarModel model)
    {
        double[] below = EvenInTime(model, Bottom(model), ObservationHeight, null);
        Nodes = [.. below, .. EvenInTime(model, ObservationHeight, model.Top, null)[1..]];
        Observed = below.Length - 1;
        Centres = [.. Nodes.Zip(Nodes[1..], (low, high) => (low + high) / 2)];
        thickness = [.. Nodes.Zip(Nodes[1..], (low, high) => high - low)];
        mass = [.. Centres.Zip(thickness, (z, dz) => model.Density(z) * dz)];
        speedSquared = [.. Centres.Select(z => Math.Pow(model.Speed(z), 2))];
        gravity = 1e-6 * model.Gravity;
    }

    public double[] Nodes { get; }

    public double[] Centres { get; }

    /// <summary>The node at <see cref="ObservationHeight"/>.</summary>
    public int Observed { get; }

    /// <summary>The doubles in a solved column.</summary>
    public int Length => Cell * Nodes.Length;

    /// <summary>The imaginary part of an s whose response is all but one mode's residue.</summary>
    public static double LeastLoss(double omega) => omega * WaveSettings.Angular(5e-4);

    public static double Bottom(SolarModel model) => Math.Max(model.Bottom, Floor);

    /// <summary>
    /// Rising heights that sound takes equally long between. Without a count, they are the operator's nodes.
    /// </summary>
    public static double[] EvenInTime(SolarModel model, double bottom, double top, int? count)
    {
        // Quadratic spacing puts the samples near the top, where sound is slow.
        const int Samples = 2000;
        double[] z =
        [
            .. Enumerable
                .Range(0, Samples + 1)
                .Select(i => top - (top - bottom) * Math.Pow(1 - (double)i / Samples, 2)),
        ];
        var time = new double[z.Length];
        for (int i = 1; i < z.Length; i++)
        {
            time[i] = time[i - 1] + (z[i] - z[i - 1]) / model.Speed((z[i] + z[i - 1]) / 2);
        }

        if (time[^1] > MostCells * CellSeconds)
        {
            throw SolaException.Limit(
                "ModelTooSlow",
                $"Sound takes {time[^1] / 3600:F1} hours to cross the outer layers of {model.Name}. "
                    + $"Give a model of a star like the Sun, in cgs units."
            );
        }

        int steps = count - 1 ?? Math.Max(Stencil.Cubic, (int)Math.Ceiling(time[^1] / CellSeconds));
        var heightAt = MathNet.Numerics.Interpolation.LinearSpline.InterpolateSorted(time, z);
        return [bottom, .. Enumerable.Range(1, steps - 1).Select(i => heightAt.Interpolate(time[^1] * i / steps)), top];
    }

    /// <summary>The undamped angular frequency of a ridge: order 0 is f, and order n is pn.</summary>
    public double RidgeFrequency(double k, int order) => RidgeFrequencies(k, order + 1)[order];

    /// <summary>Those of the first ridges that lie under any limit, by a bisection in each lane of a vector.</summary>
    [MethodImpl(Simd.Hot)]
    public double[] RidgeFrequencies(double k, int count, double? limit = null)
    {
        int lanes = Vector<double>.Count;
        count = limit is double top ? (int)Math.Clamp(RidgesBelow(k, new(top * top))[0], 0, count) : count;
        var frequencies = new double[(count + lanes - 1) / lanes * lanes];
        for (int first = 0; first < count; first += lanes)
        {
            Vector<double> low = default,
                high = new(WaveSettings.Angular(40));
            for (int step = 0; step < 24; step++)
            {
                Vector<double> middle = (low + high) * 0.5;
                Vector<long> above = Vector.GreaterThan(
                    RidgesBelow(k, middle * middle),
                    Vector<long>.Indices + new Vector<long>(first)
                );
                (low, high) = (
                    Vector.ConditionalSelect(above, low, middle),
                    Vector.ConditionalSelect(above, middle, high)
                );
            }

            ((low + high) * 0.5).CopyTo(frequencies, first);
        }

        return frequencies[..count];
    }

    /// <summary>
    /// The mode of this frequency, of unit inertia, times its own U at the observation height. It is real, and is the
    /// residue of the Green's function: all of Im G when there is next to no damping.
    /// </summary>
    public Response Residue(double k, double omega)
    {
        double loss = LeastLoss(omega);
        Response response = new(this);
        Solve(k, new(omega * omega, loss), response);
        foreach (Complex[] values in (ReadOnlySpan<Complex[]>)[response.U, response.V, response.Divergence])
        {
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = loss * values[i].Imaginary;
            }
        }

        return response;
    }

    /// <summary>Solves for a unit vertical force at the observation height, with s = ω² + i ω γ.</summary>
    public void Solve(double k, Complex s, Response response)
    {
        double* lanes = stackalloc double[2 * Lanes];
        new Span<double>(lanes, Lanes).Fill(s.Real);
        new Span<double>(lanes + Lanes, Lanes).Fill(s.Imaginary);
        fixed (byte* room = Workspace.Take(sizeof(double) * Length))
        {
            Solve(k, lanes, 0, (double*)room);
            Complex[][] parts = [response.U, response.V, response.Divergence];
            for (int part = 0; part < parts.Length; part++)
            {
                double* at = (double*)room + 2 * Lanes * part;
                for (int j = 0; j < parts[part].Length; j++, at += Cell)
                {
                    parts[part][j] = new(at[0], at[Lanes]);
                }
            }
        }
    }

    /// <summary>The same in each lane. Cells under the lowest that is asked for are left undefined.</summary>
    /// <param name="s">The real parts, and then the imaginary ones.</param>
    public void Solve(double k, double* s, int lowest, double* column) =>
        Simd.Run(new Solving(this, k, s, lowest, column));

    /// <summary>One cell's part of ∫ ρ (U² + V²) dz.</summary>
    public Complex Inertia(int cell, Response response)
    {
        (Complex low, Complex high, Complex v) = (response.U[cell], response.U[cell + 1], response.V[cell]);
        return mass[cell] * (5.0 / 12 * (low * low + high * high) + 1.0 / 6 * low * high + v * v);
    }

    /// <summary>
    /// Adds, to each lane's sums, the imaginary parts of ∫ ρ (U² + V²) dz and then of ∫ ρ c² div² dz over some cells.
    /// </summary>
    public void AddEnergies(double* column, int first, int end, double* sums) =>
        Simd.Run(new Summing(this, column, first, end, sums));

    /// <summary>
    /// Sylvester's law: negative pivots count the modes below s. Below f lie gravity and convective modes, one fewer
    /// than the cells.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private Vector<long> RidgesBelow(double k, Vector<double> s)
    {
        // A comparison gives −1 where it holds.
        Vector<long> count = new(1 - Centres.Length);
        Vector<double> pivot = default;
        for (int j = 0; j < Centres.Length; j++)
        {
            (double stiffness, double low, double high) = Springs(j, k);
            Vector<double> horizontal = new Vector<double>(speedSquared[j] * k * k) - s,
                compliance = Vector<double>.One / horizontal,
                own = new Vector<double>(stiffness) - 5.0 / 12 * s,
                across = mass[j] * (new Vector<double>(-stiffness) - 1.0 / 12 * s - low * high * compliance),
                upper = mass[j] * (own - high * high * compliance);
            pivot += mass[j] * (own - low * low * compliance);
            count -= Vector.LessThan(horizontal, Vector<double>.Zero);
            if (j > 0)
            {
                count -= Vector.LessThan(pivot, Vector<double>.Zero);
                upper -= across * across / pivot;
            }

            pivot = upper;
        }

        return count - Vector.LessThan(pivot, Vector<double>.Zero);
    }

    /// <summary>
    /// For each unit of a cell's mass: its stiffness in U, and what ties V to its lower and upper node.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private (double Stiffness, double Low, double High) Springs(int j, double k)
    {
        double pull = speedSquared[j] / thickness[j];
        return (pull / thickness[j], k * (-pull - gravity / 2), k * (pull - gravity / 2));
    }

    /// <summary>The solution at one frequency.</summary>
    public sealed class Response(WaveColumn column)
    {
        public Complex[] U { get; } = new Complex[column.Nodes.Length];

        public Complex[] V { get; } = new Complex[column.Centres.Length];

        public Complex[] Divergence { get; } = new Complex[column.Centres.Length];
    }

    /// <summary>
    /// Once V is eliminated, each cell has a 2 × 2 matrix in U. Masses of 5/12 and 1/12 cancel the leading error in a
    /// wave's speed.
    /// </summary>
    private readonly struct Solving(WaveColumn owner, double k, double* s, int lowest, double* column) : IVectorWork
    {
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int lane = 0; lane < Lanes; lane += T.Width)
            {
                Eliminate<T>(lane);
                Substitute<T>(lane);
            }
        }

        /// <summary>Going up, it leaves U[j] = load + link U[j + 1] in U and div, and 1 / (c² k² − s) in V.</summary>
        [MethodImpl(Simd.Hot)]
        private void Eliminate<T>(int lane)
            where T : unmanaged, ISimd<T>
        {
            T sRe = T.Load(s + lane),
                sIm = T.Load(s + Lanes + lane),
                one = T.Broadcast(1),
                twelfth = T.Broadcast(1.0 / 12);
            T ownRe = T.Broadcast(-5.0 / 12) * sRe,
                ownIm = T.Broadcast(-5.0 / 12) * sIm;
            T pivotRe = default,
                pivotIm = default,
                forceRe = default,
                forceIm = default;
            double* at = column + lane;
            for (int j = 0; j < owner.mass.Length; j++, at += Cell)
            {
                (double stiffness, double low, double high) = owner.Springs(j, k);
                T weight = T.Broadcast(owner.mass[j]),
                    stiff = T.Broadcast(stiffness),
                    gap = T.Broadcast(owner.speedSquared[j] * k * k) - sRe;
                T scale = one / T.MultiplyAdd(gap, gap, sIm * sIm),
                    vRe = gap * scale,
                    vIm = sIm * scale;
                T lower = T.Broadcast(low * low),
                    both = T.Broadcast(low * high),
                    upper = T.Broadcast(high * high);
                T tieRe = weight * T.MultiplyAdd(both, vRe, T.MultiplyAdd(twelfth, sRe, stiff)),
                    tieIm = weight * T.MultiplyAdd(both, vIm, twelfth * sIm);
                pivotRe += weight * T.MultiplySubtract(lower, vRe, stiff + ownRe);
                pivotIm += weight * T.MultiplySubtract(lower, vIm, ownIm);
                if (j == owner.Observed)
                {
                    forceRe = one;
                    forceIm = default;
                }

                scale = j == 0 ? default : one / T.MultiplyAdd(pivotRe, pivotRe, pivotIm * pivotIm);
                T loadRe = scale * T.MultiplyAdd(forceRe, pivotRe, forceIm * pivotIm),
                    loadIm = scale * T.MultiplySubtract(forceRe, pivotIm, forceIm * pivotRe);
                T linkRe = scale * T.MultiplyAdd(tieRe, pivotRe, tieIm * pivotIm),
                    linkIm = scale * T.MultiplySubtract(tieRe, pivotIm, tieIm * pivotRe);
                pivotRe = T.MultiplyAdd(
                    tieIm,
                    linkIm,
                    T.MultiplySubtract(tieRe, linkRe, weight * T.MultiplySubtract(upper, vRe, stiff + ownRe))
                );
                pivotIm = T.MultiplySubtract(
                    tieIm,
                    linkRe,
                    T.MultiplySubtract(tieRe, linkIm, weight * T.MultiplySubtract(upper, vIm, ownIm))
                );
                forceRe = T.MultiplySubtract(tieIm, loadIm, tieRe * loadRe);
                forceIm = T.MultiplyAdd(tieIm, loadRe, tieRe * loadIm);
                Put(loadRe, loadIm, at);
                Put(vRe, vIm, at + 2 * Lanes);
                Put(linkRe, linkIm, at + 4 * Lanes);
            }

            T last = one / T.MultiplyAdd(pivotRe, pivotRe, pivotIm * pivotIm);
            Put(last * (forceRe * pivotRe + forceIm * pivotIm), last * (forceIm * pivotRe - forceRe * pivotIm), at);
            Put<T>(default, default, at + 2 * Lanes);
            Put<T>(default, default, at + 4 * Lanes);
        }

        [MethodImpl(Simd.Hot)]
        private void Substitute<T>(int lane)
            where T : unmanaged, ISimd<T>
        {
            double* at = column + lane + owner.mass.Length * Cell;
            T aboveRe = T.Load(at),
                aboveIm = T.Load(at + Lanes),
                wavenumber = T.Broadcast(k),
                pull = T.Broadcast(k * owner.gravity / 2);
            for (int j = owner.mass.Length - 1; j >= lowest; j--)
            {
                at -= Cell;
                T linkRe = T.Load(at + 4 * Lanes),
                    linkIm = T.Load(at + 5 * Lanes),
                    vRe = T.Load(at + 2 * Lanes),
                    vIm = T.Load(at + 3 * Lanes);
                T uRe = T.MultiplySubtract(linkIm, aboveIm, T.MultiplyAdd(linkRe, aboveRe, T.Load(at)));
                T uIm = T.MultiplyAdd(linkIm, aboveRe, T.MultiplyAdd(linkRe, aboveIm, T.Load(at + Lanes)));
                T steep = T.Broadcast(1 / owner.thickness[j]),
                    stiff = T.Broadcast(k * owner.speedSquared[j]);
                T slopeRe = steep * (aboveRe - uRe),
                    slopeIm = steep * (aboveIm - uIm);
                T pushRe = T.MultiplySubtract(pull, aboveRe + uRe, stiff * slopeRe),
                    pushIm = T.MultiplySubtract(pull, aboveIm + uIm, stiff * slopeIm);
                T movedRe = T.MultiplySubtract(vIm, pushIm, vRe * pushRe),
                    movedIm = T.MultiplyAdd(vIm, pushRe, vRe * pushIm);
                Put(uRe, uIm, at);
                Put(movedRe, movedIm, at + 2 * Lanes);
                Put(
                    T.MultiplySubtract(wavenumber, movedRe, slopeRe),
                    T.MultiplySubtract(wavenumber, movedIm, slopeIm),
                    at + 4 * Lanes
                );
                aboveRe = uRe;
                aboveIm = uIm;
            }
        }

        [MethodImpl(Simd.Inline)]
        private static void Put<T>(T re, T im, double* at)
            where T : unmanaged, ISimd<T>
        {
            T.Store(re, at);
            T.Store(im, at + Lanes);
        }
    }

    private readonly struct Summing(WaveColumn owner, double* column, int first, int end, double* sums) : IVectorWork
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            for (int lane = 0; lane < Lanes; lane += T.Width)
            {
                T moving = T.Load(sums + lane),
                    squeezed = T.Load(sums + Lanes + lane);
                for (int j = first; j < end; j++)
                {
                    double* at = column + j * Cell + lane;
                    T lowRe = T.Load(at),
                        lowIm = T.Load(at + Lanes),
                        highRe = T.Load(at + Cell),
                        highIm = T.Load(at + Cell + Lanes);
                    T vertical =
                        T.Broadcast(5.0 / 12) * (lowRe * lowIm + highRe * highIm)
                        + T.Broadcast(1.0 / 12) * (lowRe * highIm + lowIm * highRe);
                    T.AddProduct(
                        ref moving,
                        T.Broadcast(2 * owner.mass[j]),
                        T.MultiplyAdd(T.Load(at + 2 * Lanes), T.Load(at + 3 * Lanes), vertical)
                    );
                    T.AddProduct(
                        ref squeezed,
                        T.Broadcast(2 * owner.mass[j] * owner.speedSquared[j]),
                        T.Load(at + 4 * Lanes) * T.Load(at + 5 * Lanes)
                    );
                }

                T.Store(moving, sums + lane);
                T.Store(squeezed, sums + Lanes + lane);
            }
        }
    }
}
