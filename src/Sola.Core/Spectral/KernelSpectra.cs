using Sola.Data;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>K̂ at a batch of wave vectors.</summary>
internal sealed unsafe class KernelSpectra(KernelSet kernels, int gridSize, int capacity)
    : PlaneSpectra(kernels.Values.Planes, kernels.Box, checked((int)kernels.Values.Planes.Count), gridSize, capacity)
{
    public static long BytesPerWaveVector(KernelSet kernels) =>
        sizeof(double) * SlotLength(kernels.Values.Planes.Count);

    /// <summary>A view of [measurement, (quantity, z)]. Its rows are not padded, so it is for reading only.</summary>
    public ComplexMatrix At(int slot) =>
        new(
            Real(slot),
            Imaginary(slot),
            kernels.PlanesPerMeasurement,
            kernels.Names.Count,
            kernels.PlanesPerMeasurement
        );

    /// <summary>Σ_r |K| for one measurement and (quantity, z), once any batch is filled.</summary>
    public double Magnitude(int measurement, int row) => Magnitudes[measurement * kernels.PlanesPerMeasurement + row];

    protected override SolaException NotFinite(int plane) => kernels.NotFinite(plane);
}
