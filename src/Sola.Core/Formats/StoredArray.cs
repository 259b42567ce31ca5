using Sola.Data;
using Sola.Formats.Fits;
using Sola.Formats.Storage;

namespace Sola.Formats;

/// <summary>An array from any file or from the caller, before its axes have a meaning.</summary>
internal sealed record StoredArray
{
    /// <summary>What -Dataset calls it.</summary>
    public string Name { get; init; } = "";

    /// <summary>Its place in a FITS file, where the primary unit is 0, or its column in a table.</summary>
    public int? Number { get; init; }

    /// <summary>As NumPy shows it.</summary>
    public required int[] Shape { get; init; }

    /// <summary>The first axis, and not the last, is the fastest in <see cref="Values"/>.</summary>
    public bool ColumnMajor { get; init; }

    /// <summary>
    /// The values in their stored order, in planes of any size. An array that is never chosen is never unpacked or
    /// refused.
    /// </summary>
    public required Func<PlaneSource> Values { get; init; }

    /// <summary>FITS cards or HDF5 attributes.</summary>
    public Header Header { get; init; } = new();

    /// <summary>The format itself says that the last two axes are y and x.</summary>
    public bool IsImage { get; init; }

    /// <summary>The letters of the axes, where the file's form settles them.</summary>
    public string? Axes { get; init; }

    /// <summary>What the file calls each axis, as netCDF does. Null for an axis without a name.</summary>
    public IReadOnlyList<string?>? AxisNames { get; init; }

    /// <summary>A coordinate or a mask, which is read only when it is asked for or stands alone.</summary>
    public bool IsAuxiliary { get; init; }

    /// <summary>
    /// Adds to its header what is worth reading, or warning of, only once it is the array that is wanted.
    /// </summary>
    public Func<StoredArray, RunContext, StoredArray>? WhenChosen { get; init; }

    /// <summary>Null for the caller's own array.</summary>
    public ArrayFile? File { get; init; }

    /// <summary>For messages: the quoted path, or the parameter that the array came through.</summary>
    public required string Owner { get; init; }

    public long Length => Shape.Aggregate(1L, (count, axis) => count * axis);

    public string ShapeText => $"[{string.Join(", ", Shape)}]";

    public static StoredArray Of(double[] values, int[] shape, string owner) =>
        new()
        {
            Shape = shape,
            Values = () => new MemoryPlanes(values, 1, 1),
            Owner = owner,
        };

    public static StoredArray Of(NumericArray values, string owner) =>
        new()
        {
            Shape = [.. values.Shape],
            Values = () => values.Planes,
            IsImage = true,
            Owner = owner,
        };

    /// <summary>The same values, last axis fastest, in a shape that the caller gives.</summary>
    public StoredArray Shaped(IReadOnlyList<int> shape) =>
        shape.All(axis => axis > 0) && shape.Aggregate(1.0, (count, axis) => count * axis) == Length
            ? this with
            {
                Shape = [.. shape],
            }
            : throw SolaException.Argument(
                "ShapeMismatch",
                $"The {Length} values of {Owner} do not fill a shape of [{string.Join(", ", shape)}]. "
                    + $"Give the length of each axis, slowest first."
            );

    /// <summary>Planes over the last two axes, in the order of <see cref="Shape"/>.</summary>
    public PlaneSource ToPlanes(RunContext context) =>
        Arrange([.. Enumerable.Range(Math.Min(0, Shape.Length - 2), Math.Max(2, Shape.Length))], context);

    /// <summary>Planes with the axes in a new order. A negative entry adds an axis of length 1.</summary>
    public PlaneSource Arrange(int[] order, RunContext context)
    {
        if (Length == 0)
        {
            throw SolaException.BadData(
                "EmptyArray",
                $"{Owner} is an empty array, {ShapeText}. Give one that has values."
            );
        }

        long Stride(int axis) =>
            (ColumnMajor ? Shape.Take(axis) : Shape.Skip(axis + 1)).Aggregate(1L, (product, length) =>
                product * length
            );
        return Rearrangement.Arrange(
            Values(),
            [.. order.Select(axis => axis < 0 ? new Axis(1, 0) : new(Shape[axis], Stride(axis)))],
            Owner,
            context
        );
    }

    /// <summary>The values of an array that is a list, as a row or as a column.</summary>
    public double[] ToList(int limit, string what)
    {
        if (Shape.Count(axis => axis != 1) > 1 || Length == 0)
        {
            throw SolaException.BadData(
                "WrongShape",
                $"The {what} in {Owner} are an array of {ShapeText}. Give a plain list."
            );
        }

        var values = new double[FileLimits.Check(Length, limit, what, Owner)];
        using PlaneReader reader = Values().Open();
        reader.Read(0, values);
        return values;
    }
}
