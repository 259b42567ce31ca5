using Sola.Data;

namespace Sola.Formats;

/// <summary>
/// Makes kernels, noise and travel times from arrays, with the checks that an array from a file gets. The values are
/// flat, last axis fastest, and are copied. The options give the pixel, the names and the rest.
/// </summary>
public static class SolaArray
{
    /// <param name="values">In the measurements' unit per unit of the quantity per Mm³.</param>
    /// <param name="shape">[measurement, quantity, z, y, x], or fewer axes.</param>
    /// <param name="options">They must give the heights.</param>
    /// <param name="context">Gets any warnings.</param>
    public static KernelSet Kernels(
        ReadOnlySpan<double> values,
        IReadOnlyList<int> shape,
        ReadOptions options,
        RunContext? context = null
    ) => Inputs.Kernels(Wrap(values, shape), options, context ?? RunContext.Default);

    /// <param name="values">Covariances, or one standard deviation for each measurement.</param>
    /// <param name="shape">[a, b, y, x], [a, b] or [a].</param>
    /// <param name="options">What the array does not say.</param>
    /// <param name="context">Gets any warnings.</param>
    public static NoiseCovariance Noise(
        ReadOnlySpan<double> values,
        IReadOnlyList<int> shape,
        ReadOptions options,
        RunContext? context = null
    ) => Inputs.Noise(Wrap(values, shape), options, context ?? RunContext.Default);

    /// <param name="values">NaN marks a missing pixel.</param>
    /// <param name="shape">[measurement, y, x], [y, x] or [measurement].</param>
    /// <param name="options">What the array does not say.</param>
    /// <param name="context">Gets any warnings.</param>
    public static TravelTimeMaps TravelTimes(
        ReadOnlySpan<double> values,
        IReadOnlyList<int> shape,
        ReadOptions options,
        RunContext? context = null
    ) => Inputs.TravelTimes(Wrap(values, shape), options, context ?? RunContext.Default);

    private static StoredArray Wrap(ReadOnlySpan<double> values, IReadOnlyList<int> shape) =>
        StoredArray.Of(values.ToArray(), [values.Length], "the array").Shaped(shape);
}
