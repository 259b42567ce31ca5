using MathNet.Numerics.Interpolation;

namespace Sola.Forward;

/// <summary>
/// Sound speed and density against height, and the gravity at the surface: all that the wave equation needs.
/// </summary>
public sealed class SolarModel
{
    /// <summary>In Mm.</summary>
    internal const double ObservationHeight = 0.2;

    private const double ShallowestBottom = -20,
        SafeBottom = -100,
        LowestTop = 0.25;

    private readonly CubicSpline logSpeed,
        logDensity;

    /// <param name="name">What to call it.</param>
    /// <param name="heights">In Mm, strictly rising.</param>
    /// <param name="speeds">In km/s.</param>
    /// <param name="densities">In kg/m³.</param>
    /// <param name="gravity">In m/s².</param>
    /// <param name="source">The file that it was read from.</param>
    internal SolarModel(
        string name,
        double[] heights,
        double[] speeds,
        double[] densities,
        double gravity,
        string? source = null
    )
    {
        (Name, Source, Gravity, Bottom, Top) = (name, source, gravity, heights[0], heights[^1]);
        if (Bottom > ShallowestBottom || Top < LowestTop)
        {
            throw SolaException.BadData(
                "ModelTooThin",
                $"The model {source ?? name} spans heights from {Bottom:G4} to {Top:G4} Mm. "
                    + $"Waves are observed at {ObservationHeight} Mm, so give a model that spans at least "
                    + $"{ShallowestBottom} to {LowestTop} Mm, atmosphere included."
            );
        }

        double[] stretched = [.. heights.Select(Stretch)];
        logSpeed = CubicSpline.InterpolateNaturalSorted(stretched, [.. speeds.Select(value => Math.Log(value))]);
        logDensity = CubicSpline.InterpolateNaturalSorted(stretched, [.. densities.Select(value => Math.Log(value))]);
    }

    /// <summary>A smooth fit to the outer 200 Mm of Model S (Christensen-Dalsgaard et al. 1996).</summary>
    public static SolarModel BuiltIn { get; } = ModelS.Fit();

    public string Name { get; }

    /// <summary>The file that it was read from, if any.</summary>
    public string? Source { get; }

    /// <summary>At the surface, in m/s².</summary>
    public double Gravity { get; }

    /// <summary>The lowest height, in Mm.</summary>
    public double Bottom { get; }

    /// <summary>The greatest height, in Mm.</summary>
    public double Top { get; }

    /// <summary>In km/s, at a height in Mm (negative below the surface).</summary>
    public double SoundSpeed(double height) => Math.Exp(logSpeed.Interpolate(Stretch(Inside(height))));

    /// <summary>In kg/m³, at a height in Mm (negative below the surface).</summary>
    public double Density(double height) => Math.Exp(logDensity.Interpolate(Stretch(Inside(height))));

    public override string ToString() => Name;

    /// <summary>In Mm/s, the unit of the wave equation.</summary>
    internal double Speed(double height) => 1e-3 * SoundSpeed(height);

    internal void WarnIfShallow(RunContext context)
    {
        if (Bottom > SafeBottom)
        {
            context.Warn(
                $"The model {Source ?? Name} ends at a depth of {-Bottom:G3} Mm, which reflects waves with phase "
                    + $"speeds over {SoundSpeed(Bottom):F0} km/s. Kernels of such waves will be wrong; give a deeper "
                    + $"model for them."
            );
        }
    }

    // Below the surface both profiles are close to powers of the depth, so they are nearly straight in its logarithm.
    private static double Stretch(double height) =>
        height <= 0.5 ? -Math.Log(1 - height) : Math.Log(2) + 2 * (height - 0.5);

    private double Inside(double height) =>
        height >= Bottom && height <= Top
            ? height
            : throw SolaException.Argument(
                "OutsideModel",
                $"Height {height:G4} Mm is outside the model, which spans {Bottom:G4} to {Top:G4} Mm. "
                    + $"Heights are negative below the surface."
            );
}
