using PureHDF;
using PureHDF.VOL.Native;
using Sola.Data;
using Sola.Formats.Storage;

namespace Sola.Formats.Hdf5;

/// <summary>The values of a dataset, read a slab of chunks at a time.</summary>
internal sealed class Hdf5Values : PlaneSource
{
    private readonly ByteSource source;
    private readonly string name;
    private readonly Slabs slabs;
    private readonly bool isScalar;

    private Hdf5Values(ByteSource source, IH5Dataset dataset, string name, int[] shape)
        : base(shape.Aggregate(1L, (count, axis) => count * axis), 1, 1)
    {
        (this.source, this.name, isScalar) = (source, name, shape.Length == 0);
        if (dataset.Type.Class == H5DataTypeClass.Compound || dataset.Layout.Class == H5DataLayoutClass.VirtualStorage)
        {
            throw FileErrors.Unsupported(
                source.Path,
                $"complex numbers, records or a virtual dataset in {FileErrors.Excerpt(name)}",
                "Save a plain array of real numbers."
            );
        }

        // Values that were never written would read as zeros, so the file must be long enough to hold them all.
        bool chunked = dataset.Layout.Class == H5DataLayoutClass.Chunked;
        source.Require(Count * dataset.Type.Size / (chunked ? InflatedBytes.GreatestRatio : 1));
        int[] chunk = chunked
            ? [.. dataset.Layout.Chunks.Take(shape.Length).Select(length => (int)Math.Clamp(length, 1, int.MaxValue))]
            : [.. shape.Select(_ => 1)];
        FileLimits.CheckMemory(
            FileLimits.CountValues([.. chunk.Select(length => (long)length)], $"'{source.Path}'") * sizeof(double),
            "for one chunk",
            $"'{source.Path}'"
        );
        slabs = isScalar ? new([1], [1], name) : new(shape, chunk, $"'{source.Path}'");
    }

    /// <summary>
    /// Values that lie in one piece are read in place, which is far quicker than through PureHDF's selections.
    /// </summary>
    public static PlaneSource Of(ByteSource source, IH5Dataset dataset, string name, int[] shape)
    {
        Hdf5Values values = new(source, dataset, name, shape);
        if (dataset.Layout.Class != H5DataLayoutClass.Contiguous || values.Count < 2)
        {
            return values;
        }

        // PureHDF does not say where they lie, but reading one leaves its stream behind it.
        using ByteStream stream = new(source, 0, source.WholeLength());
        using NativeFile file = H5File.Open(stream);
        IH5Dataset probe = file.Dataset(name);
        long EndOf(Func<int, int> index)
        {
            Hdf5Numbers.Read(
                probe,
                Hdf5Numbers.Select(new(0, 1, [.. shape.Select(index)], [.. shape.Select(_ => 1)])),
                1
            );
            return stream.Position;
        }

        IH5DataType type = dataset.Type;
        SampleKind kind =
            type.Class == H5DataTypeClass.FloatingPoint ? SampleKind.Float
            : type.FixedPoint.IsSigned ? SampleKind.Signed
            : SampleKind.Unsigned;
        long start = EndOf(_ => 0) - type.Size;
        return EndOf(length => length - 1) == start + values.Count * type.Size
            ? new RawValues(source, start, values.Count, new(kind, type.Size, Hdf5ByteOrder.IsBigEndian(type)))
            : values;
    }

    public override PlaneReader Open() => new Reader(this);

    private sealed class Reader(Hdf5Values array) : SlabReader(array.slabs)
    {
        private NativeFile? file;
        private IH5Dataset? dataset;

        public override void Dispose()
        {
            file?.Dispose();
            base.Dispose();
        }

        protected override void Fill(Slab slab, Span<double> values)
        {
            try
            {
                dataset ??= (file ??= Hdf5File.Open(array.source)).Dataset(array.name);
                Hdf5Numbers.Read(dataset, array.isScalar ? null : Hdf5Numbers.Select(slab), slab.Length).CopyTo(values);
            }
            catch (Exception error) when (Hdf5File.IsLibraryFailure(error))
            {
                throw Hdf5File.Failure(array.source.Path, error);
            }
        }
    }
}
