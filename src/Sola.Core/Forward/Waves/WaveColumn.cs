using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// The wave operator of one horizontal wavenumber: the stationary form of ∫ ρ [c² div² + 2 g k U V − s (U² + V²)] dz,
/// with div = U′ − kV. U lives on nodes even in sound travel time and V on the cells between them. Node 0, at the
/// bottom, is held still and the top is free. Lengths are in Mm and times in s.
/// </summary>
internal sealed class WaveColumn
{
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

    /// <summary>Those of the first ridges, by a bisection in each lane of a vector.</summary>
    public double[] RidgeFrequencies(double k, int count)
    {
        int lanes = Vector<double>.Count;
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
        double loss = omega * WaveSettings.Angular(5e-4);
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
    [MethodImpl(Simd.Hot)]
    public void Solve(double k, Complex s, Response response)
    {
        Complex[] u = response.U,
            v = response.V,
            load = response.Load,
            link = response.Link;
        int cells = Centres.Length;

        // Upward elimination leaves u[j] = load[j] + link[j] u[j + 1]. v holds 1 / (c² k² − s) meanwhile.
        Complex pivot = 0,
            force = 0;
        for (int j = 0; j < cells; j++)
        {
            v[j] = Reciprocal(speedSquared[j] * k * k - s);
            (Complex lower, Complex across, Complex upper) = Cell(j, k, s, v[j]);
            Complex inverse = j == 0 ? 0 : Reciprocal(pivot + lower);
            load[j] = (j == Observed ? 1 : force) * inverse;
            link[j] = -across * inverse;
            pivot = upper + across * link[j];
            force = -across * load[j];
        }

        u[cells] = force * Reciprocal(pivot);
        for (int j = cells - 1; j >= 0; j--)
        {
            u[j] = load[j] + link[j] * u[j + 1];
            Complex slope = (u[j + 1] - u[j]) / thickness[j],
                mean = 0.5 * (u[j + 1] + u[j]);
            v[j] *= k * (speedSquared[j] * slope - gravity * mean);
            response.Divergence[j] = slope - k * v[j];
        }
    }

    /// <summary>One cell's part of ∫ ρ (U² + V²) dz and of ∫ ρ c² div² dz.</summary>
    [MethodImpl(Simd.Inline)]
    public (Complex Inertia, Complex Compression) Energies(int cell, Response response)
    {
        Complex low = response.U[cell],
            high = response.U[cell + 1],
            v = response.V[cell],
            div = response.Divergence[cell];
        return (
            mass[cell] * (5.0 / 12 * (low * low + high * high) + 1.0 / 6 * low * high + v * v),
            mass[cell] * speedSquared[cell] * div * div
        );
    }

    [MethodImpl(Simd.Inline)]
    private static Complex Reciprocal(Complex z) =>
        Complex.Conjugate(z) * (1 / (z.Real * z.Real + z.Imaginary * z.Imaginary));

    /// <summary>
    /// A cell's 2 × 2 matrix in U once V is eliminated. Masses of 5/12 and 1/12 cancel the leading error in a wave's
    /// speed.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private (Complex Lower, Complex Across, Complex Upper) Cell(int j, double k, Complex s, Complex compliance)
    {
        (double stiffness, double low, double high) = Springs(j, k);
        Complex own = stiffness - 5.0 / 12 * s;
        return (
            mass[j] * (own - low * low * compliance),
            mass[j] * (-stiffness - 1.0 / 12 * s - low * high * compliance),
            mass[j] * (own - high * high * compliance)
        );
    }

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

    /// <summary>A solution and its scratch: one for each thread.</summary>
    public sealed class Response(WaveColumn column)
    {
        public Complex[] U { get; } = new Complex[column.Nodes.Length];

        public Complex[] V { get; } = new Complex[column.Centres.Length];

        public Complex[] Divergence { get; } = new Complex[column.Centres.Length];

        public Complex[] Load { get; } = new Complex[column.Centres.Length];

        public Complex[] Link { get; } = new Complex[column.Centres.Length];
    }
}
