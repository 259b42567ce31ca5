using Sola.Data;

namespace Sola.Formats.Storage;

/// <summary>
/// Serves runs of single values from unpacked slabs. Reading in order holds one slab. A reader that goes back, as one
/// of a covariance does, keeps as many as its share of memory allows.
/// </summary>
internal abstract class SlabReader(Slabs slabs) : PlaneReader
{
    private static readonly long MostKept =
        Math.Min(512 << 20, FileLimits.Memory / 4 / Environment.ProcessorCount) / sizeof(double);

    private Dictionary<long, double[]>? kept;
    private double[]? spare;
    private double[] values = [];
    private Slab? held;

    public sealed override void Read(long first, Span<double> planes)
    {
        for (int count; !planes.IsEmpty; first += count, planes = planes[count..])
        {
            kept ??= first < held?.First ? [] : null;
            if (held is null || first < held.First || first >= held.First + held.Length)
            {
                Slab next = slabs.Around(first);
                held = null;
                values = kept?.GetValueOrDefault(next.First) ?? Unpack(next);
                held = next;
            }

            count = (int)Math.Min(planes.Length, held.First + held.Length - first);
            values.AsSpan((int)(first - held.First), count).CopyTo(planes);
        }
    }

    protected abstract void Fill(Slab slab, Span<double> values);

    private double[] Unpack(Slab slab)
    {
        RunContext.Checkpoint();
        bool keep = (kept?.Count + 1L) * slabs.Longest <= MostKept;
        double[] unpacked = keep ? new double[slab.Length] : spare ??= new double[slabs.Longest];
        Fill(slab, unpacked.AsSpan(0, slab.Length));
        if (keep)
        {
            kept!.Add(slab.First, unpacked);
        }

        return unpacked;
    }
}
