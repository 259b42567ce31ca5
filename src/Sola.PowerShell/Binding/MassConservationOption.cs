using Sola.Data;
using Sola.Forward;
using Sola.Inversion;

namespace Sola.PowerShell.Binding;

/// <summary>Turns -MassConserving and -Model into settings.</summary>
internal static class MassConservationOption
{
    /// <param name="model">
    /// Null keeps a density that the settings already have for these heights, or takes the built-in one.
    /// </param>
    public static InversionSettings WithDensity(this InversionSettings settings, KernelSet kernels, SolarModel? model)
    {
        if (!settings.MassConserving)
        {
            return model is null
                ? settings with
                {
                    Density = null,
                }
                : throw SolaException.Argument(
                    "ModelUnused",
                    $"-Model gives the density for -MassConserving, and nothing else here. "
                        + $"Add that, or leave -Model out."
                );
        }

        MassConservation.Check(kernels);
        if (model is null && settings.Density?.Count == kernels.Heights.Count)
        {
            return settings;
        }

        model ??= SolarModel.BuiltIn;
        return kernels.Heights.Min() >= model.Bottom && kernels.Heights.Max() <= model.Top
            ? settings with
            {
                Density = [.. kernels.Heights.Select(model.Density)],
            }
            : throw SolaException.Argument(
                "OutsideModel",
                $"-MassConserving needs the density at heights from {kernels.Heights.Min():G4} to "
                    + $"{kernels.Heights.Max():G4} Mm, but {model.Name} spans {model.Bottom:G4} to {model.Top:G4} Mm. "
                    + $"Give a -Model that spans {kernels.Label}."
            );
    }
}
