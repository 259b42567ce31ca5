using Sola.Data;

namespace Sola.Formats;

/// <summary>Reads and writes Sola's objects. Large arrays stay in their files until they are needed.</summary>
public static class SolaFile
{
    public static KernelSet ReadKernels(string path, ReadOptions? options = null, RunContext? context = null) =>
        Read(path, options, context, Inputs.Kernels);

    public static NoiseCovariance ReadNoise(string path, ReadOptions? options = null, RunContext? context = null) =>
        Read(path, options, context, Inputs.Noise);

    public static TravelTimeMaps ReadTravelTimes(string path, ReadOptions? options = null, RunContext? context = null) =>
        Read(path, options, context, Inputs.TravelTimes);

    private static T Read<T>(string path, ReadOptions? options, RunContext? context, Func<StoredArray, ReadOptions, RunContext, T> interpret)
    {
        (options, context) = (options ?? ReadOptions.None, context ?? RunContext.Default);
        return interpret(ArrayFile.Open(path, context).Choose(options.Dataset), options, context);
    }
}
