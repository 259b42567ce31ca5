using System.Numerics;
using System.Runtime.CompilerServices;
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

    private readonly (Ridge Ridge, double ModelOmega, double Visibility, WaveColumn.Response Shape)[] modes;

    public ShiftedModes(WaveColumn column, SpectrumSlice slice, double k)
    {
        double[] frequencies = column.RidgeFrequencies(k, slice.Ridges.Length);
        modes =
        [
            .. from ridge in slice.Ridges
            let omega = frequencies[ridge.Order]
            where omega < WaveSettings.Angular(HighestFrequency)
            let shape = column.Residue(k, omega)
            select (ridge, omega, shape.U[column.Observed].Real * slice.Transfer * slice.Transfer, shape),
        ];
    }

    /// <summary>Changes the model's response, which was solved with this s = ω² + iωγ.</summary>
    [MethodImpl(Simd.Hot)]
    public void Apply(double omega, Complex s, WaveColumn.Response response)
    {
        DropImaginary(response.U);
        DropImaginary(response.V);
        DropImaginary(response.Divergence);
        foreach ((Ridge ridge, double modelOmega, double visibility, WaveColumn.Response shape) in modes)
        {
            Complex damped = new(omega, ridge.Damping / 2),
                moved = 1 / (ridge.Omega * ridge.Omega - damped * damped) - 1 / (modelOmega * modelOmega - s);
            Complex factor = new(moved.Real, ridge.Power(omega) / visibility);
            Add(factor, shape.U, response.U);
            Add(factor, shape.V, response.V);
            Add(factor, shape.Divergence, response.Divergence);
        }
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
    private static void Add(Complex factor, Complex[] realShape, Complex[] sum)
    {
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] += factor * realShape[i].Real;
        }
    }
}
