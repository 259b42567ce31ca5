using System.Collections;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>The missing pixels that lie among a map's data, and not in a border around them.</summary>
internal static class Holes
{
    /// <summary>Enough to carry the rim's values about five pixels in, beyond which they tell little.</summary>
    private const int Sweeps = 48;

    /// <summary>Gives each the mean of its four neighbours, over and over, starting from the zeros it holds.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Fill(Span<double> plane, BitArray gaps, int columns)
    {
        Frame frame = new(gaps, columns);
        int[] holes = frame.Holes();
        var next = new double[holes.Length];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            for (int i = 0; i < holes.Length; i++)
            {
                (int left, int right, int below, int above) = frame.Around(holes[i]);
                next[i] = (plane[left] + plane[right] + plane[below] + plane[above]) / 4;
            }

            for (int i = 0; i < holes.Length; i++)
            {
                plane[holes[i]] = next[i];
            }
        }
    }

    /// <summary>Those too wide to be filled well: a pixel and its four neighbours at least. Null for none.</summary>
    public static BitArray? Wide(BitArray gaps, int columns)
    {
        Frame frame = new(gaps, columns);
        BitArray wide = new(gaps.Length);
        foreach (int hole in frame.Holes())
        {
            (int left, int right, int below, int above) = frame.Around(hole);
            if (
                gaps[left]
                && gaps[right]
                && gaps[below]
                && gaps[above]
                && left != hole
                && right != hole
                && below != hole
                && above != hole
            )
            {
                foreach (int near in Enumerable.Range(0, 9).Select(i => hole + (i / 3 - 1) * columns + i % 3 - 1))
                {
                    wide[near] = gaps[near];
                }
            }
        }

        return wide.HasAnySet() ? wide : null;
    }

    /// <summary>The rectangle that the data fill. Null where they have holes.</summary>
    public static PixelRegion? Filled(BitArray? gaps, int rows, int columns) =>
        gaps is null ? new PixelRegion { Width = columns, Height = rows }
        : new Frame(gaps, columns) is var frame && frame.Holes() is [] ? frame.Region
        : null;

    /// <summary>The smallest rectangle that holds all the data.</summary>
    private sealed class Frame
    {
        private readonly BitArray gaps;
        private readonly int columns,
            firstX = int.MaxValue,
            firstY = int.MaxValue,
            lastX = -1,
            lastY = -1;

        [MethodImpl(Simd.Hot)]
        public Frame(BitArray gaps, int columns)
        {
            (this.gaps, this.columns) = (gaps, columns);
            for (int y = 0; y * columns < gaps.Length; y++)
            {
                (int left, int right) = (0, columns - 1);
                while (left <= right && gaps[y * columns + left])
                {
                    left++;
                }

                while (left < right && gaps[y * columns + right])
                {
                    right--;
                }

                if (left <= right)
                {
                    (firstX, firstY, lastX, lastY) = (
                        Math.Min(firstX, left),
                        Math.Min(firstY, y),
                        Math.Max(lastX, right),
                        y
                    );
                }
            }
        }

        public PixelRegion Region =>
            lastX < 0
                ? default
                : new()
                {
                    FirstX = firstX,
                    FirstY = firstY,
                    Width = lastX - firstX + 1,
                    Height = lastY - firstY + 1,
                };

        [MethodImpl(Simd.Hot)]
        public int[] Holes()
        {
            int present = gaps.Length;
            foreach (byte some in CollectionsMarshal.AsBytes(gaps))
            {
                present -= BitOperations.PopCount(some);
            }

            // Measured maps mostly lack a border and nothing else.
            if (present == Region.Width * Region.Height)
            {
                return [];
            }

            List<int> holes = [];
            for (int y = firstY; y <= lastY; y++)
            {
                for (int at = y * columns + firstX; at <= y * columns + lastX; at++)
                {
                    if (gaps[at])
                    {
                        holes.Add(at);
                    }
                }
            }

            return [.. holes];
        }

        /// <summary>A pixel on the rim stands in for its neighbour outside.</summary>
        [MethodImpl(Simd.Inline)]
        public (int Left, int Right, int Below, int Above) Around(int at)
        {
            (int y, int x) = Math.DivRem(at, columns);
            return (
                x > firstX ? at - 1 : at,
                x < lastX ? at + 1 : at,
                y > firstY ? at - columns : at,
                y < lastY ? at + columns : at
            );
        }
    }
}
