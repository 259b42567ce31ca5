using Sola.Data;

namespace Sola.Forward;

/// <summary>
/// A known flow or change of sound speed, centred on x = y = 0: the truth behind synthetic travel times.
/// </summary>
public sealed class Perturbation
{
    private readonly string description;
    private readonly ILookup<string, Field> fields;

    private Perturbation(InvariantText description, params (string Quantity, Field Field)[] parts)
    {
        this.description = InvariantText.Of(description);
        fields = parts.ToLookup(part => part.Quantity, part => part.Field, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>
    /// In Mm: the width of its finest feature, and the side of the square outside which it is under about 1 % of its
    /// peak.
    /// </summary>
    internal (double Finest, double Side)? Across { get; private init; }

    /// <summary>In Mm: where it is strongest, and the thickness of that layer.</summary>
    internal (double Depth, double Thickness)? Layer { get; private init; }

    /// <summary>The quantities that are not zero everywhere.</summary>
    internal IReadOnlyCollection<string> Quantities => [.. fields.Select(parts => parts.Key)];

    /// <summary>The depth, in Mm, below which it is negligible.</summary>
    internal double Bottom { get; private init; } = double.PositiveInfinity;

    /// <summary>The square on which it repeats, if it does.</summary>
    internal (int Size, double PixelSize)? Period { get; private init; }

    /// <summary>The same flow everywhere, in m/s.</summary>
    public static Perturbation UniformFlow(double vx, double vy, double vz = 0) =>
        new(
            $"a uniform flow of ({vx}, {vy}, {vz}) m/s",
            [
                .. new[] { ("vx", vx), ("vy", vy), ("vz", vz) }
                    .Where(part => Finite(part.Item2, "-UniformFlow") != 0)
                    .Select(part => (part.Item1, new Field(_ => part.Item2, (_, _) => 1))),
            ]
        );

    /// <summary>
    /// A cell that conserves mass: it rises in the middle, flows out near the surface, sinks at the rim and returns
    /// below.
    /// </summary>
    /// <param name="speed">The fastest outflow at the surface, in m/s. It is reached at half the radius.</param>
    /// <param name="radius">In Mm.</param>
    /// <param name="depth">
    /// Where the outflow has fallen to about 1/e, in Mm. The return flow is centred 2.5 times as deep.
    /// </param>
    /// <param name="model">Gives the density. By default, the built-in model.</param>
    public static Perturbation Supergranule(
        double speed = 300,
        double radius = 15,
        double depth = 4,
        SolarModel? model = null
    )
    {
        model ??= SolarModel.BuiltIn;
        double scale = Checks.Positive(radius, "-Radius") / 2,
            bottom = 7 * depth;
        if (!(depth >= 0.5 && bottom <= -model.Bottom))
        {
            throw SolaException.Argument(
                "OutOfRange",
                $"-Depth is {depth}. A supergranule in this model needs one from 0.5 to {-model.Bottom / 7:F1} Mm."
            );
        }

        Overturning cell = new(Overturning.Bump(0, depth), Overturning.Bump(2.5 * depth, depth), bottom, model);
        double amplitude = Finite(speed, "-Speed") / cell.Horizontal(0);
        double Horizontal(double d) => amplitude * cell.Horizontal(d);
        double Vertical(double d) => amplitude * cell.Vertical(d);
        double Bell(double x, double y) => Math.Exp((1 - (x * x + y * y) / (scale * scale)) / 2) / scale;

        return new(
            $"a supergranule of {speed} m/s",
            ("vx", new(Horizontal, (x, y) => Bell(x, y) * x)),
            ("vy", new(Horizontal, (x, y) => Bell(x, y) * y)),
            ("vz", new(Vertical, (x, y) => Bell(x, y) * (2 - (x * x + y * y) / (scale * scale))))
        )
        {
            Across = (radius, 3.5 * radius),
            Bottom = 5 * depth,
        };
    }

    /// <summary>
    /// A periodic field of random cells, about 30 Mm across, that conserves mass. One pattern lies in the top 3 Mm and
    /// an unrelated one 4.5 Mm down, and both return near 11 Mm.
    /// </summary>
    /// <param name="size">The side of the square on which it repeats, in pixels.</param>
    /// <param name="pixelSize">In Mm.</param>
    /// <param name="speed">The rms of vx and of vy at the surface, in m/s.</param>
    /// <param name="seed">Chooses the cells.</param>
    /// <param name="model">Gives the density. By default, the built-in model.</param>
    public static Perturbation Supergranulation(
        int size = 128,
        double pixelSize = 1.46,
        double speed = 150,
        int seed = 1,
        SolarModel? model = null
    )
    {
        const double Bottom = 18;
        if (size is < 8 or > 2048 || pixelSize is not (> 0 and <= 6) || size * pixelSize < 30)
        {
            throw SolaException.Argument(
                "BadSize",
                $"Supergranulation cannot lie on {size} pixels of {pixelSize} Mm. "
                    + $"Give from 8 to 2048 pixels of up to 6 Mm, for a side of at least 30 Mm."
            );
        }

        Random random = new(seed);
        string[] flows = ["vx", "vy", "vz"];
        IEnumerable<(string, Field)> Cells(Func<double, double> outflow)
        {
            Overturning cell = new(outflow, Overturning.Bump(11, 2.8), Bottom, model ?? SolarModel.BuiltIn);
            CellPattern pattern = new(size, pixelSize, random);
            return flows.Select(
                (quantity, part) =>
                    (
                        quantity,
                        new Field(part < 2 ? cell.Horizontal : cell.Vertical, (x, y) => speed * pattern.At(part, x, y))
                    )
            );
        }

        return new(
            $"supergranulation of {Finite(speed, "-Speed")} m/s",
            [.. Cells(Overturning.Bump(0, 3)), .. Cells(Overturning.Bump(4.5, 2))]
        )
        {
            Across = (15, (size - 0.5) * pixelSize),
            Bottom = Bottom,
            Period = (size, pixelSize),
        };
    }

    /// <summary>A Gaussian in δc²/c², with its peak value at a depth and its full widths in Mm.</summary>
    public static Perturbation SoundSpeedAnomaly(
        double amplitude,
        double depth = 4,
        double fwhm = 20,
        double depthFwhm = 4
    )
    {
        if (!(Math.Abs(amplitude) <= 1))
        {
            throw SolaException.Argument(
                "OutOfRange",
                $"-SoundSpeed is {amplitude}. Give the relative change in c^2, from -1 to 1: 0.05 for 5 %."
            );
        }

        if (Finite(depth, "-Depth") < -1)
        {
            throw SolaException.Argument(
                "OutOfRange",
                $"-Depth is {depth}, which is high above the surface. Depths are positive downward."
            );
        }

        Checks.Positive(fwhm, "-Fwhm");
        Checks.Positive(depthFwhm, "-DepthFwhm");
        return new(
            $"a sound-speed anomaly of {amplitude}",
            (
                "c2",
                new(
                    d => amplitude * Math.Pow(0.5, 4 * Math.Pow((d - depth) / depthFwhm, 2)),
                    (x, y) => Math.Pow(0.5, 4 * (x * x + y * y) / (fwhm * fwhm))
                )
            )
        )
        {
            Across = (fwhm, 2.6 * fwhm),
            Layer = (depth, depthFwhm),
            Bottom = depth + 1.5 * depthFwhm,
        };
    }

    /// <summary>
    /// The value of vx, vy or vz (m/s) or of c2 (δc²/c²), at a place in Mm. Depth is positive downward.
    /// </summary>
    public double At(string quantity, double x, double y, double depth) =>
        fields[Known(quantity)].Sum(field => field.Profile(depth) * field.Shape(x, y));

    /// <summary>
    /// The values of <see cref="At"/> at one depth, as [y, x] on the pixels of a synthetic map or a simulated cube.
    /// </summary>
    public NumericArray Map(string quantity, double depth, int width, int height, double pixelSize)
    {
        if (Math.Min(width, height) < 1 || Math.Max(width, height) > 4096)
        {
            throw SolaException.Limit("BadSize", $"The map would be {width} x {height} pixels. Give from 1 to 4096.");
        }

        Checks.Positive(pixelSize, "The pixel size");
        var plane = new double[width * height];
        Painter(Known(quantity), Finite(depth, "The depth"), width, height, pixelSize)?.Invoke(plane);
        return new(new MemoryPlanes(plane, height, width));
    }

    /// <summary>
    /// What a perfect map would show, as [y, x]: the values as the map's target sees them, also for div and curl.
    /// </summary>
    public NumericArray SeenBy(SolarMap map)
    {
        ArgumentNullException.ThrowIfNull(map);
        double[] plane = TargetView.Of(this, map.Target, map.Width, map.Height, map.PixelSize);
        return new(new MemoryPlanes(plane, map.Height, map.Width));
    }

    public override string ToString() => description;

    /// <summary>
    /// One layer of a map whose pixel (width div 2, height div 2) is the centre. Null where the quantity is zero.
    /// </summary>
    internal Painter? Painter(string quantity, double depth, int width, int height, double pixelSize)
    {
        if (!fields.Contains(quantity))
        {
            return null;
        }

        return plane =>
        {
            plane[..(width * height)].Clear();
            foreach (Field field in fields[quantity])
            {
                double strength = field.Profile(depth);
                for (int y = 0; y < height; y++)
                {
                    RunContext.Checkpoint();
                    for (int x = 0; x < width; x++)
                    {
                        plane[y * width + x] +=
                            strength * field.Shape((x - width / 2) * pixelSize, (y - height / 2) * pixelSize);
                    }
                }
            }
        };
    }

    internal static string Known(string quantity) =>
        BornKernels.Quantities.Contains(quantity, StringComparer.OrdinalIgnoreCase)
            ? quantity
            : throw SolaException.Argument(
                "UnknownQuantity",
                $"A perturbation has no quantity '{quantity}'. "
                    + $"Give one of: {string.Join(", ", BornKernels.Quantities)}."
            );

    private static double Finite(double value, string name) =>
        double.IsFinite(value)
            ? value
            : throw SolaException.Argument("NotFinite", $"{name} is {value}. Give a finite number.");

    /// <summary>A function of depth times one of x and y.</summary>
    private sealed record Field(Func<double, double> Profile, Func<double, double, double> Shape);
}
