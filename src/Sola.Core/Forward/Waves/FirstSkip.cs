namespace Sola.Forward;

/// <summary>
/// The sound ray that joins two points of the surface with no bounce between. It says where to look for a wave packet.
/// </summary>
/// <param name="Time">In s.</param>
/// <param name="PhaseSpeed">The sound speed where it turns, in km/s.</param>
internal readonly record struct FirstSkip(double Time, double PhaseSpeed)
{
    public static FirstSkip Over(double distance, SolarModel model)
    {
        double shallow = 0,
            deep = Math.Min(-model.Bottom, distance),
            time = 0;
        for (int step = 0; step < 20; step++)
        {
            double depth = (shallow + deep) / 2;
            (double reached, time) = Trace(depth, model);
            (shallow, deep) = reached > distance ? (shallow, depth) : (depth, deep);
        }

        return new(time, model.SoundSpeed(-deep));
    }

    private static (double Distance, double Time) Trace(double depth, SolarModel model)
    {
        // With z = −depth (1 − x²), the integrands are finite at the turning point.
        const int Steps = 100;
        double turning = model.Speed(-depth),
            distance = 0,
            time = 0;
        for (int i = 0; i < Steps; i++)
        {
            double x = (i + 0.5) / Steps,
                speed = model.Speed(-depth * (1 - x * x)),
                sine = speed / turning;
            double path = 4 * depth * x / Steps / Math.Sqrt(Math.Max(1 - sine * sine, 1e-12));
            distance += path * sine;
            time += path / speed;
        }

        return (distance, time);
    }
}
