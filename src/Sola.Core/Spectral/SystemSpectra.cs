using Sola.Data;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>K̂ and Λ̂ at a batch of wave vectors.</summary>
internal interface ISystemSpectra : IDisposable
{
    /// <summary>Slot i is then the i-th of <paramref name="waves"/>.</summary>
    /// <param name="part">Follows the name of each step.</param>
    void Fill(WaveVector[] waves, RunContext context, string part);

    /// <inheritdoc cref="KernelSpectra.At"/>
    ComplexMatrix Kernels(int slot);

    /// <inheritdoc cref="NoiseSpectra.At"/>
    ComplexMatrix Noise(int slot, Arena arena);

    /// <inheritdoc cref="KernelSpectra.Magnitude"/>
    double Magnitude(int measurement, int row);
}

/// <summary>Of any kernels and noise.</summary>
internal sealed class SystemSpectra : ISystemSpectra
{
    private readonly KernelSpectra kernels;
    private readonly NoiseSpectra noise;
    private readonly Owner owned;

    public SystemSpectra(KernelSet kernels, NoiseCovariance noise, int gridSize, int capacity)
    {
        using Owner owner = new();
        this.kernels = owner.Add(new KernelSpectra(kernels, gridSize, capacity));
        this.noise = owner.Add(new NoiseSpectra(noise, gridSize, capacity));
        owned = owner.Keep();
    }

    public void Fill(WaveVector[] waves, RunContext context, string part)
    {
        kernels.Fill(waves, context, "Transforming the kernels" + part);
        noise.Fill(waves, context, "Transforming the noise" + part);
    }

    public ComplexMatrix Kernels(int slot) => kernels.At(slot);

    public ComplexMatrix Noise(int slot, Arena arena) => noise.At(slot, arena);

    public double Magnitude(int measurement, int row) => kernels.Magnitude(measurement, row);

    public void Dispose() => owned.Dispose();
}
