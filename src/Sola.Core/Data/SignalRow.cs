namespace Sola.Data;

/// <summary>
/// A signal's powers at one wavenumber, at the top. A part's variance is ∫ P d²k / 4π². That of a flow is of vx and vy
/// together, in (m/s)² Mm², and that of δc²/c² is in Mm².
/// </summary>
/// <remarks>
/// An error is one standard deviation. A noise is the power at which one wave of that part is as strong as the noise of
/// one set of travel times. Both are null for a part that was not fitted.
/// </remarks>
public sealed class SignalRow
{
    private readonly SignalPowers powers;
    private readonly SignalPowers? errors,
        noise;

    internal SignalRow(double wavenumber, SignalPowers powers, SignalPowers? errors, SignalPowers? noise) =>
        (Wavenumber, this.powers, this.errors, this.noise) = (wavenumber, powers, errors, noise);

    /// <summary>In rad/Mm.</summary>
    public double Wavenumber { get; }

    public double Diverging => powers.Diverging;

    public double Swirling => powers.Swirling;

    public double SoundSpeed => powers.SoundSpeed;

    public double? DivergingError => Known(errors?.Diverging);

    public double? SwirlingError => Known(errors?.Swirling);

    public double? SoundSpeedError => Known(errors?.SoundSpeed);

    public double? DivergingNoise => Known(noise?.Diverging);

    public double? SwirlingNoise => Known(noise?.Swirling);

    public double? SoundSpeedNoise => Known(noise?.SoundSpeed);

    public override string ToString() => InvariantText.Of($"{Wavenumber} rad/Mm");

    private static double? Known(double? value) => value is double.NaN ? null : value;
}

/// <summary>What a fit knows beyond the signal itself. In the lists, NaN is unknown.</summary>
/// <param name="Errors">At each knot.</param>
/// <param name="Noise">At each knot.</param>
internal sealed record SignalAppraisal(
    IReadOnlyList<SignalPowers> Errors,
    IReadOnlyList<SignalPowers> Noise,
    double? SpeedError,
    double? SoundSpeedError,
    double? DecayError,
    double? CoherenceError,
    double? NoiseRatio
);
