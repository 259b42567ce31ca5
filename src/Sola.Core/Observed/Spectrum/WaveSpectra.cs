using Sola.Data;
using Sola.Observed.Spectrum;

namespace Sola.Forward;

/// <summary>Finds wave spectra in data.</summary>
public static class WaveSpectra
{
    /// <summary>Fits ridges, the instrument's transfer and a background to a cube's power.</summary>
    /// <param name="cube">Dopplergrams. Gaps, spikes and trends are dealt with.</param>
    /// <param name="periodic">True for a simulated cube that wraps around, whose edges need no taper.</param>
    /// <param name="context">Threads, progress, warnings and cancellation.</param>
    public static WaveSpectrum Measure(DopplerCube cube, bool periodic = false, RunContext? context = null) =>
        SpectrumFit.Of(cube, periodic, context ?? RunContext.Default);
}
