using Sola.Data;

namespace Sola.Forward;

/// <summary>
/// A flow or a change of sound speed on the layers of a simulation. They are even in sound travel time, in which the
/// modes are nearly sines, so few of them integrate a product of two modes well.
/// </summary>
internal sealed class LayeredFlow
{
    /// <summary>Layers are worked on in batches that fill a vector.</summary>
    public const int Batch = 8;

    /// <summary>The index of c2 in <see cref="Planes"/>.</summary>
    public const int SoundSpeed = 3;

    private const double LayerSeconds = 50,
        Deepest = 120;
    private const int MostLayers = 64;

    private LayeredFlow(double depth, double finestSeconds, SolarModel model)
    {
        double bottom = Math.Max(-Math.Clamp(depth, 1, Deepest), model.Bottom),
            seconds = SecondsBetween(bottom, model.Top, model);
        int count =
            Batch * (int)Math.Ceiling(Math.Min(MostLayers, seconds / Math.Min(LayerSeconds, finestSeconds)) / Batch);
        Heights = [.. WaveColumn.EvenInTime(model, bottom, model.Top, 2 * count + 1).Where((_, i) => i % 2 == 1)];
        Thickness = Array.ConvertAll(Heights, z => model.Speed(z) * seconds / count);
    }

    /// <summary>In Mm, rising.</summary>
    public double[] Heights { get; }

    /// <summary>The layers' weights in an integral over height.</summary>
    public double[] Thickness { get; }

    /// <summary>[vx, vy, vz or c2][layer][pixel], in m/s. Null for a quantity that is zero.</summary>
    public float[][]?[] Planes { get; } = new float[BornKernels.Quantities.Count][][];

    public static LayeredFlow Of(Perturbation perturbation, CubeSimulation cube, RunContext context)
    {
        WarnIfCut(perturbation, cube, context);
        double finest = perturbation.Layer is (double depth, double thickness)
            ? thickness / 2 / cube.Model.Speed(Math.Clamp(-depth, cube.Model.Bottom, 0))
            : LayerSeconds;
        LayeredFlow flow = new(perturbation.Bottom, finest, cube.Model);
        flow.Fill(
            [.. perturbation.Quantities],
            cube,
            (quantity, z, plane) => perturbation.Painter(quantity, -z, cube.Width, cube.Height, cube.PixelSize)!(plane),
            context
        );
        return flow;
    }

    /// <summary>From [quantity, z, y, x]: linear between its heights, held above them, and zero below.</summary>
    public static LayeredFlow Of(
        PlaneSource planes,
        string[] quantities,
        double[] heights,
        CubeSimulation cube,
        RunContext context
    )
    {
        SolarModel model = cube.Model;
        _ = new Layers(heights, "the perturbation");
        if (heights.Length < 2 || heights.Min() >= 0)
        {
            throw SolaException.Argument(
                "BadHeights",
                $"-Height has no layer below the surface, or only one layer. "
                    + $"Give two heights or more, in Mm and negative below the surface."
            );
        }

        int[] rising = [.. Enumerable.Range(0, heights.Length).OrderBy(i => heights[i])];
        double seconds = SecondsBetween(
            Math.Max(heights.Min(), model.Bottom),
            Math.Min(heights.Max(), model.Top),
            model
        );
        LayeredFlow flow = new(-heights.Min(), Math.Max(1, seconds / (heights.Length - 1)), model);
        flow.Fill(
            quantities,
            cube,
            (quantity, z, plane) =>
            {
                int above = Math.Clamp(rising.Count(i => heights[i] < z), 1, rising.Length - 1);
                (int low, int high) = (rising[above - 1], rising[above]);
                double share = Math.Min((z - heights[low]) / (heights[high] - heights[low]), 1);
                var upper = new double[plane.Length];
                using PlaneReader reader = planes.Open();
                reader.Read(Array.IndexOf(quantities, quantity) * heights.Length + low, plane);
                reader.Read(Array.IndexOf(quantities, quantity) * heights.Length + high, upper);
                for (int i = 0; i < plane.Length; i++)
                {
                    plane[i] = share < 0 ? 0 : double.Lerp(plane[i], upper[i], share);
                }
            },
            context
        );
        return flow;
    }

    /// <summary>The greatest magnitude of a quantity.</summary>
    public double Peak(int quantity) => Planes[quantity]?.Max(plane => Math.Max(plane.Max(), -plane.Min())) ?? 0;

    private static double SecondsBetween(double bottom, double top, SolarModel model) =>
        MathNet.Numerics.Integration.SimpsonRule.IntegrateComposite(
            x => 2 * x * (top - bottom) / model.Speed(Math.Max(bottom, top - (top - bottom) * x * x)),
            0,
            1,
            200
        );

    private static void WarnIfCut(Perturbation perturbation, CubeSimulation cube, RunContext context)
    {
        if (perturbation.Period is (int size, double pixelSize))
        {
            double Rest(int side) => Math.Abs(Math.IEEERemainder(side * cube.PixelSize / (size * pixelSize), 1));
            if (Math.Max(Rest(cube.Width), Rest(cube.Height)) > 1e-4)
            {
                context.Warn(
                    $"The cube is periodic, but {perturbation} repeats every {size * pixelSize:G4} Mm, so the flow "
                        + $"jumps at its edges. Leave out -Size and -PixelSize."
                );
            }
        }
        else if (perturbation.Across is (_, double side) && Math.Min(cube.Width, cube.Height) * cube.PixelSize < side)
        {
            context.Warn(
                $"A cube of {cube.Width} x {cube.Height} pixels cuts off {perturbation}, which is {side:G3} Mm across. "
                    + $"Raise -Size to {Math.Ceiling(side / cube.PixelSize)}."
            );
        }
    }

    private void Fill(
        string[] quantities,
        CubeSimulation cube,
        Action<string, double, double[]> paint,
        RunContext context
    )
    {
        int[] indices = quantities.Length == 0 ? [] : BornKernels.FindQuantities(quantities, []);
        if (indices.Length < quantities.Length)
        {
            throw SolaException.Argument("UnknownQuantity", $"-Quantity names one twice. Give each of them once.");
        }

        Array.ForEach(indices, index => Planes[index] = new float[Heights.Length][]);
        context.ForEach(
            "Sampling the flow",
            indices.Length * Heights.Length,
            () => new double[cube.Width * cube.Height],
            (item, plane) =>
            {
                (int quantity, int layer) = Math.DivRem(item, Heights.Length);
                paint(quantities[quantity], Heights[layer], plane);
                Planes[indices[quantity]]![layer] = Array.TrueForAll(plane, double.IsFinite)
                    ? Array.ConvertAll(plane, value => (float)value)
                    : throw SolaException.BadData(
                        "NotFinite",
                        $"The perturbation holds NaN or infinity. Replace them, with 0 where there is no perturbation."
                    );
            }
        );
    }
}
