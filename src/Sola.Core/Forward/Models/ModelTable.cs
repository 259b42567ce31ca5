using MathNet.Numerics.Statistics;

namespace Sola.Forward;

/// <summary>A model's mesh points, in cgs units as all of its file formats have them.</summary>
internal static class ModelTable
{
    private const double CmPerMm = 1e8;

    /// <summary>The Model S table: columns of r/R, sound speed, density and pressure, and any further ones.</summary>
    public static SolarModel FromColumns(double[][] columns, string path)
    {
        if (columns is not [double[] radii, double[] speeds, double[] densities, double[] pressures, ..])
        {
            throw SolaException.BadData(
                "NotAModel",
                $"'{path}' is not FGONG or GYRE, and as a table it has {columns.Length} columns of numbers. "
                    + $"Give a row for each radius, with columns r/R, sound speed, density and pressure."
            );
        }

        if (radii.Max() is double outermost and not (> 0.9 and < 1.5))
        {
            throw SolaException.BadData(
                "NotAModel",
                $"Column 1 of '{path}' is not r/R: it runs from {radii.Min():G4} to {outermost:G4}, and r/R passes 1 "
                    + $"at the surface. Divide the radii by the Sun's, and put them first."
            );
        }

        Point[] points = Sorted(
            radii.Select(
                (radius, row) =>
                    new Point((radius - 1) * ModelS.Radius * CmPerMm, speeds[row], densities[row], pressures[row])
            ),
            path
        );

        // The table has no mass, but the pressure holds the layers up: dp/dz = −ρ g.
        double gravity = points
            .Zip(points[1..])
            .Where(pair => pair.Second.Height > -2 * CmPerMm && pair.First.Height < 0)
            .Select(pair =>
                2
                * (pair.First.Pressure - pair.Second.Pressure)
                / (pair.First.Density + pair.Second.Density)
                / (pair.Second.Height - pair.First.Height)
            )
            .Median();
        return gravity is > 2e4 and < 3.5e4
            ? Build(points, gravity, path)
            : throw SolaException.BadData(
                "NotAModel",
                $"'{path}' does not give the Sun's surface gravity of 274 m/s^2: its pressure and density give "
                    + $"{gravity / 100:G3}. A table holds the Sun up to its surface, as r/R, cm/s, g/cm^3 and "
                    + $"dyn/cm^2; give another star as FGONG."
            );
    }

    /// <summary>At the surface, in cm/s².</summary>
    public static double Gravity(double constant, double mass, double radius, string path, string errorId) =>
        constant * mass / (radius * radius) is double gravity and > 1e2 and < 1e6
            ? gravity
            : throw SolaException.BadData(
                errorId,
                $"The mass {mass:G4} and radius {radius:G4} in '{path}' are not those of a star like the Sun. "
                    + $"Give them in g and cm."
            );

    /// <summary>Checks the points, and puts them in rising order with one for each height.</summary>
    /// <param name="leastExponent">What Γ1 = c²ρ/p must exceed.</param>
    public static Point[] Sorted(IEnumerable<Point> given, string path, double leastExponent = 1)
    {
        Point[] points = [.. given];
        for (int i = 0; i < points.Length; i++)
        {
            (double height, double speed, double density, double pressure) = points[i];
            if (
                !(
                    double.IsFinite(height)
                    && speed > 0
                    && density > 0
                    && speed * speed * density / pressure is double exponent and < 2.2
                    && exponent > leastExponent
                )
            )
            {
                throw SolaException.BadData(
                    "NotAModel",
                    $"Point {i + 1} of '{path}' is not a gas: sound speed {speed:G4}, density {density:G4} and "
                        + $"pressure {pressure:G4} must be positive, with c^2 rho / p near 5/3. "
                        + $"Check the order of the columns, and that the units are cgs."
                );
            }
        }

        // Some codes give a boundary twice.
        points = [.. points.OrderBy(point => point.Height).DistinctBy(point => Math.Round(point.Height))];
        int outer = points.Count(point => point.Height > -20 * CmPerMm);
        return outer >= 20
            ? points
            : throw SolaException.BadData(
                "ModelTooThin",
                $"'{path}' has {outer} points above a depth of 20 Mm, where the waves are. "
                    + $"Give a model with 20 at least."
            );
    }

    /// <param name="points">From <see cref="Sorted"/>.</param>
    /// <param name="gravity">In cm/s².</param>
    /// <param name="path">The file.</param>
    public static SolarModel Build(Point[] points, double gravity, string path) =>
        new(
            Path.GetFileName(path),
            [.. points.Select(point => point.Height / CmPerMm)],
            [.. points.Select(point => point.Speed / 1e5)],
            [.. points.Select(point => point.Density * 1e3)],
            gravity / 100,
            path
        );

    public readonly record struct Point(double Height, double Speed, double Density, double Pressure);
}
