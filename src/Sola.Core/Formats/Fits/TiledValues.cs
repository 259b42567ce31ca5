using Sola.Data;
using Sola.Formats.Storage;

namespace Sola.Formats.Fits;

/// <summary>The values of a tile-compressed image, unpacked as they are read.</summary>
internal sealed class TiledValues : PlaneSource
{
    private readonly ByteSource source;
    private readonly TileDecoder decoder;
    private readonly Slabs slabs;
    private readonly int[] shape,
        tile;

    public TiledValues(FitsUnit unit, int[] shape)
        : base(shape.Aggregate(1L, (count, axis) => count * axis), 1, 1)
    {
        BinaryTable table = new(unit);
        (source, this.shape, decoder) = (unit.Source, shape, new(unit, table));
        tile =
        [
            .. shape.Select(
                (length, axis) =>
                    Header.Indexed("ZTILE", shape.Length - axis) is var keyword && unit.Header.Has(keyword)
                        ? (int)Math.Min(length, unit.Count(keyword, long.MaxValue))
                    : axis == shape.Length - 1 ? length
                    : 1
            ),
        ];
        if (
            shape.Length == 0
            || tile.Contains(0)
            || table.RowSize > 4096
            || table.Rows != Enumerable.Range(0, shape.Length).Aggregate(1L, (count, axis) => count * TilesAlong(axis))
        )
        {
            throw FileErrors.Damaged(
                source.Path,
                $"it claims an image of [{string.Join(", ", shape)}] in tiles of [{string.Join(", ", tile)}], but "
                    + $"holds {table.Rows} tiles"
            );
        }

        if (Count / InflatedBytes.GreatestRatio > unit.DataSize)
        {
            throw FileErrors.Damaged(
                source.Path,
                $"it claims an image of [{string.Join(", ", shape)}], which its {unit.DataSize:N0} bytes of tiles "
                    + $"cannot hold"
            );
        }

        slabs = new(shape, tile, $"'{source.Path}'");
    }

    public override PlaneReader Open() => new Reader(this, source.Open());

    /// <summary>Fills boxes of an image of one plane, unpacking only the tiles that they touch.</summary>
    public void Read(PixelBox[] boxes, ImageWindow window)
    {
        (int height, int width, PixelBox bounds) = (tile[^2], tile[^1], window.Bounds);
        var values = new double[height * width];
        using ByteReader bytes = source.Open();
        for (int bottom = bounds.Bottom / height * height; bottom < bounds.Top; bottom += height)
        {
            for (int left = bounds.Left / width * width; left < bounds.Right; left += width)
            {
                PixelBox whole =
                        new(left, bottom, Math.Min(left + width, shape[^1]), Math.Min(bottom + height, shape[^2])),
                    part = whole.Needed(boxes);
                if (part.IsEmpty)
                {
                    continue;
                }

                int Start(int row) => (row - bottom) * whole.Width + part.Left - left;
                decoder.Decode(
                    bytes,
                    bottom / height * TilesAlong(shape.Length - 1) + left / width,
                    values.AsSpan(0, whole.Width * whole.Height),
                    Start(part.Bottom)..(Start(part.Top - 1) + part.Width)
                );
                for (int row = part.Bottom; row < part.Top; row++)
                {
                    window.Store(row, part.Left, values.AsSpan(Start(row), part.Width));
                }
            }
        }
    }

    private long TilesAlong(int axis) => ((long)shape[axis] + tile[axis] - 1) / tile[axis];

    /// <summary>Moves to the next position in a box, last axis fastest. Returns false after the last.</summary>
    private static bool Advance(int[] position, int[] steps, int[] extent, int axes)
    {
        for (int axis = axes - 1; axis >= 0; position[axis--] = 0)
        {
            if ((position[axis] += steps[axis]) < extent[axis])
            {
                return true;
            }
        }

        return false;
    }

    private sealed class Reader(TiledValues image, ByteReader bytes) : SlabReader(image.slabs)
    {
        private readonly int[] ones = [.. image.shape.Select(_ => 1)];
        private double[]? unpacked;

        public override void Dispose()
        {
            bytes.Dispose();
            base.Dispose();
        }

        protected override void Fill(Slab slab, Span<double> values)
        {
            int rank = ones.Length;
            int[] corner = new int[rank],
                size = new int[rank],
                inTile = new int[rank];
            unpacked ??= new double[image.tile.Aggregate((product, length) => product * length)];
            do
            {
                (long number, int count) = (0, 1);
                for (int axis = 0; axis < rank; axis++)
                {
                    number = number * image.TilesAlong(axis) + (slab.Corner[axis] + corner[axis]) / image.tile[axis];
                    count *= size[axis] = Math.Min(image.tile[axis], slab.Extent[axis] - corner[axis]);
                }

                image.decoder.Decode(bytes, number, unpacked.AsSpan(0, count), ..);
                for (int from = 0; from < count; from += size[^1], Advance(inTile, ones, size, rank - 1))
                {
                    int to = 0;
                    for (int axis = 0; axis < rank; axis++)
                    {
                        to = to * slab.Extent[axis] + corner[axis] + inTile[axis];
                    }

                    unpacked.AsSpan(from, size[^1]).CopyTo(values[to..]);
                }
            } while (Advance(corner, image.tile, slab.Extent, rank));
        }
    }
}
