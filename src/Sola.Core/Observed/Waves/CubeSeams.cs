using Sola.Data;

namespace Sola.Observed.Waves;

/// <summary>
/// Tells a cube that wraps around, as a simulated one does. Its edges do not blur its ridges, and a fit that allowed
/// for them would find the lines too narrow.
/// </summary>
internal static class CubeSeams
{
    private const int Samples = 24;

    /// <summary>Whether, along both axes, the waves match across the edge as well as between neighbours.</summary>
    public static bool AreJoined(DopplerCube cube)
    {
        (int width, int height) = (cube.Width, cube.Height);
        if (Math.Min(width, height) < 8 || cube.Frames < 2)
        {
            return false;
        }

        using RowReader reader = RowReader.Of(cube.Values.Planes);
        float[] before = new float[width * height],
            after = new float[width * height];
        Matches alongX = new(),
            alongY = new();
        for (int sample = 0, count = Math.Min(Samples, cube.Frames - 1); sample < count; sample++)
        {
            // The change from one frame to the next is free of the mean and of slow flows.
            int frame = (int)((long)sample * (cube.Frames - 1) / count);
            reader.Read(frame, 0, before);
            reader.Read(frame + 1, 0, after);
            double Change(int y, int x) => after[y * width + x] - before[y * width + x];
            for (int y = 0; y < height; y++)
            {
                alongX.Add(Change(y, width - 1), Change(y, 0), Change(y, 1));
            }

            for (int x = 0; x < width; x++)
            {
                alongY.Add(Change(height - 1, x), Change(0, x), Change(1, x));
            }
        }

        return alongX.AreAlike && alongY.AreAlike;
    }

    /// <summary>Counts agreements of sign, which no spike can sway.</summary>
    private sealed class Matches
    {
        private int count,
            across,
            inside;

        /// <summary>A match across the edge of a real cube is chance, of about √count.</summary>
        public bool AreAlike => across > 0.6 * inside && across > 4 * Math.Sqrt(count);

        public void Add(double last, double first, double second)
        {
            if (double.IsFinite(last + first + second))
            {
                count++;
                across += Math.Sign(last * first);
                inside += Math.Sign(first * second);
            }
        }
    }
}
