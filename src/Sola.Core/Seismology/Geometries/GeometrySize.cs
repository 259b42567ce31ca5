using Sola.Data;

namespace Sola.Forward;

/// <summary>The numbers that New-SolaMeasurement gives a geometry: lengths in Mm, and the angle in degrees.</summary>
internal sealed record GeometrySize(
    double? Distance = null,
    double Angle = 0,
    double? FocusDepth = null,
    (double Inner, double Outer)? Pupil = null
)
{
    public const double LongestDistance = 200;
    private const double ShortestDistance = 1;

    public double CheckedDistance =>
        Checks.Positive(Distance!.Value, "-Distance") is >= ShortestDistance and <= LongestDistance
            ? Distance.Value
            : throw SolaException.Argument(
                "OutOfRange",
                $"-Distance is {Distance}. Give it in Mm, from {ShortestDistance} to {LongestDistance}."
            );
}
