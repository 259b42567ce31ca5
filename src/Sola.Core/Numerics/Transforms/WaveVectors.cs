namespace Sola.Numerics;

/// <summary>
/// A wave vector of a periodic grid, in cycles across it, and how many it stands for: 2 with its opposite, or 1.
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
}
