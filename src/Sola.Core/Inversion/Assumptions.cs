using Sola.Data;
using Sola.Forward;

namespace Sola.Inversion;

/// <summary>What is assumed of the Sun where a request is silent: its signal, and mass conservation.</summary>
internal static class Assumptions
{
    /// <summary>Turns <see cref="TradeOff.Best"/> into μ = 1 under a signal, or else into the corner.</summary>
    public static (InversionSettings Settings, TradeOff TradeOff) Settle(
        InversionSettings? settings,
        TradeOff tradeOff,
        KernelSet kernels
    )
    {
        settings ??= new();
        if (tradeOff != TradeOff.Best)
        {
            return (settings, tradeOff);
        }

        bool typical =
            settings.PeriodicSize is null
            && kernels.Layers.Count > 1
            && SignalMetric.Describes(kernels)
            && !Methods.Of(settings.Method).MinimisesSpread;
        return (settings.Signal ?? (typical ? SolarSignal.Typical() : null)) is SolarSignal signal
            ? (settings with { Signal = signal }, TradeOff.FromMu(1))
            : (settings, TradeOff.Corner);
    }

    /// <summary>The settings with mass conservation decided, and with a density where it holds.</summary>
    /// <param name="model">Null keeps the settings' own density, or takes the built-in one.</param>
    public static InversionSettings WithContinuity(
        InversionSettings settings,
        KernelSet kernels,
        SolarModel? model = null
    )
    {
        if (!(settings.MassConserving ?? (IsUsual(settings, kernels) && Methods.Of(settings.Method).ConservesMass)))
        {
            return model is null
                ? settings with
                {
                    MassConserving = false,
                    Density = null,
                }
                : throw SolaException.Argument(
                    "ModelUnused",
                    $"-Model gives the density for mass conservation, which is off here. "
                        + $"Add -MassConserving, or leave -Model out."
                );
        }

        MassConservation.Check(kernels);
        if (model is not null && (kernels.Heights.Min() < model.Bottom || kernels.Heights.Max() > model.Top))
        {
            throw SolaException.Argument(
                "OutsideModel",
                $"Mass conservation needs the density at heights from {kernels.Heights.Min():G4} to "
                    + $"{kernels.Heights.Max():G4} Mm, but {model.Name} spans {model.Bottom:G4} to {model.Top:G4} Mm. "
                    + $"Give a -Model that spans {kernels.Label}."
            );
        }

        return settings with
        {
            MassConserving = true,
            Density = (model is null ? settings.Density : null) ?? Density(kernels, model),
        };
    }

    /// <summary>Without mass conservation vz may have the wrong sign, so it is never left out in silence.</summary>
    public static void CheckVerticalFlow(InversionSettings settings, KernelSet kernels, IEnumerable<Target> targets)
    {
        if (
            settings.MassConserving is null
            && IsUsual(settings, kernels)
            && !Methods.Of(settings.Method).ConservesMass
            && targets.Any(target => "vz".Equals(target.Quantity, StringComparison.OrdinalIgnoreCase))
        )
        {
            throw SolaException.Argument(
                "BadMethod",
                $"-Method {settings.Method} cannot conserve mass, and without that a map of vz may have the wrong "
                    + $"sign. Leave out -Method, or give -MassConserving:$false."
            );
        }
    }

    /// <summary>The cost of a misfit, before a method adapts it.</summary>
    /// <param name="settings">From <see cref="WithContinuity"/>.</param>
    public static Metric Metric(InversionSettings settings, KernelSet kernels)
    {
        MassConservation? continuity = MassConservation.For(kernels, settings);
        return settings.Signal is null ? continuity ?? new Metric(kernels)
            : SignalMetric.Describes(kernels)
                ? new SignalMetric(
                    kernels,
                    settings.Signal,
                    settings.Density ?? Density(kernels),
                    continuity is not null,
                    settings.CrossTalkWeight
                )
            : throw SolaException.Argument(
                "NoSignal",
                $"-Signal describes vx, vy and vz in m/s and c2, in a box wider than one pixel, but {kernels.Label} "
                    + $"have {string.Join(", ", kernels.Quantities)} in a box of {kernels.Box}. Leave it out."
            );
    }

    /// <summary>
    /// The Sun that a result's figures are for: the signal that it was given, or else the typical one, which conserves
    /// mass whatever the weights assume. Null for quantities of unknown size.
    /// </summary>
    public static SignalMetric? Sun(InversionSettings settings, KernelSet kernels) =>
        SignalMetric.Describes(kernels)
            ? new(
                kernels,
                settings.Signal ?? SolarSignal.Typical(),
                settings.Density ?? Density(kernels),
                settings.Signal is null || settings.MassConserving == true
            )
            : null;

    private static bool IsUsual(InversionSettings settings, KernelSet kernels) =>
        settings.PeriodicSize is null && kernels.Box.Area > 1 && MassConservation.Obstacle(kernels) is null;

    /// <summary>The built-in model ends in the thin atmosphere, above which the flow carries next to no mass.</summary>
    private static double[] Density(KernelSet kernels, SolarModel? model = null)
    {
        model ??= SolarModel.BuiltIn;
        return [.. kernels.Heights.Select(z => model.Density(Math.Clamp(z, model.Bottom, model.Top)))];
    }
}
