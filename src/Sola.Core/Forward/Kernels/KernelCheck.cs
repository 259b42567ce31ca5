using Sola.Data;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// Holds the sum of each kernel against the response to a uniform Sun, which is known exactly. It warns of a box that
/// cuts a kernel off, and of a kernel that would miss a change of tracking rate.
/// </summary>
internal sealed class KernelCheck
{
    private const double CutOff = 0.05,
        Missed = 0.1,
        LeftBelowByDefault = 0.015;

    /// <summary>
    /// Over a shorter path the response is a small remainder of large terms, and so differs from one cube to the next.
    /// </summary>
    private const double FewestWavelengths = 0.6;

    private const int MostListed = 20;

    private readonly ForwardSetup setup;
    private readonly UniformResponse[] responses;

    public KernelCheck(ForwardSetup setup, RunContext context)
    {
        this.setup = setup;
        responses = new UniformResponse[setup.Families.Length];

        // The waves' energies are solved for on first use, and that has threads of its own.
        _ = setup.Spectrum.Inertia;
        context.ForEach("Summing the waves' energies", responses.Length, index =>
            responses[index] = new(setup.Spectrum, setup.Families[index])
        );
    }

    /// <summary>The depth below which no kernel has a share that matters.</summary>
    public double DefaultDepth =>
        Math.Min(
            responses.Max(response => response.DepthNeeded(LeftBelowByDefault)),
            Math.Min(ModelSpectrum.ProbeDepths[^2], -WaveColumn.Bottom(setup.Spectrum.Model))
        );

    /// <param name="sums">[measurement, layer], of the c2 kernel of a mean or the dipole's of a difference.</param>
    /// <param name="layers">The layers.</param>
    /// <param name="context">Gets the warnings.</param>
    public void Report(PlaneSum[,] sums, Layers layers, RunContext context)
    {
        List<(string Name, double Held, double Error, double Depth)> cut = [];
        List<(string Name, double Held)> missing = [];
        foreach ((Family family, UniformResponse response) in setup.Families.Zip(responses))
        {
            foreach (int index in family.Members)
            {
                double Integral(Func<PlaneSum, double> part) =>
                    layers.Thickness.Select((dz, z) => dz * part(sums[index, z])).Sum() * Math.Pow(setup.PixelSize, 2);
                (double sum, double magnitude) = (Integral(plane => plane.Sum), Integral(plane => plane.Magnitude));
                string name = setup.Measurements[index].Name;

                // A kernel that nearly cancels, as the f mode's does for sound speed, is judged by its size instead.
                double error = Math.Abs(sum - response.Total) / Math.Max(Math.Abs(response.Total), 0.05 * magnitude);
                bool isCut = magnitude > 0 && error > CutOff;
                if (isCut)
                {
                    cut.Add((name, sum / response.Total, error, response.DepthNeeded(CutOff / 2)));
                }

                double whole = isCut ? response.Total : sum;
                if (magnitude > 0 && whole / response.Tracked is double held && Math.Abs(held - 1) > Missed)
                {
                    missing.Add((name, held));
                }
            }
        }

        if (cut.Count > 0)
        {
            (string name, double held, _, _) = cut.MaxBy(kernel => kernel.Error);
            context.Warn(
                $"The box cuts off over {100 * CutOff:F0} % of {cut.Count} of the {setup.Measurements.Count} kernels. "
                    + $"The worst, {name}, gives {100 * held:F0} % of the true response to a uniform perturbation. "
                    + $"{Remedy(cut.Max(kernel => kernel.Depth), layers)}"
            );
        }

        if (missing.Count > 0)
        {
            WarnOfTracking(missing, context);
        }

        if (setup.Spectrum.Settings.Spectrum is not null)
        {
            WarnOfShortPaths(context);
        }
    }

    private static string Listed(IEnumerable<string> names) =>
        string.Join(", ", names.Take(MostListed)) + (names.Count() > MostListed ? ", ..." : "");

    private void WarnOfShortPaths(RunContext context)
    {
        string[] names =
        [
            .. setup
                .Families.Where((family, i) => !family.IsMean && responses[i].Wavelengths < FewestWavelengths)
                .SelectMany(family => family.Members, (_, index) => setup.Measurements[index].Name),
        ];
        if (names.Length > 0)
        {
            context.Warn(
                $"{names.Length} of the {setup.Measurements.Count} measurements span under {FewestWavelengths} of a "
                    + $"wavelength: {Listed(names)}. On any one cube their kernels can miss the response to a wrong "
                    + $"tracking rate, or to a broad flow, by over {100 * Missed:F0} %. Use longer distances."
            );
        }
    }

    private void WarnOfTracking(List<(string Name, double Held)> missing, RunContext context)
    {
        IEnumerable<string> worst = missing
            .OrderByDescending(kernel => Math.Abs(kernel.Held - 1))
            .Select(kernel => InvariantText.Of($"{kernel.Name} ({100 * kernel.Held:F0} %)"));
        context.Warn(
            $"{missing.Count} of the {setup.Measurements.Count} kernels miss the response to a wrong tracking rate by "
                + $"over {100 * Missed:F0} %, and would mismeasure broad flows. They give this share of it: "
                + $"{Listed(worst)}. Use longer distances"
                + $"{(setup.Spectrum.Settings.Spectrum is null ? ", or give -Spectrum or -TravelTime" : "")}."
        );
    }

    private string Remedy(double depth, Layers layers)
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

/// <summary>The sum of a plane's values, and of their sizes.</summary>
internal readonly record struct PlaneSum(double Sum, double Magnitude)
{
    /// <summary>For a plane with no wave cos 4nφ, which the square box would not cancel.</summary>
    public static PlaneSum Of(PolarPlane plane) => new(Vectors.Dot(plane.Round, plane.Canvas.Areas), plane.Size());

    public static PlaneSum Of(double[] plane) => new(Vectors.Total(plane), plane.Sum(Math.Abs));
}
