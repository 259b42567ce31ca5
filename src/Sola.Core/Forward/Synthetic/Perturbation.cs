using MathNet.Numerics.Interpolation;
using Sola.Data;

namespace Sola.Forward;

/// <summary>
/// A known flow or change of sound speed, centred on x = y = 0: the truth behind synthetic travel times.
/// </summary>
public sealed class Perturbation
{
    private readonly string description;
    private readonly Dictionary<string, Field> fields;

    private Perturbation(InvariantText description, params (string Quantity, Field Field)[] parts)
    {
        this.description = InvariantText.Of(description);
        fields = parts.ToDictionary(part => part.Quantity, part => part.Field, StringComparer.OrdinalIgnoreCase);
    }

    /// <summary>
    /// In Mm: the width of its finest feature, and the side of the square outside which it is under about 1 % of its
    /// peak.
    /// </summary>
    internal (double Finest, double Side)? Across { get; private init; }

    /// <summary>In Mm: where it is strongest, and the thickness of that layer.</summary>
    internal (double Depth, double Thickness)? Layer { get; private init; }

    /// <summary>The quantities that are not zero everywhere.</summary>
    internal IReadOnlyCollection<string> Quantities => fields.Keys;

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
            top = -model.Top,
            bottom = 7 * depth;
        if (!(depth >= 0.5 && bottom <= -model.Bottom))
        {
            throw SolaException.Argument(
                "OutOfRange",
                $"-Depth is {depth}. A supergranule in this model needs one from 0.5 to {-model.Bottom / 7:F1} Mm."
            );
        }

        // The mass that flows out above a depth is what rises through it. The return flow takes all of it back.
        double[] depths =
        [
            .. Enumerable.Range(0, 2001).Select(i => Math.Min(bottom, top + (bottom - top) * Math.Pow(i / 2000.0, 2))),
        ];
        double Outflow(double d) => Math.Exp(-Math.Pow(d / depth, 2));
        double Inflow(double d) => Math.Exp(-Math.Pow(d / depth - 2.5, 2));
        CubicSpline Flux(Func<double, double> flow) =>
            CubicSpline.InterpolateNaturalSorted(depths, [.. depths.Select(d => model.Density(-d) * flow(d))]);
        double balance = Flux(Outflow).Integrate(bottom) / Flux(Inflow).Integrate(bottom);
        double amplitude = Finite(speed, "-Speed") / (Outflow(0) - balance * Inflow(0));
        double Horizontal(double d) => d < top || d > bottom ? 0 : amplitude * (Outflow(d) - balance * Inflow(d));
        CubicSpline flux = Flux(Horizontal);
        double Vertical(double d) => d < top || d > bottom ? 0 : flux.Integrate(d) / model.Density(-d);
        double Bell(double x, double y) => Math.Exp((1 - (x * x + y * y) / (scale * scale)) / 2) / scale;

        return new(
            $"a supergranule of {speed} m/s",
            ("vx", new(Horizontal, (x, y) => Bell(x, y) * x)),
            ("vy", new(Horizontal, (x, y) => Bell(x, y) * y)),
            ("vz", new(Vertical, (x, y) => Bell(x, y) * (2 - (x * x + y * y) / (scale * scale))))
        )
        {
            Across = (radius, 3.5 * radius),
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
        };
    }

    /// <summary>
    /// The value of vx, vy or vz (m/s) or of c2 (δc²/c²), at a place in Mm. Depth is positive downward.
    /// </summary>
    public double At(string quantity, double x, double y, double depth) =>
        fields.TryGetValue(quantity, out Field? field) ? field.Profile(depth) * field.Shape(x, y)
        : BornKernels.Quantities.Contains(quantity, StringComparer.OrdinalIgnoreCase) ? 0
        : throw SolaException.Argument(
            "UnknownQuantity",
            $"A perturbation has no quantity '{quantity}'. Give one of: {string.Join(", ", BornKernels.Quantities)}."
        );

    public override string ToString() => description;

    /// <summary>
    /// One layer of a map whose pixel (width div 2, height div 2) is the centre. Null where the quantity is zero.
    /// </summary>
    internal Painter? Painter(string quantity, double depth, int width, int height, double pixelSize)
    {
        if (!fields.TryGetValue(quantity, out Field? field))
        {
            return null;
        }

        return plane =>
        {
            double strength = field.Profile(depth);
            for (int y = 0; y < height; y++)
            {
                RunContext.Checkpoint();
                for (int x = 0; x < width; x++)
                {
                    plane[y * width + x] =
                        strength * field.Shape((x - width / 2) * pixelSize, (y - height / 2) * pixelSize);
                }
            }
        };
    }

    private static double Finite(double value, string name) =>
        double.IsFinite(value)
            ? value
            : throw SolaException.Argument("NotFinite", $"{name} is {value}. Give a finite number.");

    /// <summary>A function of depth times one of x and y.</summary>
    private sealed record Field(Func<double, double> Profile, Func<double, double, double> Shape);
}
