namespace Sola.Forward;

/// <summary>One annulus of HMI's time-distance pipeline, in the units of its files' cards.</summary>
/// <param name="Number">From 1.</param>
/// <param name="Inner">AnnMin, in degrees.</param>
/// <param name="Outer">AnnMax, in degrees.</param>
/// <param name="Speed">PhsVel: ν / ℓ, in µHz.</param>
/// <param name="Width">FltWid: 2.35482 times the variance of the filter's Gaussian.</param>
internal sealed record HmiAnnulus(int Number, double Inner, double Outer, double Speed, double Width)
{
    public const int Count = 11;

    /// <summary>The pipeline takes ℓ to be this many Mm times k.</summary>
    public const double SolarRadius = 697;

    public const double MegametresPerDegree = 12.15;

    private const double FwhmPerSigma = 2.35482,
        KilometresPerSecond = Math.Tau * SolarRadius / 1000;

    private static readonly (double Inner, double Outer, double Speed, double Width, double Arrival)[] Table =
    [
        (0.54, 0.78, 3.40, 1.0, 810),
        (0.78, 1.02, 4.00, 1.0, 1130),
        (1.08, 1.32, 4.90, 1.25, 1480),
        (1.44, 1.80, 6.592, 2.149, 1750),
        (1.92, 2.40, 8.342, 1.351, 1900),
        (2.40, 2.88, 9.288, 1.183, 2050),
        (3.12, 3.84, 10.822, 1.895, 2300),
        (4.08, 4.80, 12.792, 2.046, 2520),
        (5.04, 6.00, 14.852, 2.075, 2740),
        (6.24, 7.68, 17.002, 2.223, 2990),
        (7.68, 9.12, 19.133, 2.039, 3200),
    ];

    /// <summary>In the order of the pipeline's files.</summary>
    public static IReadOnlyList<string> Geometries { get; } = ["mn", "oi", "ew", "ns"];

    public string Name => InvariantText.Of($"hmi{Number:D2}");

    /// <summary>In km/s.</summary>
    public double PhaseSpeed => KilometresPerSecond * Speed;

    /// <summary>In km/s.</summary>
    public double Fwhm => KilometresPerSecond * Math.Sqrt(FwhmPerSigma * Width);

    /// <summary>
    /// The pipeline's boxcar. Its centre is fixed, since several filters ring more strongly than the wave arrives.
    /// </summary>
    public TimeWindow Window => new(Flat: 700, End: 700, Table[Number - 1].Arrival);

    /// <summary>Solar rays tie speed to distance. Outside this range the numbers are in other units.</summary>
    public bool IsPlausible =>
        Speed / ((Inner + Outer) / 2) is > 2 and < 8 && Speed is > 1 and < 200 && Width is > 0.01 and < 100;

    public static HmiAnnulus Standard(int number)
    {
        if (number is < 1 or > Count)
        {
            throw SolaException.Argument("OutOfRange", $"-HmiAnnulus is {number}. Give a number from 1 to {Count}.");
        }

        (double inner, double outer, double speed, double width, _) = Table[number - 1];
        return new(number, inner, outer, speed, width);
    }
}
