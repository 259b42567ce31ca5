using Sola.Data;
using Sola.Formats.Cubes;
using Sola.Formats.Layout;

namespace Sola.Formats;

/// <summary>Reads and writes Sola's objects. Large arrays stay in their files until they are needed.</summary>
public static class SolaFile
{
    public static KernelSet ReadKernels(string path, ReadOptions? options = null, RunContext? context = null) =>
        Read(path, options, context, FileKind.Kernel, Inputs.Kernels);

    public static NoiseCovariance ReadNoise(string path, ReadOptions? options = null, RunContext? context = null) =>
        Read(path, options, context, FileKind.Noise, Inputs.Noise);

    public static TravelTimeMaps ReadTravelTimes(
        string path,
        ReadOptions? options = null,
        RunContext? context = null
    ) => Read(path, options, context, FileKind.TravelTime, TravelTimeOrigin.Interpret);

    public static DopplerCube ReadCube(string path, ReadOptions? options = null, RunContext? context = null) =>
        Read(path, options, context, FileKind.Cube, CubeFile.Interpret);

    /// <summary>
    /// Writes objects of one kind to a .fits, .h5 or .npy file. A failure leaves any earlier file whole.
    /// </summary>
    public static void Save(string path, IEnumerable<object> items, bool overwrite = false, RunContext? context = null)
    {
        using Export export = new(path, overwrite);
        foreach (object item in items)
        {
            export.Add(item, context ?? RunContext.Default);
        }

        export.Write(context ?? RunContext.Default);
    }

    /// <summary>The objects that <see cref="Save"/> wrote to a .fits or .h5 file, in their order.</summary>
    public static IReadOnlyList<object> Load(string path, RunContext? context = null) =>
        [.. SavedObjects.Load(ArrayFile.Open(path, context ?? RunContext.Default), context ?? RunContext.Default)];

    /// <summary>Every set of a file that several were saved to, or else the one that the options choose.</summary>
    internal static TravelTimeMaps[] ReadAllTravelTimes(string path, ReadOptions options, RunContext context)
    {
        ArrayFile file = Open(path, FileKind.TravelTime, context);
        StoredArray[] sets =
            options.Dataset is null && file.AllSets() is { Length: > 1 } all ? all : [file.Choose(options.Dataset)];
        return Array.ConvertAll(sets, array => TravelTimeOrigin.Interpret(array, options, context));
    }

    private static T Read<T>(
        string path,
        ReadOptions? options,
        RunContext? context,
        FileKind kind,
        Func<StoredArray, ReadOptions, RunContext, T> interpret
    )
    {
        (options, context) = (options ?? ReadOptions.None, context ?? RunContext.Default);
        return interpret(Open(path, kind, context).Choose(options.Dataset), options, context);
    }

    internal static ArrayFile Open(string path, FileKind kind, RunContext context)
    {
        ArrayFile file = ArrayFile.Open(path, context, kind);
        kind.Expect(file.OwnArrays.FirstOrDefault()?.Header ?? file.Header, $"'{file.Path}'");
        return file;
    }
}
