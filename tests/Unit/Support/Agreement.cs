using Sola.Data;
using Sola.Inversion;

namespace Sola.Tests.Support;

/// <summary>Assertions that numbers agree, relative to the size of the expected ones.</summary>
internal static class Agreement
{
    public static void Close(double expected, double actual, double tolerance = 1e-9, string what = "value") =>
        Close([expected], [actual], tolerance, what);

    /// <summary>The largest difference is measured against the largest expected magnitude. NaN fails.</summary>
    public static void Close(double[] expected, double[] actual, double tolerance = 1e-9, string what = "values")
    {
        Assert.Equal(expected.Length, actual.Length);
        double scale = expected.Max(Math.Abs),
            worst = expected.Zip(actual, (e, a) => Math.Abs(e - a)).Aggregate(Math.Max);
        Assert.True(
            worst <= tolerance * scale,
            $"{what}: off by {worst:G3} in {scale:G6}, which is {worst / scale:G3} and over {tolerance:G3}"
        );
    }

    /// <summary>Weights, averaging kernel and figures.</summary>
    public static void Solution(BruteSolution expected, InversionResult actual, double tolerance = 1e-9)
    {
        Close(expected.Weights, actual.Weights.ToArray(), tolerance, "weights");
        Close(expected.AveragingKernel, AveragingKernels.Of(actual).Values.ToArray(), tolerance, "averaging kernel");
        Figures(expected, actual, tolerance);
    }

    /// <summary>Misfit, relative misfit, cross-talk and noise.</summary>
    public static void Figures(BruteSolution expected, TargetResult actual, double tolerance = 1e-9)
    {
        Close(
            [expected.Misfit, expected.CrossTalk],
            [actual.Misfit, actual.CrossTalk],
            tolerance,
            "misfit and cross-talk"
        );
        Close(expected.RelativeMisfit, actual.RelativeMisfit, tolerance, "relative misfit");
        Close(expected.Noise, actual.Noise, tolerance, "noise");
    }
}
