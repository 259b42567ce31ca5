namespace Sola.Data;

/// <summary>Heights in Mm, uneven and in either order, with their trapezoid weights.</summary>
internal sealed class Layers
{
    public Layers(IEnumerable<double> heights, string owner)
    {
        double[] z = [.. heights];
        var thickness = new double[z.Length];
        if (z.Length == 0 || !z.All(double.IsFinite))
        {
            throw SolaException.BadData(
                "BadHeights",
                $"The heights of {owner} are missing or not finite. Give one for each layer, in Mm, with -Height."
            );
        }

        for (int i = 1; i < z.Length; i++)
        {
            double step = z[i] - z[i - 1];
            if (step == 0 || step > 0 != z[1] > z[0])
            {
                throw SolaException.BadData(
                    "BadHeights",
                    $"The heights of {owner} go from {z[i - 1]} to {z[i]} Mm at layer {i + 1}. "
                        + $"They must rise throughout or fall throughout; correct them with -Height."
                );
            }

            thickness[i - 1] += Math.Abs(step) / 2;
            thickness[i] += Math.Abs(step) / 2;
        }

        Heights = new PrintableList<double>(z);
        Thickness = (z.Length == 1 ? [1.0] : thickness).AsReadOnly();
    }

    public IReadOnlyList<double> Heights { get; }

    public IReadOnlyList<double> Thickness { get; }

    public int Count => Heights.Count;
}
