using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// A <see cref="BlockSystem"/> as a tridiagonal one, so that a value of μ costs next to nothing: (I + (μ − μ0) T) x = c
/// in measurement space, or (μI + T) x = c in model space, where μ0 is 0. Either way the variance is xᴴTx.
/// </summary>
/// <param name="Matrix">T</param>
/// <param name="Right">c, a column for each target.</param>
/// <param name="Origin">μ0</param>
/// <param name="Lowest">Below this μ, rounding takes over.</param>
/// <param name="Highest">The same above.</param>
internal readonly unsafe record struct ReducedCurve(
    Tridiagonal Matrix,
    ComplexMatrix Right,
    double Origin,
    double Lowest,
    double Highest
)
{
    /// <summary>The system must be definite by this much.</summary>
    private const double Margin = 1e-12;

    public static ReducedCurve InMeasurementSpace(Tridiagonal matrix, ComplexMatrix right, double origin)
    {
        bool IsSafe(double mu) => matrix.IsDefinite(1 - Margin * Math.Max(1, mu / origin), mu - origin);
        double lowest = 0,
            highest = double.PositiveInfinity;
        while (!IsSafe(lowest) && lowest < origin)
        {
            lowest = Math.Max(2 * Margin * origin, 4 * lowest);
        }

        // With no noise-free direction, no μ is too large.
        if (!matrix.IsDefinite(-Margin, origin))
        {
            for (highest = origin / Margin / 2; !IsSafe(highest) && highest > origin; highest /= 4) { }
        }

        return new(matrix, right, origin, lowest, highest);
    }

    /// <summary>
    /// Here x grows as 1/μ where T is null, and magnifies its rounding. The curve ends before that shows in the
    /// variance.
    /// </summary>
    public static ReducedCurve InModelSpace(Tridiagonal matrix, ComplexMatrix right, Arena arena)
    {
        double bound = Math.Max(matrix.Bound(), 1e-150);
        ReducedCurve curve = new(matrix, right, 0, 0, double.PositiveInfinity);
        double lowest = 1e-5 * bound;
        for (; lowest > Margin * bound; lowest /= 10)
        {
            using Arena.Mark scope = arena.Scope();
            ComplexMatrix x = curve.Solve(
                [.. Enumerable.Repeat(lowest / 10, right.Columns)],
                arena,
                out double* variances
            );
            double* squares = Elementwise.ColumnDots(x, x, arena);
            if (Enumerable.Range(0, right.Columns).Any(Shows(squares, variances, bound)))
            {
                break;
            }
        }

        return curve with
        {
            Lowest = lowest,
        };

        static Func<int, bool> Shows(double* squares, double* variances, double bound) =>
            column => 1e-16 * bound * squares[column] > 1e-4 * variances[column];
    }

    [MethodImpl(Simd.Hot)]
    public bool Covers(double[] mu)
    {
        bool covers = true;
        foreach (double value in mu)
        {
            covers &= value >= Lowest && value <= Highest;
        }

        return covers;
    }

    /// <summary>x and the variance, for a μ for each column.</summary>
    [MethodImpl(Simd.Hot)]
    public ComplexMatrix Solve(ReadOnlySpan<double> mu, Arena arena, out double* variances)
    {
        double* values = arena.Doubles(mu.Length);
        new Span<double>(values, Simd.Pad(mu.Length)).Fill(mu[^1]);
        mu.CopyTo(new(values, mu.Length));
        Coefficients(values, Simd.Pad(mu.Length), arena, out double* shift, out double* scale);
        ComplexMatrix x = arena.Matrix(Matrix.Size, mu.Length);
        variances = arena.Doubles(mu.Length);
        Matrix.Solve(shift, scale, Right, x, variances, arena);
        return x;
    }

    /// <summary>
    /// The cost and the variance at several points. Each array but the first has a run for each, padded like a row of
    /// c.
    /// </summary>
    /// <param name="powers">The cost of zero weights, for each column.</param>
    /// <param name="mu">Values outside the curve's range count as its nearer end.</param>
    /// <param name="points">How many runs there are.</param>
    /// <param name="costs">Receives the least total cost, less the noise's part of it.</param>
    /// <param name="variances">Receives the variance.</param>
    /// <param name="arena">Scratch.</param>
    [MethodImpl(Simd.Hot)]
    public void Evaluate(double* powers, double* mu, int points, double* costs, double* variances, Arena arena)
    {
        using Arena.Mark scope = arena.Scope();
        int width = Simd.Pad(Right.Columns);
        Coefficients(mu, points * width, arena, out double* shift, out double* scale);
        Matrix.Forms(shift, scale, points, Right, costs, variances);
        for (int run = 0; run < points * width; run += width)
        {
            for (int column = 0, at = run; column < width; column += Vector<double>.Count, at += Vector<double>.Count)
            {
                Vector<double> value = Clamp(mu + at),
                    projection = Vector.Load(costs + at);
                Vector<double> total = Origin > 0 ? Vector.Load(powers + column) - projection : value * projection;
                (total - value * Vector.Load(variances + at)).Store(costs + at);
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private Vector<double> Clamp(double* mu) =>
        Vector.MinNative(Vector.MaxNative(Vector.Load(mu), new(Lowest)), new(Highest));

    /// <summary>The system at each μ is shift I + scale T.</summary>
    [MethodImpl(Simd.Hot)]
    private void Coefficients(double* mu, int count, Arena arena, out double* shift, out double* scale)
    {
        shift = arena.Doubles(count);
        scale = arena.Doubles(count);
        for (int at = 0; at < count; at += Vector<double>.Count)
        {
            Vector<double> value = Clamp(mu + at);
            (Origin > 0 ? Vector<double>.One : value).Store(shift + at);
            (Origin > 0 ? value - new Vector<double>(Origin) : Vector<double>.One).Store(scale + at);
        }
    }
}
