using Sola.Data;

namespace Sola.Inversion;

/// <summary>The corners of L-curves whose values of μ the user listed, and which may not hold one at all.</summary>
internal static class ListedCorners
{
    /// <summary>Fewer values are a request for figures, not a search for a corner.</summary>
    private const int FewestValues = 3;

    /// <summary>A corner within this factor of the list's end counts as inside it.</summary>
    private const double Slack = 2;

    /// <summary>The point of each curve that is nearest its corner.</summary>
    /// <param name="findCorners">Each curve's true corner. It is called only if the points leave one in doubt.</param>
    public static Estimate[] Find(Estimate[][] curves, Func<double[]> findCorners, RunContext context)
    {
        Estimate[] corners = [.. curves.Select(LCurveShape.Corner)];
        double[] listed = [.. curves[0].Select(point => point.Mu).Where(mu => mu > 0).Distinct()];
        int[] doubtful =
        [
            .. Enumerable.Range(0, curves.Length).Where(target => !LCurveShape.HasCorner(curves[target])),
        ];
        if (listed.Length < FewestValues || doubtful.Length == 0)
        {
            return corners;
        }

        double[] actual = findCorners();
        int[] outside =
        [
            .. doubtful.Where(target => actual[target] < listed.Min() / Slack || actual[target] > listed.Max() * Slack),
        ];
        foreach (int target in outside)
        {
            corners[target] = LCurveShape.Nearest(curves[target], actual[target]);
        }

        if (outside.Length > 0)
        {
            string others = outside.Length > 1 ? InvariantText.Of($" (and {outside.Length - 1} more)") : "";
            context.Warn(
                $"-Mu holds no corner for {curves[outside[0]][0].Target}{others}: that lies near "
                    + $"{actual[outside[0]]:0.#e+0}, and the point marked is only the nearest to it. "
                    + $"Leave out -Mu for a range that spans the curve."
            );
        }

        return corners;
    }
}
