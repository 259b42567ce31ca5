namespace Sola.Forward;

/// <summary>One ridge of the spectrum: 0 is f, and n is pn.</summary>
internal sealed record RidgeFilter(int Ridge) : WaveFilter(Names[Ridge + 1])
{
    /// <summary>The filter is flat for this share of the way to the next ridge, and ends half way there.</summary>
    private const double FlatShare = 0.35;

    public override int? Order => Ridge;

    public override double Gain(double k, double omega, double[] ridges)
    {
        double offset = omega - ridges[Ridge];
        double gap = offset > 0 || Ridge == 0 ? ridges[Ridge + 1] - ridges[Ridge] : ridges[Ridge] - ridges[Ridge - 1];
        return Fade((Math.Abs(offset) / gap - FlatShare) / (0.5 - FlatShare));
    }

    /// <remarks>
    /// The f mode hardly compresses the gas, so the faint outskirts of its means' kernels count for more.
    /// </remarks>
    public override double Spread(bool mean) =>
        Ridge switch
        {
            0 => mean ? 42 : 20,
            1 => 23,
            2 => 34,
            3 => 45,
            _ => 80,
        };
}
