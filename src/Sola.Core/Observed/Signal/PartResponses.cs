using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Forward;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Observed.Signal;

/// <summary>
/// The travel times that a unit of each part of the signal makes, in each layer and at each wave vector.
/// </summary>
internal sealed unsafe class PartResponses
{
    private readonly KernelSet kernels;
    private readonly int vx,
        vy,
        vz,
        c2;
    private readonly int[] upward;
    private readonly double[] density;

    public PartResponses(KernelSet kernels, SolarModel model)
    {
        int Place(string name) =>
            kernels.PhysicalQuantities.ToList().FindIndex(quantity => quantity.Is(name)) is int place
            && (place < 0 || (name == "c2" ? kernels.Units[place] is "" or "1" : kernels.Units[place] == "m/s"))
                ? place
                : throw SolaException.BadData(
                    "UnitMismatch",
                    $"{name} is in '{kernels.Units[place]}' in {kernels.Label}, and a signal has flows in m/s and c2 "
                        + $"as a fraction. Convert the kernels."
                );
        (this.kernels, vx, vy, vz, c2) = (kernels, Place("vx"), Place("vy"), Place("vz"), Place("c2"));
        Parts =
        [
            .. Enum.GetValues<SignalPart>().Where(part => (part == SignalPart.SoundSpeed ? c2 : Math.Max(vx, vy)) >= 0),
        ];
        if (Parts is [])
        {
            throw SolaException.Argument(
                "UnknownQuantity",
                $"A signal is of vx, vy and c2, but the quantities of {kernels.Label} are "
                    + $"{string.Join(", ", kernels.Quantities)}. Give kernels for flows or for c2."
            );
        }

        upward = [.. Enumerable.Range(0, kernels.Layers.Count).OrderBy(z => kernels.Heights[z])];
        density = vz < 0 ? [] : [.. kernels.Heights.Select(z => model.Density(Math.Clamp(z, model.Bottom, model.Top)))];
    }

    /// <summary>Those that the kernels feel.</summary>
    public SignalPart[] Parts { get; }

    /// <summary>For each wave vector and part, the conjugate of the response as [layer, measurement].</summary>
    /// <param name="home">Where the results live.</param>
    public ComplexMatrix[][] At(WaveVector[] waves, int grid, Arena home, RunContext context)
    {
        ComplexMatrix[][] responses =
        [
            .. waves.Select(_ => Array.ConvertAll(Parts, _ => home.Matrix(upward.Length, kernels.Names.Count))),
        ];
        int batch = (int)
            Math.Clamp(MemoryBudget.Batch / 4 / KernelSpectra.BytesPerWaveVector(kernels), 1, waves.Length);
        using KernelSpectra spectra = new(kernels, grid, batch);
        for (int first = 0; first < waves.Length; first += batch)
        {
            WaveVector[] some = waves[first..Math.Min(waves.Length, first + batch)];
            spectra.Fill(some, context, "Transforming the kernels");
            context.ForEach("", some.Length, i => Fill(spectra.At(i), some[i], grid, responses[first + i]));
        }

        return responses;
    }

    /// <summary>The flow that diverges is i k̂ and the one that swirls is i ẑ × k̂, times their amplitudes.</summary>
    [MethodImpl(Simd.Hot)]
    private void Fill(ComplexMatrix spectrum, WaveVector wave, int grid, ComplexMatrix[] responses)
    {
        (double sin, double cos) = Math.SinCos(Math.Atan2(wave.Y, wave.X));
        double k = Math.Tau * double.Hypot(wave.X, wave.Y) / (grid * kernels.PixelSize),
            area = kernels.PixelSize * kernels.PixelSize;
        double[] heights = [.. kernels.Heights],
            thickness = [.. kernels.Layers.Thickness];
        Array.ForEach(responses, Elementwise.Clear);
        for (int a = 0; a < spectrum.Rows; a++)
        {
            Complex Kernel(int quantity, int z) =>
                quantity < 0 ? 0 : area * thickness[z] * spectrum[a, quantity * upward.Length + z];

            // The mass that leaves a layer comes up through all those below, so their kernels for vz count toward it.
            Complex below = 0,
                lowerHalf = 0;
            for (int j = 0; j < upward.Length; j++)
            {
                int z = upward[j];
                Complex rise = 0;
                if (vz >= 0)
                {
                    below += Kernel(vz, z) / density[z];
                    Complex upperHalf = j + 1 < upward.Length ? below * (heights[upward[j + 1]] - heights[z]) / 2 : 0;
                    (rise, lowerHalf) = (-k * density[z] * (lowerHalf + upperHalf), upperHalf);
                }

                for (int part = 0; part < Parts.Length; part++)
                {
                    responses[part][z, a] = Parts[part] switch
                    {
                        SignalPart.Diverging => rise
                            - Complex.ImaginaryOne * (cos * Kernel(vx, z) + sin * Kernel(vy, z)),
                        SignalPart.Swirling => Complex.ImaginaryOne * (sin * Kernel(vx, z) - cos * Kernel(vy, z)),
                        _ => Kernel(c2, z),
                    };
                }
            }
        }
    }
}
