namespace Sola.Inversion.Fourier;

/// <summary>A wave vector's problem restated as a plain <see cref="WaveSystem"/>.</summary>
internal interface IChangeOfVariables
{
    WaveSystem Free { get; }

    /// <summary>The whole system's fit, from that of <see cref="Free"/> with its weights.</summary>
    Fit Restore(Fit free);
}
