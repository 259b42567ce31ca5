using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sola.Data;

/// <summary>Planes of which a few rows can be read at a cost in proportion to their number.</summary>
internal abstract class FrameSource(long count, int rows, int columns) : PlaneSource(count, rows, columns)
{
    public abstract RowReader OpenRows();
}

/// <summary>Reads parts of frames in single precision. Each thread opens its own.</summary>
internal abstract class RowReader : IDisposable
{
    public static RowReader Of(PlaneSource frames) =>
        frames is FrameSource source ? source.OpenRows() : new WholeFrames(frames);

    /// <summary>Fills <paramref name="rows"/> with whole consecutive rows of one frame.</summary>
    public abstract void Read(int frame, int firstRow, Span<float> rows);

    public virtual void Dispose() { }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Narrow(ReadOnlySpan<double> values, Span<float> singles)
    {
        int i = 0;
        for (int half = Vector<double>.Count; i + 2 * half <= singles.Length; i += 2 * half)
        {
            Vector
                .Narrow(new Vector<double>(values[i..]), new Vector<double>(values[(i + half)..]))
                .CopyTo(singles[i..]);
        }

        for (; i < singles.Length; i++)
        {
            singles[i] = (float)values[i];
        }
    }

    private sealed class WholeFrames(PlaneSource frames) : RowReader
    {
        private readonly PlaneReader reader = frames.Open();
        private readonly double[] values = new double[frames.Area];
        private int held = -1;

        public override void Read(int frame, int firstRow, Span<float> rows)
        {
            if (frame != held)
            {
                held = -1;
                reader.Read(frame, values);
                held = frame;
            }

            Narrow(values.AsSpan(firstRow * frames.Columns), rows);
        }

        public override void Dispose()
        {
            reader.Dispose();
            base.Dispose();
        }
    }
}
