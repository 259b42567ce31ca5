using System.Numerics;
using Sola.Data;
using Sola.Formats.Storage;

namespace Sola.Formats;

/// <summary>
/// Joins files of one measurement each into one set. Each method returns null where the files are separate sets.
/// </summary>
internal static class FileStack
{
    public static KernelSet? Kernels(string[] paths, ReadOptions options, RunContext context)
    {
        if (Read(paths, options, context, SolaFile.ReadKernels, part => part.Names) is not var (parts, names))
        {
            return null;
        }

        KernelSet first = parts[0];
        Agree(paths, parts, part => part.Box, "size or centre");
        Agree(paths, parts, part => part.PixelSize, "pixel size");
        Agree(paths, parts, part => string.Join(' ', part.Heights), "heights");
        Agree(paths, parts, part => string.Join('\n', part.PhysicalQuantities).ToUpperInvariant(), "quantities");
        Agree(paths, parts, part => part.MeasurementUnit, "unit");
        return new(
            PlaneViews.Stacked([.. parts.Select(part => part.Values.Planes)]),
            names,
            first.PhysicalQuantities,
            first.Layers,
            first.PixelSize,
            first.Box,
            first.MeasurementUnit,
            Label(paths)
        );
    }

    public static TravelTimeMaps? TravelTimes(string[] paths, ReadOptions options, RunContext context)
    {
        if (Read(paths, options, context, SolaFile.ReadTravelTimes, part => part.Names) is not var (parts, names))
        {
            return null;
        }

        Agree(paths, parts, part => (part.Width, part.Height), "size");
        Agree(paths, parts, part => part.PixelSize, "pixel size");
        Agree(
            paths,
            parts,
            part =>
                (
                    part.Coordinates.X(1)[0],
                    part.Coordinates.Y(1)[0],
                    string.Concat(
                        part.Coordinates.Cards.Where(card => card.Key.StartsWith("CRVAL", StringComparison.Ordinal))
                    )
                ),
            "position"
        );
        Agree(paths, parts, part => part.MeasurementUnit, "unit");
        return new(
            PlaneViews.Stacked([.. parts.Select(part => part.Values.Planes)]),
            names,
            parts[0].Coordinates,
            parts[0].MeasurementUnit,
            Label(paths)
        );
    }

    /// <summary>A set never silently lacks a measurement, so one bad file fails the whole of it.</summary>
    private static (T[] Parts, MeasurementNames Names)? Read<T>(
        string[] paths,
        ReadOptions options,
        RunContext context,
        Func<string, ReadOptions, RunContext, T> read,
        Func<T, MeasurementNames> namesOf
    )
    {
        if (paths.Length == 1 || options.Names?.Count == 1)
        {
            return null;
        }

        List<T> parts = [];
        Dictionary<string, string> warnings = [];
        SolaException? failure = null;
        foreach (string path in paths)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            try
            {
                // The same warning about every file is said once.
                parts.Add(
                    read(
                        path,
                        options with
                        {
                            Names = null,
                        },
                        context with
                        {
                            Warning = text => warnings.TryAdd(text.Replace(path, "", StringComparison.Ordinal), text),
                        }
                    )
                );
            }
            catch (SolaException error)
            {
                failure ??= error;
            }

            if (parts.Count > 0 && namesOf(parts[^1]).Count > 1)
            {
                return null;
            }
        }

        MeasurementNames[] own = [.. parts.Select(namesOf)];
        bool named = own.All(names => names.AreGiven);
        if (
            parts.Count == 0
            || (
                named
                && options.Names is null
                && own.DistinctBy(names => names.Names[0], StringComparer.OrdinalIgnoreCase).Count() < own.Length
            )
        )
        {
            return null;
        }

        if (failure is not null)
        {
            throw failure;
        }

        FileLimits.Check(paths.Length, FileLimits.Measurements, "measurements", Label(paths));
        if (options.Names?.Count is int count && count != paths.Length)
        {
            throw SolaException.BadData(
                "CountMismatch",
                $"{paths.Length} files of one measurement each match, but -Name has {count} names. "
                    + $"Give one for each file, in natural order."
            );
        }

        warnings.Values.ToList().ForEach(text => context.Warning?.Invoke(text));
        MeasurementNames joined =
            options.Names is not null ? MeasurementNames.Of(options.Names)
            : named ? MeasurementNames.Of(own.Select(names => names.Names[0]))
            : FromFileNames(paths);
        return ([.. parts], joined.With([.. own.Select(names => names.Definitions[0])], own[0].Provenance));
    }

    /// <summary>
    /// Files that are merely numbered match by order. Any others are named after their files, since an alphabetical
    /// order is seldom that of the kernels.
    /// </summary>
    private static MeasurementNames FromFileNames(string[] paths)
    {
        string[] stems =
        [
            .. paths.Select(path =>
                Path.GetFileNameWithoutExtension(
                    path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
                    || path.EndsWith(".fz", StringComparison.OrdinalIgnoreCase)
                        ? path[..^3]
                        : path
                )
            ),
        ];
        BigInteger[][] numbers =
        [
            .. paths.Select(path =>
                NaturalOrder
                    .Digits()
                    .Matches(path)
                    .Select(run => BigInteger.Parse(run.ValueSpan, provider: null))
                    .ToArray()
            ),
        ];
        bool numbered =
            paths.DistinctBy(path => NaturalOrder.Digits().Replace(path, "0")).Count() == 1
            && numbers
                .Zip(numbers.Skip(1), (before, after) =>
                    after.Zip(before, BigInteger.Subtract).Where(step => !step.IsZero).ToArray()
                )
                .All(steps => steps is [{ IsOne: true }]);
        return numbered ? MeasurementNames.Unnamed(paths.Length) : MeasurementNames.Of(stems);
    }

    private static void Agree<T, TValue>(string[] paths, T[] parts, Func<T, TValue> property, string what)
    {
        TValue first = property(parts[0]);
        if (Array.FindIndex(parts, part => !Equals(property(part), first)) is int other and > 0)
        {
            throw SolaException.BadData(
                "FilesDiffer",
                $"'{paths[0]}' and '{paths[other]}' differ in {what}, so they cannot be measurements of one set. "
                    + $"Narrow the wildcard, or pipe the files in from Get-ChildItem to read each alone."
            );
        }
    }

    private static string Label(string[] paths) => InvariantText.Of($"{paths[0]} and {paths.Length - 1} more");
}
