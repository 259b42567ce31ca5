using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// Makes one wavenumber's Green's function follow a spectrum. Its real part keeps the model's shapes, with each pole
/// moved to the observed ridge. Its imaginary part becomes the ridges' covariance C between a height and the observed
/// one. A Born term is C Re G + Re G C, and so stays the imaginary part of a product of two.
/// </summary>
internal sealed unsafe class ShiftedModes
{
    private const int Lanes = WaveColumn.Lanes;

    /// <summary>In mHz. Higher modes have no power, and can have a node at the observed height.</summary>
    private const double HighestFrequency = 7;

    private readonly SpectrumSlice slice;
    private readonly int cells,
        observed;

    // The model's frequencies, and its residues as [cell, mode, (U, V, div)].
    private readonly double[] frequencies,
        shapes;

    /// <param name="scratch">For a solved column.</param>
    [MethodImpl(Simd.Hot)]
    public ShiftedModes(WaveColumn column, SpectrumSlice slice, double k, double* scratch)
    {
        (this.slice, cells, observed) = (slice, column.Nodes.Length, column.Observed);
        frequencies = column.RidgeFrequencies(k, slice.Ridges.Length, WaveSettings.Angular(HighestFrequency));
        int count = frequencies.Length;
        shapes = GC.AllocateUninitializedArray<double>(3 * cells * count);
        double* s = stackalloc double[2 * Lanes];
        for (int first = 0; first < count; first += Lanes)
        {
            for (int lane = 0; lane < Lanes; lane++)
            {
                double omega = frequencies[Math.Min(first + lane, count - 1)];
                (s[lane], s[Lanes + lane]) = (omega * omega, WaveColumn.LeastLoss(omega));
            }

            column.Solve(k, s, 0, scratch);
            for (int row = 0; row < 3 * cells; row++)
            {
                for (int lane = 0; lane < Math.Min(Lanes, count - first); lane++)
                {
                    shapes[3 * (row / 3 * count + first + lane) + row % 3] =
                        s[Lanes + lane] * scratch[(2 * row + 1) * Lanes + lane];
                }
            }
        }
    }

    /// <summary>Changes the model's response at a block of frequencies, from a cell up.</summary>
    /// <param name="s">What it was solved with.</param>
    [MethodImpl(Simd.Hot)]
    public void Apply(double* omega, double* s, int lowest, double* column)
    {
        double* factors = stackalloc double[2 * Lanes * frequencies.Length];
        for (int mode = 0; mode < frequencies.Length; mode++)
        {
            Ridge ridge = slice.Ridges[mode];
            double visibility = shapes[3 * (observed * frequencies.Length + mode)] * slice.Transfer * slice.Transfer,
                centre = ridge.Omega,
                half = ridge.Damping / 2;
            for (int lane = 0; lane < Lanes; lane++)
            {
                // C undoes the pole's factor 1 / (ω₀ + ω), so that a flow's 2ω shifts the wings as the core.
                double sum = centre + omega[lane],
                    offset = centre - omega[lane],
                    line = 1 / (offset * offset + half * half),
                    own = frequencies[mode] * frequencies[mode] - s[lane];
                factors[2 * Lanes * mode + lane] =
                    offset * line / sum - own / (own * own + s[Lanes + lane] * s[Lanes + lane]);
                factors[2 * Lanes * mode + Lanes + lane] =
                    sum * ridge.Height * half * half * line / (2 * omega[lane] * visibility);
            }
        }

        fixed (double* all = shapes)
        {
            Simd.Run(new Adding(factors, all, frequencies.Length, lowest, cells, column));
        }
    }

    private readonly struct Adding(double* factors, double* shapes, int modes, int lowest, int cells, double* column)
        : IVectorWork
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ISimd<T>
        {
            const int Next = Lanes;
            for (int cell = lowest; cell < cells; cell++)
            {
                for (int lane = 0; lane < Lanes; lane += T.Width)
                {
                    double* at = column + cell * WaveColumn.Cell + lane,
                        shape = shapes + 3 * cell * modes,
                        factor = factors + lane;
                    T uRe = T.Load(at),
                        vRe = T.Load(at + 2 * Next),
                        divRe = T.Load(at + 4 * Next),
                        uIm = default,
                        vIm = default,
                        divIm = default;
                    for (int left = modes; left > 0; left--, shape += 3, factor += 2 * Next)
                    {
                        T re = T.Load(factor),
                            im = T.Load(factor + Next),
                            u = T.Repeat(shape),
                            v = T.Repeat(shape + 1),
                            div = T.Repeat(shape + 2);
                        T.AddProduct(ref uRe, re, u);
                        T.AddProduct(ref uIm, im, u);
                        T.AddProduct(ref vRe, re, v);
                        T.AddProduct(ref vIm, im, v);
                        T.AddProduct(ref divRe, re, div);
                        T.AddProduct(ref divIm, im, div);
                    }

                    T.Store(uRe, at);
                    T.Store(uIm, at + Next);
                    T.Store(vRe, at + 2 * Next);
                    T.Store(vIm, at + 3 * Next);
                    T.Store(divRe, at + 4 * Next);
                    T.Store(divIm, at + 5 * Next);
                }
            }
        }
    }
}
