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

    /// <summary>[power]: the coefficient of that power of the fraction, in the weight of each tap.</summary>
    private static readonly Vector256<float>[] Weights = LagrangeWeights();

    private readonly float[] offsets,
        columns,
        rows;

    public RowSampler(PostelGrid grid)
    {
        int padded = (grid.FineSize + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;
        offsets = [.. Enumerable.Range(0, padded).Select(point => (float)grid.FineOffset(point))];
        (columns, rows) = (new float[padded], new float[padded]);
    }

    /// <summary>A point that is behind the limb, or that needs a pixel outside the box, is NaN.</summary>
    public void Sample(PatchView patch, ImageWindow window, PixelBox box, int fineRow, Span<float> values)
    {
        Locate(patch, box, offsets[fineRow]);
        Interpolate(window, box, values);
    }

    [MethodImpl(Simd.Inline)]
    private static Vector<float> At(Affine form, Vector<float> x, Vector<float> y, Vector<float> z) =>
        (float)form.Slope.X * x
        + (float)form.Slope.Y * y
        + (float)form.Slope.Z * z
        + new Vector<float>((float)form.Constant);

    /// <summary>cos ρ for <paramref name="first"/> = 1, and sin ρ / ρ for 2, from ρ².</summary>
    [MethodImpl(Simd.Inline)]
    private static Vector<float> Series(Vector<float> square, int first)
    {
        Vector<float> sum = Vector<float>.One;
        for (int n = first + 12; n >= first; n -= 2)
        {
            sum = Vector<float>.One - square * (1f / (n * (n + 1))) * sum;
        }

        return sum;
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

    /// <summary>Finds each point's place, counted from the box's corner to its first tap.</summary>
    [MethodImpl(Simd.Hot)]
    private void Locate(PatchView patch, PixelBox box, float northward)
    {
        (Affine column, Affine row, Affine depth) = (patch.Column, patch.Row, patch.Depth);
        Affine height = new(patch.Toward, -1 / patch.View.Distance);
        Vector<float> firstColumn = new((float)(patch.View.Column.Zero - box.Left - TapsBefore)),
            firstRow = new((float)(patch.View.Row.Zero - box.Bottom - TapsBefore));
        for (int i = 0; i < offsets.Length; i += Vector<float>.Count)
        {
            Vector<float> westward = new(offsets, i),
                square = westward * westward + new Vector<float>(northward * northward),
                scale = Series(square, 2),
                x = scale * westward,
                y = scale * northward,
                z = Series(square, 1),
                inverse = Vector<float>.One / At(depth, x, y, z);
            Vector<int> isHidden = Vector.LessThan(At(height, x, y, z), Vector<float>.Zero);
            ((firstColumn + At(column, x, y, z) * inverse) | Vector.AsVectorSingle(isHidden)).CopyTo(columns, i);
            (firstRow + At(row, x, y, z) * inverse).CopyTo(rows, i);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Interpolate(ImageWindow window, PixelBox box, Span<float> values)
    {
        Debug.Assert(box.Overlap(window.Bounds) == box);
        nint stride = window.Bounds.Width;
        ref float corner = ref window.Values[
            (box.Bottom - window.Bounds.Bottom) * stride + box.Left - window.Bounds.Left
        ];
        ref Vector256<float> powers = ref MemoryMarshal.GetArrayDataReference(Weights);
        Vector256<float> used = Vector256.Create(-1, -1, -1, -1, -1, -1, 0, 0).AsSingle();
        (float lastColumn, float lastRow) = (box.Width - Taps + 1, box.Height - Taps + 1);
        for (int i = 0; i < values.Length; i++)
        {
            (float column, float row) = (columns[i], rows[i]);
            if (!(column >= 0 && row >= 0 && column < lastColumn && row < lastRow))
            {
                values[i] = float.NaN;
                continue;
            }

            (float left, float bottom) = (MathF.Floor(column), MathF.Floor(row));
            ref float first = ref Unsafe.Add(
                ref corner,
                float.ConvertToIntegerNative<int>(bottom) * stride + float.ConvertToIntegerNative<int>(left)
            );
            Vector256<float> up = WeightsAt(ref powers, row - bottom),
                sum =
                    Vector256.LoadUnsafe(ref first) * Vector256.Shuffle(up, Vector256.Create(0))
                    + Vector256.LoadUnsafe(ref first, (nuint)stride) * Vector256.Shuffle(up, Vector256.Create(1))
                    + Vector256.LoadUnsafe(ref first, (nuint)stride * 2) * Vector256.Shuffle(up, Vector256.Create(2))
                    + Vector256.LoadUnsafe(ref first, (nuint)stride * 3) * Vector256.Shuffle(up, Vector256.Create(3))
                    + Vector256.LoadUnsafe(ref first, (nuint)stride * 4) * Vector256.Shuffle(up, Vector256.Create(4))
                    + Vector256.LoadUnsafe(ref first, (nuint)stride * 5) * Vector256.Shuffle(up, Vector256.Create(5));
            values[i] = Vector256.Sum((sum & used) * WeightsAt(ref powers, column - left));
        }
    }
}
