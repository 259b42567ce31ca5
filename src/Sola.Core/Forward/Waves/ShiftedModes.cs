using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// Makes one wavenumber's Green's function follow a spectrum. Its real part keeps the model's shapes, with each pole
/// moved to the observed ridge. Its imaginary part becomes the ridges' covariance C between a height and the observed
/// one. A Born term is C Re G + Re G C, and so stays the imaginary part of a product of two.
/// </summary>
internal sealed class ShiftedModes
{
    /// <summary>In mHz. Higher modes have no power, and can have a node at the observed height.</summary>
    private const double HighestFrequency = 7;

    private readonly Mode[] modes;

    public ShiftedModes(WaveColumn column, SpectrumSlice slice, double k)
    {
        double[] frequencies = column.RidgeFrequencies(k, slice.Ridges.Length);
        modes =
        [
            .. from ridge in slice.Ridges
            let omega = frequencies[ridge.Order]
            where omega < WaveSettings.Angular(HighestFrequency)
            let shape = column.Residue(k, omega)
            select new Mode(
                ridge,
                omega,
                shape.U[column.Observed].Real * slice.Transfer * slice.Transfer,
                Twice(shape.U),
                Twice(shape.V),
                Twice(shape.Divergence)
            ),
        ];
    }

    /// <summary>Changes the model's response, which was solved with this s = ω² + iωγ.</summary>
    [MethodImpl(Simd.Hot)]
    public void Apply(double omega, Complex s, WaveColumn.Response response)
    {
        DropImaginary(response.U);
        DropImaginary(response.V);
        DropImaginary(response.Divergence);
        Span<Complex> factor = stackalloc Complex[Vector<double>.Count / 2];
        foreach (Mode mode in modes)
        {
            // The pole's smooth factor 1 / (ω₀ + ω) is undone in C, so that a flow's 2ω shifts the wings as the core.
            double sum = mode.Ridge.Omega + omega;
            Complex pole = 1 / (sum * new Complex(mode.Ridge.Omega - omega, -mode.Ridge.Damping / 2)),
                moved = pole - 1 / (mode.Omega * mode.Omega - s);
            factor.Fill(new(moved.Real, sum / (2 * omega) * mode.Ridge.Power(omega) / mode.Visibility));
            Vector<double> lanes = new(MemoryMarshal.Cast<Complex, double>(factor));
            Add(lanes, mode.U, response.U);
            Add(lanes, mode.V, response.V);
            Add(lanes, mode.Divergence, response.Divergence);
        }
    }

    /// <summary>Each real value twice, to multiply both parts of a complex factor.</summary>
    [MethodImpl(Simd.Hot)]
    private static double[] Twice(Complex[] values)
    {
        var pairs = new double[2 * values.Length];
        for (int i = 0; i < pairs.Length; i++)
        {
            pairs[i] = values[i / 2].Real;
        }

        return pairs;
    }

    [MethodImpl(Simd.Inline)]
    private static void DropImaginary(Complex[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = values[i].Real;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Add(Vector<double> factor, double[] shape, Complex[] values)
    {
        Span<double> sum = MemoryMarshal.Cast<Complex, double>(values.AsSpan());
        int i = 0;
        for (; i <= sum.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(sum[i..]) + factor * new Vector<double>(shape, i)).CopyTo(sum[i..]);
        }

        for (; i < sum.Length; i++)
        {
            sum[i] += factor[i % 2] * shape[i];
        }
    }

    /// <param name="Ridge">As observed.</param>
    /// <param name="Omega">The model's frequency.</param>
    /// <param name="Visibility">From the factor on the shapes to the observed power.</param>
    /// <param name="U">The residue's U, with each value twice.</param>
    /// <param name="V">Likewise.</param>
    /// <param name="Divergence">Likewise.</param>
    private sealed record Mode(
        Ridge Ridge,
        double Omega,
        double Visibility,
        double[] U,
        double[] V,
        double[] Divergence
    );
}
