using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// Each pixel's error bar, from draws of the noise that are inverted twice: with the gaps, and on the whole grid, where
/// the variance is known. Only what a regression on the second leaves of the first is subject to chance, so the error
/// bars become exact away from gaps.
/// </summary>
internal sealed class NoiseRealizations
{
    /// <summary>The draws that are solved in step.</summary>
    private const int Together = 4;

    /// <summary>The error allowed in a draw's solution, were it all in the pixels next to a gap.</summary>
    private const double EdgeTolerance = 0.2;

    /// <summary>Single precision reaches this.</summary>
    private const double LeastTolerance = 1e-3;

    /// <summary>Beyond this, stopping early would matter beside the draws' own scatter.</summary>
    private const double MostTolerance = 0.03;

    private readonly WholeMapSystem system;
    private readonly MapGrid grid;
    private readonly Gaps gaps;
    private readonly LsqrOptions options;

    // For each target and pixel [x, y], the sums of gapped², gapped × whole, and whole².
    private readonly double[][] sums;

    private NoiseRealizations(WholeMapSystem system, Gaps gaps, LsqrOptions options)
    {
        (this.system, grid, this.gaps, this.options) = (system, system.Grid, gaps, options);
        sums = [.. system.Inversions.Select(_ => new double[3 * grid.Width * grid.Height])];
    }

    /// <summary>The memory that the work takes in single precision.</summary>
    public static double Bytes(MapGrid grid, int measurements, int targets) =>
        Triangles<float>.Bytes(grid, measurements)
        + Together * Spectra<float>.Bytes(grid, (Lsqr<float>.Vectors + 1) * measurements + 2 * targets)
        + 5.0 * sizeof(double) * targets * grid.Width * grid.Height;

    /// <summary>For each target, the standard deviation of each pixel [y, x].</summary>
    public static double[][] Of(WholeMapSystem system, Gaps gaps, LsqrOptions options, RunContext context)
    {
        NoiseRealizations draws = new(system, gaps, options);
        if (system.SuitsSingles)
        {
            using Triangles<float> factors = system.Factors.To<float>(context);
            draws.Invert(factors, system.NoiseFactors!, context);
        }
        else
        {
            using Triangles<double> noise = system.NoiseFactors!.To<double>(context);
            draws.Invert(system.Factors, noise, context);
        }

        return [.. draws.sums.Zip(system.Variances, draws.Deviations)];
    }

    private void Invert<T>(Triangles<T> factors, Triangles<T> noise, RunContext context)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        using Owner owner = new();
        Spectra<T>[] Make(int vectors, int planes) =>
            [.. Enumerable.Range(0, vectors).Select(_ => owner.Add(new Spectra<T>(grid, planes)))];
        GapProjection<T> projection = new(grid, gaps, factors);
        Lsqr<T> lsqr = owner.Add(new Lsqr<T>(projection, Together));
        Spectra<T>[] drawn = Make(Together, system.Measurements),
            maps = Make(2 * Together, sums.Length);
        double tolerance = Math.Clamp(EdgeTolerance * Math.Sqrt(gaps.EdgeShare), LeastTolerance, MostTolerance);
        Xoshiro256StarStar seeds = new(options.Seed, threadSafe: false);
        RunContext quiet = context with { Progress = null };
        int steps = 0;
        for (int done = 0; done < options.Realizations; done += Together)
        {
            int count = Math.Min(Together, options.Realizations - done);
            Spectra<T>[] whole = drawn[..count];
            DrawWhite(whole, seeds.NextInt32s(count * system.Measurements), quiet);
            noise.Apply(TriangleStep.Multiply, whole, whole, quiet);
            projection.Apply(whole, lsqr.RightSides[..count], quiet);
            void Report(double share) =>
                context.Progress?.Invoke("Inverting noise realisations", (done + share * count) / options.Realizations);
            steps = Math.Max(steps, lsqr.Solve(count, tolerance, options.MostSteps, Report, context));

            Spectra<T>[] times = [.. lsqr.Solutions[..count], .. whole];
            factors.Apply(TriangleStep.Multiply, times, times, quiet);
            system.Estimate(times, maps[..times.Length], quiet);

            // Stopping early leaves the whole of a map slightly weak, by a factor that is known.
            double[] gains = [.. lsqr.Gains.Select(gain => Math.Clamp(gain, 1 - tolerance, 1 + tolerance))];
            quiet.ForEach("Summing the squares", sums.Length, target => Add(target, maps[..times.Length], gains));
        }

        context.Tell(
            $"The error bars come from {options.Realizations} noise realisations of seed {options.Seed}, "
                + $"each solved in at most {steps} steps."
        );
    }

    private void DrawWhite<T>(Spectra<T>[] vectors, int[] seeds, RunContext context)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        context.ForEach(
            "Drawing noise",
            seeds.Length,
            () => (Drawn: new double[grid.Columns * grid.Rows], Plane: new T[grid.Columns * grid.Rows]),
            (index, scratch) =>
            {
                Normal.Samples(new Xoshiro256StarStar(seeds[index], threadSafe: false), scratch.Drawn, 0, 1);
                for (int i = 0; i < scratch.Plane.Length; i++)
                {
                    scratch.Plane[i] = T.CreateTruncating(scratch.Drawn[i]);
                }

                (int vector, int a) = Math.DivRem(index, system.Measurements);
                grid.Forward<T>(scratch.Plane, grid.Rows, vectors[vector].Re(a), vectors[vector].Im(a));
            }
        );

    /// <param name="maps">Those of some draws with the gaps, and then those of the same draws without.</param>
    [MethodImpl(Simd.Hot)]
    private void Add<T>(int target, Spectra<T>[] maps, double[] gains)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        T[] gapped = new T[grid.Columns * grid.Height],
            whole = new T[gapped.Length];
        (double[] own, double scale, int count) = (sums[target], system.NoiseScale, maps.Length / 2);
        for (int draw = 0; draw < count; draw++)
        {
            grid.Inverse<T>(maps[draw].Re(target), maps[draw].Im(target), gapped);
            grid.Inverse<T>(maps[count + draw].Re(target), maps[count + draw].Im(target), whole);
            for (int i = 0; 3 * i < own.Length; i++)
            {
                double g = scale / gains[draw] * double.CreateTruncating(gapped[i]),
                    w = scale * double.CreateTruncating(whole[i]);
                own[3 * i] += g * g;
                own[3 * i + 1] += g * w;
                own[3 * i + 2] += w * w;
            }
        }
    }

    /// <summary>
    /// With gapped = slope × whole + rest, the variance is slope² × known + that of the rest. The last factor takes
    /// out what the slope's own scatter adds, which leaves the variance unbiased.
    /// </summary>
    private double[] Deviations(double[] own, double known)
    {
        var deviations = new double[grid.Width * grid.Height];
        for (int pixel = 0; pixel < deviations.Length; pixel++)
        {
            int at = 3 * grid.InPlane(pixel);
            double inverse = own[at + 2] > 0 ? 1 / own[at + 2] : 0,
                slope = own[at + 1] * inverse,
                rest = Math.Max(0, own[at] - slope * own[at + 1]) / (options.Realizations - 1);
            deviations[pixel] = Math.Sqrt(slope * slope * known + rest * Math.Max(0, 1 - known * inverse));
        }

        return deviations;
    }
}
