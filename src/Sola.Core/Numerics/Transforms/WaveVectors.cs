namespace Sola.Numerics;

/// <summary>
/// A wave vector of a periodic grid, in cycles across it, and how many it stands for, with its images.
/// </summary>
internal readonly record struct WaveVector(int X, int Y, int Multiplicity);

internal static class WaveVectors
{
    /// <summary>
    /// One of each pair ±k of an n × n grid, which is all that real data need: X from 0 to n div 2, and Y signed.
    /// They are in order of X and then |Y|, so k = 0 is first and any run of them is cheap to transform to.
    /// </summary>
    public static IEnumerable<WaveVector> HalfPlane(int n)
    {
        for (int x = 0; 2 * x <= n; x++)
        {
            bool edgeColumn = 2 * x % n == 0;
            for (int y = 0; 2 * y <= n; y++)
            {
                bool edgeRow = 2 * y % n == 0;
                yield return new(x, y, edgeColumn && edgeRow ? 1 : 2);
                if (!edgeColumn && !edgeRow)
                {
                    yield return new(x, -y, 2);
                }
            }
        }
    }

    /// <summary>One of each set of mirror images: X and Y from 0 to n div 2, in order of X and then Y.</summary>
    public static IEnumerable<WaveVector> Quadrant(int n) =>
        from x in Enumerable.Range(0, n / 2 + 1)
        from y in Enumerable.Range(0, n / 2 + 1)
        select new WaveVector(x, y, Images(x, n) * Images(y, n));

    /// <summary>The half of the quadrant with Y up to X, which stands for the other half too.</summary>
    public static IEnumerable<WaveVector> Wedge(int n) =>
        Quadrant(n)
            .Where(wave => wave.Y <= wave.X)
            .Select(wave => wave.Y < wave.X ? wave with { Multiplicity = 2 * wave.Multiplicity } : wave);

    /// <summary>Along one axis: 1 for a wave that is its own opposite, and else 2.</summary>
    public static int Images(int cycles, int n) => 2 * cycles % n == 0 ? 1 : 2;
}
