namespace Sola.Inversion.Fourier;

/// <summary>A wave vector's problem restated as a plain <see cref="BlockSystem"/>.</summary>
internal interface IChangeOfVariables
{
    BlockSystem Free { get; }

    /// <summary>The whole system's fit, from that of <see cref="Free"/> with its weights.</summary>
    Fit Restore(Fit free);
}
