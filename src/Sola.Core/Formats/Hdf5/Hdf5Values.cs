using Sola.Data;
using Sola.Formats.Storage;

namespace Sola.Formats.Hdf5;

/// <summary>The numbers of a dataset as they are stored, read a slab of chunks at a time.</summary>
internal sealed class Hdf5Values(ByteSource source, DatasetBytes stored, NumberType type, Slabs slabs)
    : PlaneSource(slabs.Total, 1, 1)
{
    public override PlaneReader Open() => new Reader(source.Open(), stored, type, slabs);

    private sealed class Reader(ByteReader bytes, DatasetBytes stored, NumberType type, Slabs slabs) : SlabReader(slabs)
    {
        public override void Dispose()
        {
            bytes.Dispose();
            base.Dispose();
        }

        protected override void Fill(Slab slab, Span<double> values) =>
            stored.Read(bytes, slab, values, type.Decode, double.NaN);
    }
}
