using System.Buffers;
using Sola.Data;

namespace Sola.Forward;

/// <summary>
/// Finds what the box leaves out of each kernel. Its sum should be the response to a uniform flow or change of sound
/// speed, which is known exactly from the waves' energies.
/// </summary>
internal sealed class BoxCheck(ForwardSetup setup, Layers layers)
{
    private const double WarnAt = 0.05,
        LeftBelowByDefault = 0.015;

    private readonly (double Sum, double Magnitude)[,] sums = new (double, double)[
        setup.Measurements.Count,
        layers.Count
    ];

    /// <summary>The depth below which none of a setup's kernels has a share that matters.</summary>
    public static double DefaultDepth(ForwardSetup setup) =>
        Math.Min(
            setup.Families.Max(family => DepthNeeded(family.Packet.UniformResponse(family.IsMean), LeftBelowByDefault)),
            Math.Min(ModelSpectrum.ProbeDepths[^2], -WaveColumn.Bottom(setup.Spectrum.Model))
        );

    public void Add(int measurement, int z, Painter? painter)
    {
        double[] rented = ArrayPool<double>.Shared.Rent(setup.Box.Area);
        Span<double> plane = rented.AsSpan(0, setup.Box.Area);
        plane.Clear();
        painter?.Invoke(plane);
        double sum = 0,
            magnitude = 0,
            volume = setup.PixelSize * setup.PixelSize * layers.Thickness[z];
        foreach (double value in plane)
        {
            sum += value;
            magnitude += Math.Abs(value);
        }

        sums[measurement, z] = (sum * volume, magnitude * volume);
        ArrayPool<double>.Shared.Return(rented);
    }

    public void Report(RunContext context)
    {
        List<(string Name, double Held, double Error, double Depth)> cut = [];
        foreach (Family family in setup.Families)
        {
            double[] response = family.Packet.UniformResponse(family.IsMean);
            foreach (int index in family.Members)
            {
                double sum = Enumerable.Range(0, layers.Count).Sum(z => sums[index, z].Sum);
                double magnitude = Enumerable.Range(0, layers.Count).Sum(z => sums[index, z].Magnitude);

                // A kernel that nearly cancels, as the f mode's does for sound speed, is judged by its size instead.
                double error = Math.Abs(sum - response[^1]) / Math.Max(Math.Abs(response[^1]), 0.05 * magnitude);
                if (magnitude > 0 && error > WarnAt)
                {
                    cut.Add(
                        (setup.Measurements[index].Name, sum / response[^1], error, DepthNeeded(response, WarnAt / 2))
                    );
                }
            }
        }

        if (cut.Count > 0)
        {
            (string name, double held, _, _) = cut.MaxBy(kernel => kernel.Error);
            context.Warn(
                $"The box cuts off over {100 * WarnAt:F0} % of {cut.Count} of the {setup.Measurements.Count} kernels. "
                    + $"The worst, {name}, gives {100 * held:F0} % of the true response to a uniform perturbation. "
                    + $"{Remedy(cut.Max(kernel => kernel.Depth))}"
            );
        }
    }

    private static double DepthNeeded(double[] response, double share) =>
        ModelSpectrum.ProbeDepths[
            1 + Array.FindLastIndex(response, part => Math.Abs(part - response[^1]) > share * Math.Abs(response[^1]))
        ];

    private string Remedy(double depth)
    {
        List<FormattableString> remedies = [];
        if (-layers.Heights.Min() < depth)
        {
            remedies.Add(
                $"go down to {Math.Min(depth, -WaveColumn.Bottom(setup.Spectrum.Model))} Mm (-MaximumDepth or -Height)"
            );
        }

        if (setup.Size < setup.DefaultSize)
        {
            remedies.Add($"raise -Size to {setup.DefaultSize}");
        }

        return remedies.Count > 0
            ? $"To mend it, {string.Join(" and ", remedies.Select(FormattableString.Invariant))}."
            : "To mend it, raise -Size, or give more layers, up to the surface.";
    }
}
