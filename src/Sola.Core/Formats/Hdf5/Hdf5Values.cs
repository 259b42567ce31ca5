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

    public Hdf5Values(ByteSource source, IH5Dataset dataset, string name, int[] shape)
        : base(shape.Aggregate(1L, (count, axis) => count * axis), 1, 1)
    {
        (this.source, this.name, isScalar) = (source, name, shape.Length == 0);
        if (dataset.Type.Class == H5DataTypeClass.Compound || dataset.Layout.Class == H5DataLayoutClass.VirtualStorage)
        {
            throw FileErrors.Unsupported(source.Path, $"complex numbers, records or a virtual dataset in {FileErrors.Excerpt(name)}", "Save a plain array of real numbers.");
        }

        // Values that were never written would read as zeros, so the file must be long enough to hold them all.
        bool chunked = dataset.Layout.Class == H5DataLayoutClass.Chunked;
        source.Require(Count * dataset.Type.Size / (chunked ? InflatedBytes.GreatestRatio : 1));
        int[] chunk = chunked ? [.. dataset.Layout.Chunks.Take(shape.Length).Select(length => (int)Math.Clamp(length, 1, int.MaxValue))] : [.. shape.Select(_ => 1)];
        FileLimits.CheckMemory(FileLimits.CountValues([.. chunk.Select(length => (long)length)], $"'{source.Path}'") * sizeof(double), "for one chunk", $"'{source.Path}'");
        slabs = isScalar ? new([1], [1], name) : new(shape, chunk, $"'{source.Path}'");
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
