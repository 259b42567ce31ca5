namespace Sola.Numerics;

/// <summary>
/// One thread's scratch memory, handed out like a stack, so that each wave vector reuses the same warm pages.
/// What it hands out is not cleared, and lasts until the enclosing <see cref="Scope"/> ends.
/// </summary>
internal sealed unsafe class Arena : IDisposable
{
    private const long LeastBlock = 1 << 19;

    private readonly List<NativeBuffer> blocks = [];
    private int block;
    private long used;

    /// <summary>Whether its matrices are real.</summary>
    public bool IsReal { get; init; }

    public double* Doubles(long count)
    {
        count = (count + Simd.Alignment - 1) / Simd.Alignment * Simd.Alignment;
        for (; ; block++, used = 0)
        {
            if (block == blocks.Count)
            {
                blocks.Add(new(Math.Max(count, LeastBlock), clear: false));
            }

            if (used + count <= blocks[block].Length)
            {
                used += count;
                return blocks[block].Pointer + used - count;
            }
        }
    }

    public double* Zeros(int count)
    {
        double* values = Doubles(count);
        new Span<double>(values, Simd.Pad(count)).Clear();
        return values;
    }

    public ComplexMatrix Matrix(int rows, int columns)
    {
        // An odd number of cache lines from row to row spreads a column over all the cache's sets.
        // Even with no columns, the two parts of a complex matrix lie apart.
        int half = Simd.Pad(Math.Max(1, columns)),
            stride = IsReal ? (half + Simd.Alignment) | Simd.Alignment : 2 * half + Simd.Alignment;
        double* values = Doubles((long)rows * stride);
        return new(values, IsReal ? values : values + half, stride, rows, columns);
    }

    public ComplexMatrix Copy(ComplexMatrix source)
    {
        ComplexMatrix copy = Matrix(source.Rows, source.Columns);
        Elementwise.Copy(source, copy);
        return copy;
    }

    public ComplexMatrix Product(Operand left, ComplexMatrix right)
    {
        ComplexMatrix product = Matrix(left.Rows, right.Columns);
        Products.Multiply(left, right, product);
        return product;
    }

    public ComplexMatrix Adjoint(ComplexMatrix source)
    {
        ComplexMatrix adjoint = Matrix(source.Columns, source.Rows);
        Elementwise.Adjoint(source, adjoint);
        return adjoint;
    }

    public Mark Scope() => new(this, block, used);

    public void Dispose() => blocks.ForEach(buffer => buffer.Dispose());

    public readonly struct Mark(Arena arena, int block, long used) : IDisposable
    {
        public void Dispose() => (arena.block, arena.used) = (block, used);
    }
}
