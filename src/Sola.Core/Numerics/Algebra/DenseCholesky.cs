using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Sola.Numerics;

/// <summary>
/// A large real symmetric matrix and, in its place, its factor L with A = L Lᵀ. Only the lower triangle is kept, in
/// panels of 24 rows stored column by column, so that both operands of every product are read in order with no packing.
/// </summary>
internal sealed unsafe class DenseCholesky(int size) : IDisposable
{
    /// <summary>A multiple of three vectors of any width.</summary>
    private const int Rows = 24;

    private const int TileColumns = 4;

    /// <summary>Panels in a block column, and in one thread's task.</summary>
    private const int Block = 8;

    /// <summary>Columns of a panel that stay in the first-level cache.</summary>
    private const int Depth = 6 * Rows;

    private readonly int panels = (size + Rows - 1) / Rows;
    private readonly NativeBuffer values = new(Start((size + Rows - 1) / Rows), clear: false);

    /// <summary>The memory that a matrix of this size takes.</summary>
    public static double Bytes(double size) => sizeof(double) * (size + Rows) * (size + 2 * Rows) / 2;

    /// <summary>
    /// Sets the matrix. <paramref name="row"/> fills a span with the start of row i, up to and with the diagonal.
    /// </summary>
    public void Fill(Action<int, Span<double>> row, RunContext context) =>
        context.ForEach(
            "Building the matrix",
            panels,
            () => new NativeBuffer((long)Rows * Rows * panels, clear: false),
            (panel, scratch) =>
            {
                int width = (panel + 1) * Rows;
                for (int i = 0; i < Rows; i++)
                {
                    int index = panel * Rows + i;
                    Span<double> line = scratch.Slice(i * width, width);
                    line[(index < size ? index : 0)..].Clear();
                    if (index < size)
                    {
                        row(index, line[..(index + 1)]);
                    }
                    else
                    {
                        line[index] = 1;
                    }
                }

                Planes.Transpose(scratch.Pointer, width, Panel(panel), Rows, Rows, width);
            }
        );

    /// <summary>
    /// Factorises in place. False, with the contents lost, where a pivot falls under <paramref name="floor"/> times its
    /// diagonal entry.
    /// </summary>
    public bool TryFactor(double floor, RunContext context) => Simd.Run(new Factoring(this, floor, context)).Succeeded;

    /// <summary>
    /// Fills and factorises a matrix that may be singular, and returns whether it was. Its diagonal is then multiplied
    /// by 1 + the least ridge that lets it through, and zeros there become 1.
    /// </summary>
    public bool FactorSemidefinite(Action<int, Span<double>> row, RunContext context)
    {
        const double SingularPivot = 1e-13,
            FirstRidge = 1e-11;
        for (double ridge = 0; ridge < 1; ridge = Math.Max(FirstRidge, 30 * ridge))
        {
            Fill(
                (i, line) =>
                {
                    row(i, line);
                    line[i] = ridge > 0 && line[i] <= 0 ? 1 : line[i] * (1 + ridge);
                },
                context
            );
            if (TryFactor(SingularPivot, context))
            {
                return ridge > 0;
            }
        }

        throw SolaException.BadData(
            "Overflow",
            $"The equations overflow. Rescale the kernels, the noise or -Mu to ordinary magnitudes."
        );
    }

    /// <summary>Replaces b by A⁻¹ b. Threads may share the factor.</summary>
    public void Solve(Span<double> b)
    {
        var padded = new double[panels * Rows];
        b.CopyTo(padded);
        fixed (double* x = padded)
        {
            Simd.Run(new Solving(this, x));
        }

        padded.AsSpan(0, size).CopyTo(b);
    }

    public void Dispose() => values.Dispose();

    private static long Start(long panel) => Rows * Rows * panel * (panel + 1) / 2;

    /// <summary>c[row, j] −= Σ_k a[row, k] b[j, k], for a panel's rows and four columns j.</summary>
    [MethodImpl(Simd.Hot)]
    private static void SubtractProduct<T>(double* panel, double* four, nint depth, double* c)
        where T : unmanaged, ISimd<T>
    {
        for (int row = 0; row < Rows; row += 3 * T.Width)
        {
            T c00 = default,
                c01 = default,
                c02 = default,
                c10 = default,
                c11 = default,
                c12 = default;
            T c20 = default,
                c21 = default,
                c22 = default,
                c30 = default,
                c31 = default,
                c32 = default;
            for (double* a = panel + row, b = four, end = four + depth * Rows; b < end; a += Rows, b += Rows)
            {
                T a0 = T.Load(a),
                    a1 = T.Load(a + T.Width),
                    a2 = T.Load(a + 2 * T.Width);
                MultiplyAdd(a0, a1, a2, T.Broadcast(b[0]), ref c00, ref c01, ref c02);
                MultiplyAdd(a0, a1, a2, T.Broadcast(b[1]), ref c10, ref c11, ref c12);
                MultiplyAdd(a0, a1, a2, T.Broadcast(b[2]), ref c20, ref c21, ref c22);
                MultiplyAdd(a0, a1, a2, T.Broadcast(b[3]), ref c30, ref c31, ref c32);
            }

            Subtract((T*)(c + row), c00, c01, c02);
            Subtract((T*)(c + row + Rows), c10, c11, c12);
            Subtract((T*)(c + row + 2 * Rows), c20, c21, c22);
            Subtract((T*)(c + row + 3 * Rows), c30, c31, c32);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void MultiplyAdd<T>(T a0, T a1, T a2, T b, ref T c0, ref T c1, ref T c2)
        where T : unmanaged, ISimd<T>
    {
        T.AddProduct(ref c0, a0, b);
        T.AddProduct(ref c1, a1, b);
        T.AddProduct(ref c2, a2, b);
    }

    [MethodImpl(Simd.Inline)]
    private static void Subtract<T>(T* from, T c0, T c1, T c2)
        where T : unmanaged, ISimd<T>
    {
        from[0] -= c0;
        from[1] -= c1;
        from[2] -= c2;
    }

    private double* Panel(int panel)
    {
        Debug.Assert((uint)panel < panels);
        return values.Pointer + Start(panel);
    }

    private double* At(int row, int column)
    {
        Debug.Assert((uint)column < (row / Rows + 1) * Rows);
        return Panel(row / Rows) + column * Rows + row % Rows;
    }

    /// <summary>Left-looking: a block column takes in all those before it, and then its own triangle.</summary>
    private bool Factor<T>(double floor, RunContext context)
        where T : unmanaged, ISimd<T>
    {
        double[] least = [.. Enumerable.Range(0, panels * Rows).Select(i => floor * *At(i, i))];
        RunContext workers = context with { Threads = panels > 4 * Block ? context.Threads : 1 };
        for (int first = 0; first < panels; first += Block)
        {
            int end = Math.Min(first + Block, panels);
            workers.ForEach("", end - first, i => Update<T>(first, end, end - 1 - i, end - i));
            if (!Enumerable.Range(first, end - first).All(panel => Finish<T>(first, panel + 1, panel, least)))
            {
                return false;
            }

            workers.ForEach("", (panels - end + Block - 1) / Block, task =>
            {
                int from = end + task * Block,
                    to = Math.Min(from + Block, panels);
                Update<T>(first, end, from, to);
                for (int panel = from; panel < to; panel++)
                {
                    Finish<T>(first, end, panel, least);
                }
            });
            double share = (double)end / panels;
            context.Progress?.Invoke("Factorising the matrix", share * share * (3 - 2 * share));
        }

        return true;
    }

    /// <summary>
    /// Subtracts the finished columns' part from the block column [first, end) of the panels [from, to).
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Update<T>(int first, int end, int from, int to)
        where T : unmanaged, ISimd<T>
    {
        for (int k = 0; k < first * Rows; k += Depth)
        {
            for (int panel = from; panel < to; panel++)
            {
                double* rows = Panel(panel);
                for (int column = first * Rows; column < Math.Min(end, panel + 1) * Rows; column += TileColumns)
                {
                    SubtractProduct<T>(
                        rows + k * Rows,
                        At(column, k),
                        Math.Min(Depth, first * Rows - k),
                        rows + column * Rows
                    );
                }
            }
        }
    }

    /// <summary>
    /// Solves a panel against the block column's triangle, taking pivots where it is part of that triangle.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private bool Finish<T>(int first, int end, int panel, double[] least)
        where T : unmanaged, ISimd<T>
    {
        double* rows = Panel(panel);
        for (int column = first * Rows; column < end * Rows; column++)
        {
            int tile = column - column % TileColumns;
            T* target = (T*)(rows + column * Rows);
            if (column == tile)
            {
                SubtractProduct<T>(
                    rows + first * Rows * Rows,
                    At(column, first * Rows),
                    column - first * Rows,
                    (double*)target
                );
            }

            for (int k = tile; k < column; k++)
            {
                T factor = T.Broadcast(*At(column, k));
                for (int i = 0; i * T.Width < Rows; i++)
                {
                    target[i] = T.MultiplySubtract(((T*)(rows + k * Rows))[i], factor, target[i]);
                }
            }

            double pivot = *At(column, column);
            if (column / Rows == panel)
            {
                if (!(pivot > Math.Max(least[column], 0)))
                {
                    return false;
                }

                pivot = Math.Sqrt(pivot);
                new Span<double>(target, column % Rows).Clear();
            }

            T inverse = T.Broadcast(1 / pivot);
            for (int i = 0; i * T.Width < Rows; i++)
            {
                target[i] *= inverse;
            }
        }

        return true;
    }

    [MethodImpl(Simd.Hot)]
    private void Solve<T>(double* x)
        where T : unmanaged, ISimd<T>
    {
        for (int panel = 0; panel < panels; panel++)
        {
            RunContext.Checkpoint();
            double* own = x + panel * Rows,
                column = Panel(panel);
            for (int j = 0; j < (panel + 1) * Rows; j++, column += Rows)
            {
                int diagonal = j - panel * Rows;
                double solved = diagonal < 0 ? x[j] : x[j] / column[diagonal];
                for (int i = 0; i < Rows; i += T.Width)
                {
                    T.Store(T.MultiplySubtract(T.Load(column + i), T.Broadcast(solved), T.Load(own + i)), own + i);
                }

                x[j] = solved;
            }
        }

        for (int panel = panels - 1; panel >= 0; panel--)
        {
            RunContext.Checkpoint();
            double* own = x + panel * Rows;
            for (int j = (panel + 1) * Rows - 1; j >= 0; j--)
            {
                // Within the triangle x[j] is one of the panel's own, and must stay out of its sum.
                double* column = Panel(panel) + j * Rows;
                double rest = x[j];
                x[j] = 0;
                T sum = default;
                for (int i = 0; i < Rows; i += T.Width)
                {
                    sum = T.MultiplyAdd(T.Load(column + i), T.Load(own + i), sum);
                }

                rest -= T.Sum(sum);
                x[j] = j < panel * Rows ? rest : rest / column[j - panel * Rows];
            }
        }
    }

    private struct Factoring(DenseCholesky matrix, double floor, RunContext context) : IVectorWork
    {
        public bool Succeeded { get; private set; }

        public void Run<T>()
            where T : unmanaged, ISimd<T> => Succeeded = matrix.Factor<T>(floor, context);
    }

    private readonly struct Solving(DenseCholesky matrix, double* x) : IVectorWork
    {
        public void Run<T>()
            where T : unmanaged, ISimd<T> => matrix.Solve<T>(x);
    }
}
