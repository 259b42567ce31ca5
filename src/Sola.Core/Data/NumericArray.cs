using System.Dynamic;
using System.Linq.Expressions;

namespace Sola.Data;

/// <summary>
/// A read-only array, slowest axis first as NumPy shows it. It is not enumerable, so a pipeline never unrolls it,
/// and its values are read or computed only when asked for.
/// </summary>
public sealed class NumericArray : IDynamicMetaObjectProvider
{
    private readonly int[] shape;
    private CachedPlane? lastRead;

    /// <param name="planes">The values, whose planes are the last two axes.</param>
    /// <param name="leadingAxes">The lengths of the other axes.</param>
    internal NumericArray(PlaneSource planes, params int[] leadingAxes)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(
            planes.Count,
            leadingAxes.Aggregate(1L, (count, axis) => count * axis)
        );
        Planes = planes;
        shape = [.. leadingAxes, planes.Rows, planes.Columns];
    }

    public IReadOnlyList<int> Shape => shape.AsReadOnly();

    public long Length => Planes.Count * Planes.Area;

    internal PlaneSource Planes { get; }

    public double this[int y, int x] => At(y, x);

    public double this[int i, int y, int x] => At(i, y, x);

    public double this[int i, int j, int y, int x] => At(i, j, y, x);

    public double this[int i, int j, int k, int y, int x] => At(i, j, k, y, x);

    /// <summary>The part at one index of the first axis.</summary>
    public NumericArray Slice(int index)
    {
        if (shape.Length == 2 || index < 0 || index >= shape[0])
        {
            throw SolaException.Argument(
                "BadIndex",
                $"{this} has no slice {index}. Slices count from 0, and need three axes or more."
            );
        }

        long count = Planes.Count / shape[0];
        return new(new SelectedPlanes(Planes, count, plane => index * count + plane), shape[1..^2]);
    }

    /// <summary>A flat copy, last axis fastest.</summary>
    public double[] ToArray()
    {
        if (Length > Array.MaxLength)
        {
            throw SolaException.Limit(
                "ArrayTooLarge",
                $"{this} is too large for one array. Take it in parts with Slice()."
            );
        }

        var values = new double[Length];
        using PlaneReader reader = Planes.Open();
        reader.Read(0, values);
        return values;
    }

    public override string ToString() => $"double[{string.Join(", ", shape)}]";

    DynamicMetaObject IDynamicMetaObjectProvider.GetMetaObject(Expression parameter) =>
        new ArrayIndexing(parameter, this);

    /// <summary>As <see cref="ToArray"/>, but with no copy of values that are in memory.</summary>
    internal ReadOnlySpan<double> AsSpan() => (Planes as MemoryPlanes)?.Whole ?? ToArray();

    /// <summary>A copy of the last axis, at one index of each of the others.</summary>
    internal double[] Row(ReadOnlySpan<int> index) => From([.. index, 0])[..shape[^1]].ToArray();

    internal double At(params ReadOnlySpan<int> index) => From(index)[0];

    /// <summary>The values from an index to the end of its plane.</summary>
    private ReadOnlySpan<double> From(ReadOnlySpan<int> index)
    {
        long flat = 0;
        for (int axis = 0; axis < index.Length; axis++)
        {
            if (index.Length != shape.Length || index[axis] < 0 || index[axis] >= shape[axis])
            {
                throw SolaException.Argument(
                    "BadIndex",
                    $"[{string.Join(", ", index.ToArray())}] is outside {this}. "
                        + $"Give one index for each axis, counting from 0."
                );
            }

            flat = flat * shape[axis] + index[axis];
        }

        (long plane, long pixel) = Math.DivRem(flat, Planes.Area);
        CachedPlane? cached = lastRead;
        if (cached?.Index != plane)
        {
            cached = new(plane, new double[Planes.Area]);
            using PlaneReader reader = Planes.Open();
            reader.Read(plane, cached.Values);
            lastRead = cached;
        }

        return cached.Values.AsSpan((int)pixel);
    }

    private sealed record CachedPlane(long Index, double[] Values);
}
