using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>Sets a target on the kernels' heights.</summary>
internal static class TargetSampling
{
    /// <summary>
    /// The target with its quantity, depth and profile set. One that was sampled on these heights keeps its profile.
    /// </summary>
    public static Target Sample(Target target, KernelSet kernels, RunContext context)
    {
        SoughtQuantity quantity = SoughtQuantity.Find(target.Quantity, kernels);
        return Sample(target, quantity.Name, kernels.Layers, kernels.Label, () =>
            quantity.Flow is null
                ? KernelProfile(kernels, quantity.Place, context)
                : throw SolaException.Argument(
                    "BadProfile",
                    $"-MatchKernel has no kernel of {quantity.Name} to match. "
                        + $"Give -Depth and -DepthFwhm, or -DepthProfile."
                )
        );
    }

    /// <summary>The same on bare heights, which give -MatchKernel nothing to match.</summary>
    public static Target Sample(Target target, Layers layers) =>
        Sample(target, target.Quantity, layers, "the heights", () =>
            throw SolaException.Argument(
                "MissingKernel",
                $"A -MatchKernel target takes its profile from kernels. Give -Kernel."
            )
        );

    private static Target Sample(
        Target target,
        string? quantity,
        Layers layers,
        string owner,
        Func<double[]> kernelProfile
    )
    {
        double top = 0 - layers.Heights.Max(),
            bottom = 0 - layers.Heights.Min(),
            slack = 1e-6 * Math.Max(Math.Abs(top), Math.Abs(bottom));
        bool sampled = target.Profile?.Layers.Heights.SequenceEqual(layers.Heights) == true;
        double? depth = sampled || target.Shape != TargetShape.MatchKernel ? target.Depth : null;
        if (!sampled && (depth < top - slack || depth > bottom + slack))
        {
            throw SolaException.Argument(
                "DepthOutsideBox",
                $"-Depth {depth:G6} Mm is outside {owner}, which reach from depth {top:G6} to {bottom:G6} Mm. "
                    + $"Choose a depth in that range; depth is positive downward."
            );
        }

        IReadOnlyList<double> profile = sampled
            ? target.Profile!.Values
            : Normalise(
                target,
                layers,
                target.Shape switch
                {
                    TargetShape.Gaussian =>
                    [
                        .. layers.Heights.Select(z => TargetPlanes.Gaussian(z + depth!.Value, target.DepthFwhm!.Value)),
                    ],
                    TargetShape.MatchKernel => kernelProfile(),
                    TargetShape.Point => NearestLayer(layers, depth!.Value),
                    _ => [.. layers.Heights.Select(z => (target.Function ?? throw OtherHeights(target, owner))(0 - z))],
                }
            );
        return new(
            target.Shape,
            quantity,
            depth ?? ResolutionMeter.MeanDepth(layers, profile),
            target.Fwhm,
            target.DepthFwhm
        )
        {
            Profile = new(layers, profile),
        };
    }

    private static double[] NearestLayer(Layers layers, double depth)
    {
        double nearest = layers.Heights.MinBy(z => Math.Abs(z + depth));
        return [.. layers.Heights.Select(z => z == nearest ? 1.0 : 0)];
    }

    private static double[] Normalise(Target target, Layers layers, double[] profile)
    {
        int bad = Array.FindIndex(profile, value => !double.IsFinite(value));
        if (bad >= 0)
        {
            throw SolaException.Argument(
                "BadProfile",
                $"-DepthProfile gives {profile[bad]} at depth {0 - layers.Heights[bad]:G6} Mm. "
                    + $"It must give a finite number at every depth of the kernels, negative ones too."
            );
        }

        double integral = profile.Zip(layers.Thickness, (f, dz) => f * dz).Sum(),
            magnitude = profile.Zip(layers.Thickness, (f, dz) => Math.Abs(f) * dz).Sum();
        if (target.Shape == TargetShape.Gaussian && profile.Max() < 1e-3)
        {
            throw SolaException.Argument(
                "BadProfile",
                $"-DepthFwhm {target.DepthFwhm:G6} Mm is so thin that {target} falls between the kernels' layers. "
                    + $"Widen it, or put the target on a layer."
            );
        }

        return Math.Abs(integral) > 1e-9 * magnitude
            ? Array.ConvertAll(profile, value => value / integral)
            : throw SolaException.Argument(
                "BadProfile",
                $"The depth profile of {target} has no integral over the kernels' depths, so it cannot be normalised. "
                    + $"Give -DepthProfile one that has; its argument is depth in Mm, positive downward."
            );
    }

    private static double[] KernelProfile(KernelSet kernels, int quantity, RunContext context)
    {
        int count = kernels.Layers.Count;
        double[] profile = new double[count],
            magnitudes = new double[count];
        context.ForEach(
            "Integrating the kernels",
            count,
            () => (new double[kernels.Box.Area], new double[kernels.Box.Area]),
            (z, scratch) =>
            {
                using PlaneReader reader = kernels.Values.Planes.Open();
                (double[] plane, double[] sizes) = scratch;
                Array.Clear(sizes);
                for (long a = 0; a < kernels.Names.Count; a++)
                {
                    long index = a * kernels.PlanesPerMeasurement + quantity * count + z;
                    reader.Read(index, plane);
                    profile[z] += Vectors.Total(plane);
                    Vectors.AddMagnitudes(sizes, plane);
                    magnitudes[z] = Vectors.Total(sizes);
                    if (!double.IsFinite(magnitudes[z]))
                    {
                        throw kernels.NotFinite(index);
                    }
                }
            }
        );
        double Integral(double[] values) => Math.Abs(values.Zip(kernels.Layers.Thickness, (f, dz) => f * dz).Sum());
        return Integral(profile) > Constraints.EmptyShare * Integral(magnitudes)
            ? profile
            : throw SolaException.Argument(
                "BadProfile",
                $"-MatchKernel has nothing to match: the integral of {kernels.Label} for "
                    + $"{kernels.Quantities[quantity]} is zero. Give -Depth and -DepthFwhm, or -DepthProfile."
            );
    }

    private static SolaException OtherHeights(Target target, string owner) =>
        SolaException.Argument(
            "BadProfile",
            $"The profile of {target} was sampled on other heights than those of {owner}. "
                + $"Make the target again with New-SolaTarget -DepthProfile."
        );
}
