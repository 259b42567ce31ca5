using Sola.Data;
using Sola.Forward;
using Sola.Numerics;
using Sola.Observed.TravelTimes;
using Sola.Observed.Waves;

namespace Sola.Observed.Spectrum;

/// <summary>Fits <see cref="RidgeLaws"/> to a cube's power, by maximum likelihood with Fisher's scoring.</summary>
internal sealed class SpectrumFit
{
    private const int MostSteps = 40;

    private const double ShortestHours = 0.9;

    /// <summary>In standard deviations. Noise reaches about 4 at some scale or other.</summary>
    private const double FaintestRidges = 8;

    /// <summary>Beyond this error of the pixel or the cadence, the fit would take one ridge for another.</summary>
    private const double FurthestFactor = 1.15;

    /// <summary>The rms relative change of the model at which each of the two stages ends.</summary>
    private const double RoughTolerance = 0.15,
        Tolerance = 0.006;

    /// <summary>Where any cube of the Sun has its strongest ridges, in mHz and rad/Mm.</summary>
    private const double CoreStart = 2.4,
        CoreEnd = 4.2,
        CoreLowest = 0.25,
        CoreHighest = 1.1;

    private readonly PowerBins power;
    private readonly string label;
    private readonly RunContext context;
    private readonly FrequencyBins bins;
    private readonly PowerBins.Ring[] rings;
    private readonly PowerMisfit misfit;
    private readonly RidgeMatch match;
    private readonly double scale;

    private SpectrumFit(PowerBins power, string label, RunContext context)
    {
        (this.power, this.label, this.context, bins) = (power, label, context, new(power));
        rings = Array.FindAll(power.Rings, ring => ring.Count > 0);
        if (bins.Count < 16 || Array.FindAll(rings, IsInCore).Length < 6)
        {
            throw TooSmall(label);
        }

        double[][] means = bins.NewRows(rings.Length),
            data = bins.NewRows(rings.Length);
        double count = 0;
        for (int ring = 0; ring < rings.Length; ring++)
        {
            power.Average(Array.IndexOf(power.Rings, rings[ring]), bins, means[ring]);
            scale += rings[ring].Count * Vectors.Total(means[ring]);
            count += (double)rings[ring].Count * bins.Count;
        }

        scale = scale / count is > 1e-60 and < 1e60 ? scale / count : throw NoWaves();
        for (int ring = 0; ring < rings.Length; ring++)
        {
            Vectors.AddMultiple(data[ring], 1 / scale, means[ring]);
        }

        match = new(bins, rings, data);
        (double factor, double score) = match.Pixel.Score > match.Cadence.Score ? match.Pixel : match.Cadence;
        context.Tell($"The Sun's ridges show by {score:F0} standard deviations.");
        if (!(score > FaintestRidges))
        {
            throw NoWaves();
        }

        if (Math.Max(factor, 1 / factor) > FurthestFactor)
        {
            throw SolaException.BadData("NoWaves", $"{WrongScale()}");
        }

        misfit = new(bins, rings, data, power is { TaperX: { } x, TaperY: { } y } ? new(x, y, power.PixelSize) : null);
    }

    public static WaveSpectrum Of(DopplerCube cube, bool periodic, RunContext context)
    {
        CubeChecks.Cadence(cube);
        if (cube.Hours < ShortestHours)
        {
            throw TooSmall(cube.Label);
        }

        CubeTaper taper = new(cube, periodic);
        WaveVectorList vectors = new(cube, RidgeLaws.LowestWavenumber, RidgeLaws.HighestWavenumber);
        MemoryBudget.Check(CubeWaves.Bytes(cube, taper, vectors), $"The waves of {cube.Label}", "Give a part of it.");
        using CubeWaves waves = new(cube, taper, vectors, MemoryBudget.Of(null), context);
        return Of(waves, waves.Power(null, context), context);
    }

    /// <param name="power">From <see cref="CubeWaves.Power"/>.</param>
    public static WaveSpectrum Of(CubeWaves waves, double[][] power, RunContext context)
    {
        using var stage = context.Stage("Fitting the spectrum");
        return new SpectrumFit(new(waves, power), waves.Cube.Label, context).Fit();
    }

    private static SolaException TooSmall(string label) =>
        SolaException.BadData(
            "CubeTooSmall",
            $"There are too few frequencies or wavenumbers in {label} to fit ridges to. Give a cube of at least an "
                + $"hour and 30 Mm, with pixels under 6 Mm; or check -PixelSize (Mm) and -Cadence (s)."
        );

    private static bool IsInCore(PowerBins.Ring ring) => ring.Wavenumber is > CoreLowest and < CoreHighest;

    private WaveSpectrum Fit()
    {
        double[] coefficients = Descend(Descend(new double[RidgeLaws.Count], rough: true), rough: false);
        double top = Math.Min(
                WaveSpectrum.BandEnd,
                Math.Round(1e3 * (power.First + (power.Count - 0.5) * power.Step), 1)
            ),
            highest = Math.Round(power.HighestWavenumber, 3);
        WaveSpectrum spectrum = new(
            label,
            RidgeLaws.Tabulate(coefficients, highest, scale, background: true),
            highest,
            top
        )
        {
            Observed = Diagram(),
        };
        Judge(spectrum);
        return spectrum;
    }

    /// <summary>Takes the steps of Levenberg and Marquardt.</summary>
    private double[] Descend(double[] coefficients, bool rough)
    {
        double enough = Math.Max(1, Math.Pow(rough ? RoughTolerance : Tolerance, 2) * misfit.Count),
            damping = (rough ? 1e-3 : 3e-5) * misfit.Count,
            best = double.PositiveInfinity;
        NormalEquations kept = new();
        double[] trial = coefficients;
        int taken = 0;
        while (++taken < MostSteps)
        {
            (double value, NormalEquations equations) = misfit.At(trial, rough, context);
            if (value < best)
            {
                equations.CopyTo(kept);
                (coefficients, best, damping) = (trial, value, damping / 5);
            }
            else
            {
                kept.CopyTo(equations);
                damping *= 10;
            }

            (trial, double gain) = equations.Solve(damping);
            Vectors.AddMultiple(trial, 1, coefficients);
            if (gain < enough)
            {
                break;
            }
        }

        context.Tell($"The {(rough ? "rough" : "final")} fit of the spectrum took {taken} steps.");
        return coefficients;
    }

    /// <summary>Refuses a cube without ridges, and warns where they are not the Sun's or are badly fitted.</summary>
    private void Judge(WaveSpectrum spectrum)
    {
        // Bins this far apart have independent noise, so the product of their residuals shows only the misfit.
        const int Apart = 2;
        Range core = bins.Between(CoreStart, CoreEnd);
        double count = 0,
            squares = 0,
            total = 0,
            inRidges = 0,
            shift = 0;
        foreach ((int index, PowerBins.Ring ring) in rings.Index().Where(entry => IsInCore(entry.Item)))
        {
            double[] data = misfit.Data[index][core],
                model = misfit.Model[index][core];
            for (int i = Apart; i < data.Length; i++)
            {
                count += ring.Count;
                squares += ring.Count * (data[i] / model[i] - 1) * (data[i - Apart] / model[i - Apart] - 1);
            }

            total += ring.Count * scale * WaveSettings.Angular(bins.Step) * Vectors.Total(data);
            foreach (Ridge ridge in spectrum.At(ring.Wavenumber).Ridges)
            {
                if (ridge is { Frequency: > CoreStart and < CoreEnd, LineWidth: < 500 })
                {
                    double expected = RidgeLaws.ModelFrequency(ridge.Order, ridge.Wavenumber);
                    inRidges += ring.Count * ridge.Area;
                    shift += ring.Count * ridge.Area * Math.Pow(ridge.Frequency / expected - 1, 2);
                }
            }
        }

        if (!(inRidges > 0.1 * total))
        {
            throw NoWaves();
        }

        // HMI's ridges lie 0.5 % from the model's.
        (double missed, double moved) = (Math.Sqrt(Math.Max(0, squares / count)), Math.Sqrt(shift / inRidges));
        context.Tell($"The fit misses the power by {missed:P0}, and its ridges lie {moved:P1} from Model S's.");
        if (moved > 0.015)
        {
            context.Warn($"{WrongScale()}");
        }
        else if (missed > 0.3)
        {
            context.Warn(
                $"The fitted spectrum misses the power of {label} by {100 * missed:F0} %, so kernels and noise may not "
                    + $"match it. Look at it with Measure-SolaSpectrum and Export-SolaPlot."
            );
        }
    }

    /// <summary>Names the pixel or the cadence that would put the ridges right, or both if either would.</summary>
    private string WrongScale()
    {
        double least = 0.8 * Math.Max(match.Pixel.Score, match.Cadence.Score);
        string? Remedy(string name, (double Factor, double Score) best, double given, string unit) =>
            best.Score < least
                ? null
                : InvariantText.Of($"a {name} of {best.Factor * given:G3} {unit}, {best.Factor:G3} times its own");
        string?[] remedies =
        [
            Remedy("-PixelSize", match.Pixel, power.PixelSize, "Mm"),
            Remedy("-Cadence", match.Cadence, power.Cadence, "s"),
        ];
        return $"The ridges of {label} are not where the Sun has them, so every flow would be wrong. They would be "
            + $"with {string.Join(", or ", remedies.OfType<string>())}. Correct it with Get-SolaCube.";
    }

    private SolaException NoWaves() =>
        SolaException.BadData(
            "NoWaves",
            $"No ridges of the Sun's waves show in {label}. Give Dopplergrams, and check their -PixelSize "
                + $"({power.PixelSize:G4} Mm), -Cadence and -AxisOrder."
        );

    /// <summary>The data on even steps in wavenumber, each from the nearest ring.</summary>
    private PowerDiagram Diagram()
    {
        const double Step = 0.01;
        int columns = (int)((power.HighestWavenumber - RidgeLaws.LowestWavenumber) / Step);
        var values = new double[bins.Count * columns];
        for (int column = 0, ring = 0; column < columns; column++)
        {
            double k = RidgeLaws.LowestWavenumber + column * Step;
            while (ring + 1 < rings.Length && rings[ring].Wavenumber + rings[ring + 1].Wavenumber < 2 * k)
            {
                ring++;
            }

            for (int row = 0; row < bins.Count; row++)
            {
                values[row * columns + column] = scale * misfit.Data[ring][row];
            }
        }

        return new(values, columns, RidgeLaws.LowestWavenumber, Step, bins.First, bins.Step);
    }
}
