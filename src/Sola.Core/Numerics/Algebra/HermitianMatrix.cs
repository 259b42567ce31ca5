using System.Numerics;
using System.Runtime.CompilerServices;
using Lanes = System.Numerics.Vector<double>;

namespace Sola.Numerics;

/// <summary>
/// A view of a Hermitian matrix that is kept for many products, in floats or doubles. Its real part A′ is symmetric and
/// its imaginary part A″ antisymmetric, so the one real matrix C = A′ + A″ holds both, and Cᵀ = A′ − A″.
/// </summary>
/// <remarks>
/// It is scaled to a unit diagonal, and each row that it multiplies too, so floats never overflow. For that, one of
/// floats must be semidefinite; one of doubles need not be. It lies in panels of columns, in the order that a product
/// reads them.
/// </remarks>
/// <param name="room">Of <see cref="Length"/> doubles.</param>
internal readonly unsafe struct HermitianMatrix<TReal>(double* room, int size)
    where TReal : unmanaged, IFloatingPointIeee754<TReal>
{
    /// <summary>Elements in a cache line, which no vector is wider than.</summary>
    private static int Line => Simd.CacheLine / sizeof(TReal);

    /// <summary>The columns of a panel: two vectors, or a line.</summary>
    private static int Panel
    {
        [MethodImpl(Simd.Inline)]
        get => Simd.Width == 8 ? 2 * Line : Line;
    }

    /// <summary>Of the rows that it multiplies: an odd number of lines, which spreads them over the cache.</summary>
    private int Stride => Width | Line;

    private int Width => (size + Panel - 1) / Panel * Panel;

    private double* Roots => room;

    private TReal* Values => (TReal*)(room + Simd.Pad(size));

    public static long Length(int size) =>
        Simd.Pad(size) + (long)size * new HermitianMatrix<TReal>(null, size).Width * sizeof(TReal) / sizeof(double);

    /// <param name="matrix">Its upper triangle, from which the lower is filled.</param>
    [MethodImpl(Simd.Hot)]
    public void Fill(ComplexMatrix matrix, Arena arena)
    {
        using Arena.Mark scope = arena.Scope();
        Elementwise.MirrorUpper(matrix);
        double* inverses = arena.Zeros(size);
        new Span<double>(Roots, Simd.Pad(size)).Clear();
        for (int a = 0; a < size; a++)
        {
            // Only in a semidefinite matrix does a zero on the diagonal empty its row.
            double diagonal = Math.Abs(matrix.Diagonal(a));
            Roots[a] = diagonal == 0 && typeof(TReal) == typeof(double) ? 1 : Math.Sqrt(diagonal);
            inverses[a] = Roots[a] > 0 ? 1 / Roots[a] : 0;
        }

        TReal* row = Matrix(1, arena);
        for (int a = 0; a < size; a++)
        {
            double* re = matrix.Re + a * matrix.Stride,
                im = matrix.Im + a * matrix.Stride;
            Put(re, inverses[a], im, matrix.IsReal ? 0 : inverses[a], inverses, row);
            for (int x = 0; x < Width; x += Panel)
            {
                Unsafe.CopyBlock(Values + x * size + a * Panel, row + x, (uint)(Panel * sizeof(TReal)));
            }
        }
    }

    /// <summary>
    /// rows × this, by three real products. With s = (x′ + x″) A′, the real part is s − x″C and the imaginary part is
    /// s − x′Cᵀ.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public ComplexMatrix Multiply(ComplexMatrix rows, Arena arena)
    {
        ComplexMatrix product = arena.Matrix(rows.Rows, size);
        using Arena.Mark scope = arena.Scope();
        double* norms = arena.Doubles(rows.Rows),
            squares = arena.Doubles(size);
        for (int a = 0; a < size; a++)
        {
            squares[a] = Roots[a] * Roots[a];
        }

        for (int i = 0; i < rows.Rows; i++)
        {
            norms[i] = Math.Sqrt(Elementwise.RowSquares(rows, i, squares));
        }

        TReal* first = Scaled(rows, rows.IsReal ? 1 : 0, rows.IsReal ? 0 : -1, norms, arena),
            plain = Matrix(rows.Rows, arena);
        if (rows.IsReal)
        {
            for (int x = 0; x < Width; x += Panel)
            {
                Times(first, rows.Rows, Values + x * size, plain + x, x, 0, 1);
            }

            Take(plain, null, norms, product.Re, product);
            return product;
        }

        TReal* second = Scaled(rows, -1, 0, norms, arena),
            both = Scaled(rows, 0.5, 0.5, norms, arena),
            mirrored = Matrix(rows.Rows, arena),
            shared = Matrix(rows.Rows, arena),
            panel = (TReal*)arena.Doubles(Width * Panel);
        for (int x = 0; x < Width; x += Panel)
        {
            Simd.Run<TReal, Mirror>(new(Values, panel, size, x, adds: false));
            Times(second, rows.Rows, panel, mirrored + x, x, 0, 3);
            Times(first, rows.Rows, Values + x * size, plain + x, x, 1, 3);
            Simd.Run<TReal, Mirror>(new(Values, panel, size, x, adds: true));
            Times(both, rows.Rows, panel, shared + x, x, 2, 3);
        }

        Take(shared, plain, norms, product.Re, product);
        Take(shared, mirrored, norms, product.Im, product);
        return product;
    }

    private TReal* Matrix(int rows, Arena arena) =>
        (TReal*)arena.Doubles((long)rows * Stride * sizeof(TReal) / sizeof(double));

    /// <summary>real x′ + imaginary x″, with each row over its norm.</summary>
    [MethodImpl(Simd.Hot)]
    private TReal* Scaled(in ComplexMatrix rows, double real, double imaginary, double* norms, Arena arena)
    {
        TReal* left = Matrix(rows.Rows, arena);
        for (int i = 0; i < rows.Rows; i++)
        {
            double unit = norms[i] > 0 ? 1 / norms[i] : 0;
            nint at = i * rows.Stride;
            Put(rows.Re + at, real * unit, rows.Im + at, imaginary * unit, Roots, left + i * Stride);
        }

        return left;
    }

    /// <summary>
    /// One of a panel's products. It fetches its share of the same panel in the matrix that follows this one, which is
    /// usually the next to be used.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private void Times(TReal* left, int rows, TReal* panel, TReal* to, int x, int share, int shares)
    {
        int bytes = size * Panel * sizeof(TReal) / shares;
        byte* next = (byte*)(Values + x * size) + sizeof(double) * Length(size) + share * bytes;
        RealProducts.MultiplyPanel(left, rows, size, panel, to, Stride, Panel, next, bytes);
    }

    /// <summary>to = (one × first + other × second) × scales, and zeros in the padding.</summary>
    [MethodImpl(Simd.Hot)]
    private void Put(double* first, double one, double* second, double other, double* scales, TReal* to)
    {
        int x = 0,
            step = Vector<TReal>.Count;
        for (; x + step <= size; x += step)
        {
            Lanes low = Mix(first + x, one, second + x, other, scales + x);
            if (typeof(TReal) == typeof(double))
            {
                low.Store((double*)(to + x));
                continue;
            }

            int next = x + Lanes.Count;
            Vector.Narrow(low, Mix(first + next, one, second + next, other, scales + next)).Store((float*)(to + x));
        }

        for (int end = Width; x < end; x++)
        {
            to[x] = x < size ? TReal.CreateTruncating((one * first[x] + other * second[x]) * scales[x]) : TReal.Zero;
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Lanes Mix(double* first, double one, double* second, double other, double* scales) =>
        (one * Vector.Load(first) + other * Vector.Load(second)) * Vector.Load(scales);

    /// <summary>One part of the product, from the sum of one or two real ones, back in its own units.</summary>
    [MethodImpl(Simd.Hot)]
    private void Take(TReal* first, TReal* second, double* norms, double* to, in ComplexMatrix product)
    {
        double* roots = Roots;
        for (int i = 0, stride = Stride; i < product.Rows; i++, to += product.Stride)
        {
            for (int x = 0, at = i * stride; x < size; x += Vector<TReal>.Count, at += Vector<TReal>.Count)
            {
                Vector<TReal> sum = Vector.Load(first + at) + (second is null ? default : Vector.Load(second + at));
                Lanes low = Vector.AsVectorDouble(sum);
                if (typeof(TReal) == typeof(float))
                {
                    Vector.Widen(Vector.AsVectorSingle(sum), out low, out Lanes high);
                    if (x + Lanes.Count < size)
                    {
                        (norms[i] * high * Vector.Load(roots + x + Lanes.Count)).Store(to + x + Lanes.Count);
                    }
                }

                (norms[i] * low * Vector.Load(roots + x)).Store(to + x);
            }
        }
    }

    /// <summary>Writes the panel of Cᵀ from column x on, or adds that of C to it.</summary>
    private readonly struct Mirror(TReal* values, TReal* panel, int size, int x, bool adds) : ILaneWork
    {
        [MethodImpl(Simd.Hot)]
        public void Run<T>()
            where T : unmanaged, ILanes<T>
        {
            if (adds)
            {
                for (
                    T* to = (T*)panel, from = (T*)(values + x * size), end = (T*)(panel + size * Panel);
                    to < end;
                    to++
                )
                {
                    *to += *from++;
                }

                return;
            }

            int rows = Math.Min(Panel, size - x);
            if (rows < Panel)
            {
                new Span<TReal>(panel, size * Panel).Clear();
            }

            for (int column = 0; column < size; column += Panel)
            {
                TReal* block = values + column * size + x * Panel;
                Planes.Transpose<T, TReal>(block, Panel, panel + column * Panel, Panel, rows, Panel);
            }
        }
    }
}
