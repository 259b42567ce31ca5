using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Observed.Tracking;

/// <summary>
/// Samples a frame along rows of a patch's fine grid, with the polynomial of degree 5 through 6 × 6 pixels. Single
/// precision places a point within 0.001 pixel. It holds scratch: one a thread.
/// </summary>
internal sealed class RowSampler
{
    private const int Taps = 6,
        TapsBefore = 2;

    /// <summary>[power, tap]: the coefficient of that power of the fraction in that tap's weight.</summary>
    private readonly Vector256<float>[] lagrange = LagrangeWeights();

    private readonly float[] offsets,
        acrossFractions,
        upFractions,
        upWeights;

    /// <summary>Of each point's first tap, from the box's corner.</summary>
    private readonly int[] places;

    public RowSampler(PostelGrid grid)
    {
        int padded = (grid.FineSize + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;
        offsets = [.. Enumerable.Range(0, padded).Select(point => (float)grid.FineOffset(point))];
        (acrossFractions, upFractions, places) = (new float[padded], new float[padded], new int[padded]);
        upWeights = new float[padded * Vector256<float>.Count];
    }

    /// <summary>A point that is behind the limb, or that needs a pixel outside the box, is NaN.</summary>
    public void Sample(PatchView patch, ImageWindow window, PixelBox box, int fineRow, Span<float> values)
    {
        if (box.Width < Taps || box.Height < Taps)
        {
            values.Fill(float.NaN);
            return;
        }

        // Three short loops run faster than one long chain of steps that wait for each other.
        Locate(patch, box, window.Bounds.Width, offsets[fineRow]);
        WeighRows();
        Interpolate(window, box, values);
    }

    [MethodImpl(Simd.Inline)]
    private static Vector<float> At(Affine form, Vector<float> x, Vector<float> y, Vector<float> z) =>
        (float)form.Slope.X * x
        + (float)form.Slope.Y * y
        + (float)form.Slope.Z * z
        + new Vector<float>((float)form.Constant);

    /// <summary>cos ρ for <paramref name="first"/> = 1, and sin ρ / ρ for 2, from ρ², for ρ up to 90°.</summary>
    [MethodImpl(Simd.Inline)]
    private static Vector<float> Series(Vector<float> square, int first)
    {
        [MethodImpl(Simd.Inline)]
        static Vector<float> Term(Vector<float> square, int n, Vector<float> rest) =>
            Vector.MultiplyAddEstimate(square * (-1f / (n * (n + 1))), rest, Vector<float>.One);
        Vector<float> tail = Term(square, first + 8, Term(square, first + 10, Vector<float>.One));
        return Term(square, first, Term(square, first + 2, Term(square, first + 4, Term(square, first + 6, tail))));
    }

    private static Vector256<float>[] LagrangeWeights()
    {
        float[][] byPower = [.. Enumerable.Range(0, Taps).Select(_ => new float[Vector256<float>.Count])];
        for (int tap = 0; tap < Taps; tap++)
        {
            double[] polynomial = [1];
            foreach (int other in Enumerable.Range(0, Taps).Where(other => other != tap))
            {
                double[] before = [.. polynomial, 0];
                polynomial =
                [
                    .. before.Select(
                        (value, power) =>
                            ((power > 0 ? before[power - 1] : 0) - (other - TapsBefore) * value) / (tap - other)
                    ),
                ];
            }

            for (int power = 0; power < Taps; power++)
            {
                byPower[power][tap] = (float)polynomial[power];
            }
        }

        return Array.ConvertAll(byPower, weights => Vector256.Create(weights));
    }

    [MethodImpl(Simd.Inline)]
    private static Vector256<float> WeightsAt(ref Vector256<float> powers, float fraction)
    {
        Vector256<float> f = Vector256.Create(fraction),
            sum = Vector256.MultiplyAddEstimate(Unsafe.Add(ref powers, 5), f, Unsafe.Add(ref powers, 4));
        sum = Vector256.MultiplyAddEstimate(sum, f, Unsafe.Add(ref powers, 3));
        sum = Vector256.MultiplyAddEstimate(sum, f, Unsafe.Add(ref powers, 2));
        sum = Vector256.MultiplyAddEstimate(sum, f, Unsafe.Add(ref powers, 1));
        return Vector256.MultiplyAddEstimate(sum, f, powers);
    }

    [MethodImpl(Simd.Hot)]
    private void Locate(PatchView patch, PixelBox box, int stride, float northward)
    {
        (Affine column, Affine row, Affine depth) = (patch.Column, patch.Row, patch.Depth);
        Affine height = new(patch.Toward, -1 / patch.View.Distance);
        Vector<float> firstColumn = new((float)(patch.View.Column.Zero - box.Left - TapsBefore)),
            firstRow = new((float)(patch.View.Row.Zero - box.Bottom - TapsBefore)),
            endColumn = new(box.Width - Taps + 1),
            endRow = new(box.Height - Taps + 1);
        for (int i = 0; i < offsets.Length; i += Vector<float>.Count)
        {
            Vector<float> westward = new(offsets, i),
                square = westward * westward + new Vector<float>(northward * northward),
                scale = Series(square, 2),
                x = scale * westward,
                y = scale * northward,
                z = Series(square, 1),
                inverse = Vector<float>.One / At(depth, x, y, z),
                across = firstColumn + At(column, x, y, z) * inverse,
                up = firstRow + At(row, x, y, z) * inverse,
                left = Vector.Floor(across),
                bottom = Vector.Floor(up);
            Vector<int> isThere =
                Vector.GreaterThan(At(height, x, y, z), Vector<float>.Zero)
                & Vector.GreaterThanOrEqual(Vector.MinNative(left, bottom), Vector<float>.Zero)
                & Vector.LessThan(left, endColumn)
                & Vector.LessThan(bottom, endRow);

            // Any other point reads the box's corner, with weights of NaN.
            ((Vector.ConvertToInt32Native(bottom) * stride + Vector.ConvertToInt32Native(left)) & isThere).CopyTo(
                places,
                i
            );
            ((across - left) | Vector.AsVectorSingle(~isThere)).CopyTo(acrossFractions, i);
            (up - bottom).CopyTo(upFractions, i);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void WeighRows()
    {
        ref Vector256<float> powers = ref lagrange[0];
        Span<Vector256<float>> weights = MemoryMarshal.Cast<float, Vector256<float>>(upWeights.AsSpan());
        ReadOnlySpan<float> fractions = upFractions;
        for (int i = 0; i < fractions.Length; i++)
        {
            weights[i] = WeightsAt(ref powers, fractions[i]);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Interpolate(ImageWindow window, PixelBox box, Span<float> values)
    {
        Debug.Assert(box.Overlap(window.Bounds) == box);
        nuint stride = (nuint)window.Bounds.Width;
        ref float corner = ref window.Values[
            (box.Bottom - window.Bounds.Bottom) * window.Bounds.Width + box.Left - window.Bounds.Left
        ];
        ref Vector256<float> powers = ref lagrange[0];
        ReadOnlySpan<int> firsts = places.AsSpan(0, values.Length);
        ReadOnlySpan<float> fractions = acrossFractions.AsSpan(0, values.Length);
        Vector256<float> used = Vector256.Create(-1, -1, -1, -1, -1, -1, 0, 0).AsSingle();
        for (int i = 0; i < values.Length; i++)
        {
            ref float low = ref Unsafe.Add(ref corner, firsts[i]);
            ref float high = ref Unsafe.Add(ref low, 3 * stride);
            ref float up = ref upWeights[i * Vector256<float>.Count];
            Vector256<float> column =
                    ThreeRows(ref low, stride, ref up) + ThreeRows(ref high, stride, ref Unsafe.Add(ref up, 3)),
                terms = (column & used) * WeightsAt(ref powers, fractions[i]);
            values[i] = Vector128.Sum(terms.GetLower() + terms.GetUpper());
        }

        [MethodImpl(Simd.Inline)]
        static Vector256<float> ThreeRows(ref float first, nuint stride, ref float weights) =>
            Vector256.LoadUnsafe(ref first) * weights
            + Vector256.LoadUnsafe(ref first, stride) * Unsafe.Add(ref weights, 1)
            + Vector256.LoadUnsafe(ref first, 2 * stride) * Unsafe.Add(ref weights, 2);
    }
}
