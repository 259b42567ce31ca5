using System.Numerics;
using PureHDF;
using PureHDF.Selections;
using Sola.Formats.Storage;

namespace Sola.Formats.Hdf5;

/// <summary>
/// Reads HDF5's integers and floats as doubles. PureHDF converts no types, so each is read as itself.
/// </summary>
internal static class Hdf5Numbers
{
    private interface IReadable
    {
        T[] Read<T>()
            where T : struct;
    }

    /// <summary>Null for a type that is no real number.</summary>
    public static double[]? Read(IH5Attribute attribute) => Convert(attribute.Type, new FromAttribute(attribute));

    public static double[] Read(IH5Dataset dataset, Selection? selection, int count) =>
        Convert(dataset.Type, new FromDataset(dataset, selection, count))
        ?? throw new NotSupportedException($"{dataset.Name} does not hold real numbers.");

    public static HyperslabSelection Select(Slab slab) =>
        new(
            slab.Corner.Length,
            Array.ConvertAll(slab.Corner, index => (ulong)index),
            Array.ConvertAll(slab.Extent, length => (ulong)length)
        );

    private static double[]? Convert(IH5DataType type, IReadable source) =>
        (type.Class, type.Size) switch
        {
            (H5DataTypeClass.FloatingPoint, 8) => source.Read<double>(),
            (H5DataTypeClass.FloatingPoint, 4) => Widen<float>(source),
            (H5DataTypeClass.FloatingPoint, 2) => Widen<Half>(source),
            (H5DataTypeClass.FixedPoint, 1) => type.FixedPoint.IsSigned ? Widen<sbyte>(source) : Widen<byte>(source),
            (H5DataTypeClass.FixedPoint, 2) => type.FixedPoint.IsSigned ? Widen<short>(source) : Widen<ushort>(source),
            (H5DataTypeClass.FixedPoint, 4) => type.FixedPoint.IsSigned ? Widen<int>(source) : Widen<uint>(source),
            (H5DataTypeClass.FixedPoint, 8) => type.FixedPoint.IsSigned ? Widen<long>(source) : Widen<ulong>(source),
            _ => null,
        };

    private static double[] Widen<T>(IReadable source)
        where T : struct, INumberBase<T> => Array.ConvertAll(source.Read<T>(), double.CreateTruncating);

    private sealed record FromAttribute(IH5Attribute Attribute) : IReadable
    {
        public T[] Read<T>()
            where T : struct => Hdf5ByteOrder.Read(Attribute.Type, () => Attribute.Read<T[]>());
    }

    private sealed record FromDataset(IH5Dataset Dataset, Selection? Selection, int Count) : IReadable
    {
        public T[] Read<T>()
            where T : struct =>
            Hdf5ByteOrder.Read(Dataset.Type, () => Dataset.Read<T[]>(Selection, memoryDims: [(ulong)Count]));
    }
}
