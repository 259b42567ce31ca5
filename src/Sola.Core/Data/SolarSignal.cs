namespace Sola.Data;

/// <summary>
/// How strong the Sun's own flows and changes of sound speed are, by wavenumber and depth. They have three independent
/// parts: a flow that diverges, one that swirls, and δc²/c². The covariance of each between two depths d and d′ is its
/// power at the wavenumber times exp(−(d + d′)/Decay − (d − d′)²/2 Coherence²).
/// </summary>
public sealed class SolarSignal : IEquatable<SolarSignal>
{
    internal const double TypicalSpeed = 200,
        TypicalSoundSpeed = 0.03,
        TypicalDecay = 8,
        TypicalCoherence = 2.5;

    /// <summary>What the modes in depth may leave out of any layer's variance.</summary>
    private const double ModeTolerance = 1e-6;

    private readonly double[] numbers;

    /// <param name="powers">
    /// At each of <see cref="Knots"/>. They are linear in the logarithm between those, level before the first, and fall
    /// as k⁻⁴ after the last.
    /// </param>
    internal SolarSignal(
        IReadOnlyList<SignalPowers> powers,
        double decay,
        double coherence,
        SignalAppraisal? appraisal = null
    )
    {
        (Powers, Decay, Coherence, Appraisal) = (powers, decay, coherence, appraisal);
        numbers = [decay, coherence, .. powers.SelectMany(at => (double[])[at.Diverging, at.Swirling, at.SoundSpeed])];
        Speed = Math.Sqrt(Variance(at => (at.Diverging + at.Swirling) / 2));
        SoundSpeed = Math.Sqrt(Variance(at => at.SoundSpeed));
    }

    /// <summary>The rms of vx at the top, in m/s, at wavenumbers up to 0.55 rad/Mm.</summary>
    public double Speed { get; }

    /// <summary>The rms of δc²/c² at the top.</summary>
    public double SoundSpeed { get; }

    /// <summary>The depth in Mm over which the rms falls by e.</summary>
    public double Decay { get; }

    /// <summary>The depth in Mm over which the pattern changes.</summary>
    public double Coherence { get; }

    /// <summary>One standard deviation. Like the other errors, it is null for what was not fitted.</summary>
    public double? SpeedError => Appraisal?.SpeedError;

    public double? SoundSpeedError => Appraisal?.SoundSpeedError;

    public double? DecayError => Appraisal?.DecayError;

    public double? CoherenceError => Appraisal?.CoherenceError;

    /// <summary>In a fit: the rms of the noise in the travel times, over that of the noise that was given.</summary>
    public double? NoiseRatio => Appraisal?.NoiseRatio;

    public IReadOnlyList<SignalRow> Spectrum =>
        new PrintableList<SignalRow>(
            Knots.Select((k, knot) => new SignalRow(k, Powers[knot], Appraisal?.Errors[knot], Appraisal?.Noise[knot]))
        );

    /// <summary>In rad/Mm. Files store the powers at these, so they never change.</summary>
    internal static IReadOnlyList<double> Knots { get; } = [0.03, 0.06, 0.1, 0.14, 0.18, 0.23, 0.3, 0.4, 0.55];

    /// <summary>How many <see cref="Numbers"/> there are.</summary>
    internal static int NumberCount => 2 + 3 * Knots.Count;

    internal IReadOnlyList<SignalPowers> Powers { get; }

    /// <summary>It changes no result, so it does not count toward equality.</summary>
    internal SignalAppraisal? Appraisal { get; }

    /// <summary>All that an inversion needs of it, for a result or a job to store.</summary>
    internal IReadOnlyList<double> Numbers => numbers;

    /// <summary>The quiet Sun, roughly: supergranules over a floor that both parts of the flow share.</summary>
    /// <param name="speed">The rms of vx at the top, in m/s.</param>
    /// <param name="soundSpeed">The rms of δc²/c² at the top.</param>
    /// <param name="decay">In Mm.</param>
    /// <param name="coherence">In Mm.</param>
    public static SolarSignal Typical(
        double speed = TypicalSpeed,
        double soundSpeed = TypicalSoundSpeed,
        double decay = TypicalDecay,
        double coherence = TypicalCoherence
    )
    {
        static SignalPowers Shape(double k)
        {
            double cells = Math.Exp(-0.5 * Math.Pow(Math.Log(k / 0.15) / 0.5, 2)),
                floor = 0.1 / (1 + Math.Pow(k / 0.2, 2));
            return new(cells + floor, 0.1 * cells + floor, Math.Pow(1 + Math.Pow(k / 0.1, 2), -2));
        }

        SolarSignal shape = new(
            [.. Knots.Select(Shape)],
            Checks.Positive(decay, "-Decay"),
            Checks.Positive(coherence, "-Coherence")
        );
        double flow = Math.Pow(Checks.Positive(speed, "-Speed") / shape.Speed, 2),
            sound = Math.Pow(Checks.Positive(soundSpeed, "-SoundSpeed") / shape.SoundSpeed, 2);
        return new(
            [
                .. shape.Powers.Select(at => new SignalPowers(
                    flow * at.Diverging,
                    flow * at.Swirling,
                    sound * at.SoundSpeed
                )),
            ],
            shape.Decay,
            shape.Coherence
        );
    }

    public bool Equals(SolarSignal? other) => other is not null && numbers.AsSpan().SequenceEqual(other.numbers);

    public override bool Equals(object? obj) => Equals(obj as SolarSignal);

    public override int GetHashCode() => HashCode.Combine(Speed, SoundSpeed, Decay, Coherence);

    public override string ToString() => InvariantText.Of($"{Speed:G3} m/s and {SoundSpeed:G2} in c2");

    /// <summary>The inverse of <see cref="Numbers"/>. Null for any others.</summary>
    internal static SolarSignal? FromNumbers(IReadOnlyList<double> numbers) =>
        numbers.Count == NumberCount && numbers.All(value => value > 0 && double.IsFinite(value))
            ? new(
                [.. numbers.Skip(2).Chunk(3).Select(at => new SignalPowers(at[0], at[1], at[2]))],
                numbers[0],
                numbers[1]
            )
            : null;

    /// <summary>[mode][layer]: shapes in depth whose outer products add up to the covariance between layers.</summary>
    internal static double[][] DepthModes(IReadOnlyList<double> heights, double decay, double coherence)
    {
        // A Cholesky factor that takes the least known layer next. A smooth signal needs few of its columns.
        double[] depths = [.. heights.Select(z => Math.Max(0, -z))],
            left = [.. depths.Select(_ => 1.0)];
        List<double[]> modes = [];
        for (double most = 1; most > ModeTolerance; most = left.Max())
        {
            int pivot = Array.IndexOf(left, most);
            var mode = new double[depths.Length];
            for (int z = 0; z < mode.Length; z++)
            {
                mode[z] = Math.Exp(-0.5 * Math.Pow((depths[z] - depths[pivot]) / coherence, 2));
                foreach (double[] earlier in modes)
                {
                    mode[z] -= earlier[z] * earlier[pivot];
                }

                mode[z] /= Math.Sqrt(most);
                left[z] -= mode[z] * mode[z];
            }

            modes.Add(mode);
        }

        return [.. modes.Select(mode => mode.Select((value, z) => value * Math.Exp(-depths[z] / decay)).ToArray())];
    }

    /// <summary>The weight of a knot in the logarithm of the power at a wavenumber.</summary>
    internal static double Share(int knot, double k) =>
        Math.Max(0, 1 - Math.Abs(Locate(k).Above - 1 + Locate(k).Share - knot));

    /// <param name="k">In rad/Mm.</param>
    internal SignalPowers At(double k)
    {
        (int above, double share) = Locate(k);
        (SignalPowers low, SignalPowers high) = (Powers[above - 1], Powers[above]);
        double tail = k > Knots[^1] ? Math.Pow(Knots[^1] / k, 4) : 1;
        double Between(double from, double to) => tail * from * Math.Pow(to / from, share);
        return new(
            Between(low.Diverging, high.Diverging),
            Between(low.Swirling, high.Swirling),
            Between(low.SoundSpeed, high.SoundSpeed)
        );
    }

    private static (int Above, double Share) Locate(double k)
    {
        int above = 1;
        while (above < Knots.Count - 1 && Knots[above] < k)
        {
            above++;
        }

        return (above, Math.Clamp((k - Knots[above - 1]) / (Knots[above] - Knots[above - 1]), 0, 1));
    }

    private double Variance(Func<SignalPowers, double> power)
    {
        const int Steps = 1100;
        double last = Knots[^1],
            sum = 0;
        for (int step = 0; step < Steps; step++)
        {
            double k = (step + 0.5) * last / Steps;
            sum += power(At(k)) * k * last / Steps;
        }

        return sum / (2 * Math.PI);
    }
}

/// <summary>
/// Spectral densities at the top, all above zero: a part's variance is ∫ P d²k / 4π², with k in rad/Mm. That of a flow
/// is of vx and vy together, in (m/s)² Mm².
/// </summary>
internal readonly record struct SignalPowers(double Diverging, double Swirling, double SoundSpeed)
{
    public double this[SignalPart part] =>
        part switch
        {
            SignalPart.Diverging => Diverging,
            SignalPart.Swirling => Swirling,
            _ => SoundSpeed,
        };
}

internal enum SignalPart
{
    Diverging,
    Swirling,
    SoundSpeed,
}
