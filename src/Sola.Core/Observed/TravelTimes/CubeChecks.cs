using System.Numerics;
using Sola.Data;
using Sola.Forward;

namespace Sola.Observed.TravelTimes;

/// <summary>Whether a cube can give the travel times that are asked of it.</summary>
internal static class CubeChecks
{
    /// <summary>In s. Slower frames fold the waves' band onto itself.</summary>
    private const double SlowestCadence = 110;

    private const double FewestHours = 1;

    /// <summary>In degrees. The correction of the view has been checked up to here.</summary>
    private const double FurthestFromCentre = 60;

    /// <summary>In radians. The travel times' noise is then a tenth more than the model's.</summary>
    private const double WorstPhase = 0.43;

    /// <summary>What can be told before the cube is read.</summary>
    public static void Before(
        DopplerCube cube,
        IReadOnlyList<Measurement> measurements,
        bool periodic,
        RunContext context
    )
    {
        Cadence(cube);
        if (cube.Hours < FewestHours)
        {
            throw TooShort(cube, cube.Hours, $"travel times need {FewestHours} at least");
        }

        int Needed(Measurement one) =>
            2 * (periodic ? (int)(one.Shape.Reach / cube.PixelSize) : FieldOfView.Margin(one, cube.PixelSize)) + 1;
        Measurement widest = measurements.MaxBy(Needed)!;
        if (Needed(widest) > Math.Min(cube.Width, cube.Height))
        {
            throw SolaException.Argument(
                "DistanceTooLong",
                $"{widest.Name} reaches {widest.Shape.Reach:G3} Mm from its pixel, and needs a field of "
                    + $"{Needed(widest)} pixels{(periodic ? "" : " with the edges")}. There are {cube.Width} x "
                    + $"{cube.Height} of {cube.PixelSize:G4} Mm in {cube.Label}. "
                    + $"Choose a shorter distance, or a larger cube."
            );
        }

        if (cube.DiscAngle is double angle && Math.Round(angle) > FurthestFromCentre)
        {
            context.Warn(
                $"The centre of {cube.Label} lies {angle:F0} degrees from that of the disc. Foreshortening leaves few "
                    + $"short waves there, and the correction for the line of sight has been checked only within "
                    + $"{FurthestFromCentre} degrees. Prefer patches within that."
            );
        }
    }

    public static void Cadence(DopplerCube cube)
    {
        if (cube.Cadence > SlowestCadence)
        {
            throw SolaException.BadData(
                "CadenceTooSlow",
                $"A cadence of {cube.Cadence:G4} s in {cube.Label} is too slow for waves with periods of 3 to 7 "
                    + $"minutes. Use a series of {SlowestCadence} s or faster, or correct a wrong header with -Cadence."
            );
        }
    }

    public static SolaException NotTracked(DopplerCube cube, Vector2 drift) =>
        SolaException.BadData(
            "NotTracked",
            $"The Sun drifts through {cube.Label} at ({drift.X:F0}, {drift.Y:F0}) m/s, so it is not tracked, or not at "
                + $"the Sun's rate. In {cube.Hours:G3} hours that is {3600e-6 * cube.Hours * drift.Length():F0} Mm, "
                + $"and no pixel stays clear of the edges. Track it with ConvertTo-SolaCube, or give a wider or "
                + $"shorter cube."
        );

    /// <summary>The windows at positive and at negative lags must both fit in the cube.</summary>
    public static void Duration(DopplerCube cube, double hours, ForwardSetup setup)
    {
        Family slowest = setup.Families.MaxBy(family => family.Packet.Duration + family.Packet.Window.End)!;
        double needed = 2 * (slowest.Packet.Duration + slowest.Packet.Window.End) / 3600;
        if (hours < needed)
        {
            throw TooShort(cube, hours, $"{setup.Measurements[slowest.Members[0]].Name} needs {needed:G2}");
        }
    }

    /// <summary>Refuses a packet that the cube lacks, and warns of those that it holds at another phase.</summary>
    /// <param name="cube">The cube.</param>
    /// <param name="spectrum">The spectrum that set the weights.</param>
    /// <param name="packets">A measurement of each packet, with its <see cref="Calibration.Response"/>.</param>
    /// <param name="context">Gets the warning.</param>
    public static void Packets(
        DopplerCube cube,
        WaveSpectrum spectrum,
        IReadOnlyList<(string Name, Complex Response)> packets,
        RunContext context
    )
    {
        const string Remedy =
            "Leave out -Spectrum to use the cube's own; check -PixelSize and -Cadence; or choose a shorter distance.";
        (string name, Complex worst) = packets.MaxBy(packet =>
            packet.Response.Real > 0 ? Math.Abs(packet.Response.Phase) : 4
        );
        if (!(worst.Real > 0))
        {
            throw SolaException.BadData(
                "NoWavePacket",
                $"The waves of {name} are not in {cube.Label} where the spectrum of {spectrum.Name} has them. {Remedy}"
            );
        }

        if (Math.Abs(worst.Phase) > WorstPhase)
        {
            context.Warn(
                $"The waves of {name} in {cube.Label} are {Math.Abs(double.RadiansToDegrees(worst.Phase)):F0} degrees "
                    + $"out of phase with those of the spectrum of {spectrum.Name}, so kernels and model noise will "
                    + $"not "
                    + $"suit their travel times. {Remedy}"
            );
        }
    }

    private static SolaException TooShort(DopplerCube cube, double hours, InvariantText need) =>
        SolaException.BadData(
            "CubeTooShort",
            $"There are {hours:G2} hours of waves in {cube.Label}, and {InvariantText.Of(need)}. "
                + $"Give a longer cube or a shorter distance, or correct a wrong header with -Cadence."
        );
}
