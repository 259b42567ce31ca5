namespace Sola.Forward;

/// <summary>Model S (Christensen-Dalsgaard et al. 1996, Science 272, 1286), as a least-squares spline.</summary>
internal static class ModelS
{
    /// <summary>In Mm.</summary>
    public const double Radius = 695.9894677;

    private const double Gravity = 274.0;

    // Height in Mm, km/s and kg/m³. These are fitted coefficients of SolarModel's spline, not samples of the model.
    private static readonly (double Height, double Speed, double Density)[] Knots =
    [
        (-200, 223.51, 187.92),
        (-140, 176.71, 92.633),
        (-95, 139.49, 45.443),
        (-62, 108.66, 21.477),
        (-40, 84.361, 10.081),
        (-27, 66.905, 5.054),
        (-19, 53.814, 2.6501),
        (-14, 44.572, 1.4562),
        (-10, 36.699, 0.73228),
        (-7, 28.351, 0.32923),
        (-5, 22.433, 0.13668),
        (-3.5, 18.332, 0.049747),
        (-2.4, 15.444, 0.017037),
        (-1.6, 13.42, 0.0059375),
        (-1.05, 11.961, 0.0023586),
        (-0.65, 10.785, 0.0010436),
        (-0.4, 9.9061, 0.00057781),
        (-0.25, 9.2695, 0.00039232),
        (-0.16, 8.8413, 0.00031083),
        (-0.11, 8.6353, 0.00027877),
        (-0.08, 8.5125, 0.00026809),
        (-0.055, 8.2992, 0.00025681),
        (-0.03, 8.0922, 0.00023282),
        (0, 7.8932, 0.00019981),
        (0.05, 7.651, 0.00014692),
        (0.12, 7.4049, 8.9907e-05),
        (0.22, 7.0784, 4.1882e-05),
        (0.35, 6.9094, 1.3079e-05),
        (0.496, 6.8656, 3.2535e-06),
    ];

    public static SolarModel Fit() =>
        new(
            "Model S (built-in fit)",
            [.. Knots.Select(knot => knot.Height)],
            [.. Knots.Select(knot => knot.Speed)],
            [.. Knots.Select(knot => knot.Density)],
            Gravity
        );
}
