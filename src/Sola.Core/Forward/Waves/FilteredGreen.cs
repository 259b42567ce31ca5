using Sola.Numerics;

namespace Sola.Forward;

/// <summary>Takes a layer's Green's function through one filter, and onto its nodes. Threads may share it.</summary>
internal sealed unsafe class FilteredGreen
{
    private const int Lanes = WaveColumn.Lanes,
        Rows = GreenLayers.BlockRows;

    /// <summary>The tails of a Gaussian filter end at this share of its peak.</summary>
    private const double Faintest = 1e-10;

    private readonly WaveNodes nodes;
    private readonly List<Strip> strips = [];

    public FilteredGreen(PaddedMatrix gain, WaveNodes nodes)
    {
        this.nodes = nodes;
        double floor = Faintest * gain.Values.Max();
        for (int block = 0; block < gain.Stride / Lanes; block++)
        {
            (int first, int end) = (int.MaxValue, 0);
            for (int k = 0; k < gain.Rows; k++)
            {
                foreach (double value in gain.Row(k).Slice(block * Lanes, Lanes))
                {
                    (first, end) = value > floor ? (Math.Min(first, k), k + 1) : (first, end);
                }
            }

            if (first < end)
            {
                var gains = new double[(end - first) * Rows];
                for (int part = 0; part < 2 * (end - first); part++)
                {
                    gain.Row(first + part / 2).Slice(block * Lanes, Lanes).CopyTo(gains.AsSpan(part * Lanes));
                }

                strips.Add(new(block, first, gains));
            }
        }
    }

    /// <summary>The index of the frequency in a row of real parts.</summary>
    public int FrequencyOf(int row) => strips[row / Rows].Block * Lanes + row % Lanes;

    /// <summary>[frequency, node], for those blocks of frequencies in which the filter passes anything.</summary>
    public ComplexMatrix Of(GreenLayers green, int layer, GreenLayers.Part part, Arena arena)
    {
        ComplexMatrix table = arena.Matrix(strips.Count * Rows, nodes.K.Length);
        using Arena.Mark scope = arena.Scope();
        double* filtered = arena.Doubles(nodes.Shares.Rows * Rows);
        for (int i = 0; i < strips.Count; i++)
        {
            (int block, int first, double[] gains) = strips[i];
            int count = gains.Length / Rows;
            fixed (double* factors = gains)
            {
                ComplexMatrix Strip(double* values) => new(values, values, Rows, count, Rows);
                Tables.SetProduct(Strip(filtered), Strip(green.At(layer, part, block, first)), Strip(factors));
                Products.Multiply(
                    Strip(filtered).H,
                    nodes.Shares.RowRange(first - nodes.First, count),
                    table.RowRange(i * Rows, Rows)
                );
            }
        }

        return table;
    }

    /// <param name="Block">Of frequencies.</param>
    /// <param name="First">The first wavenumber that the filter passes in it.</param>
    /// <param name="Gains">From there on, laid out as the Green's function is.</param>
    private sealed record Strip(int Block, int First, double[] Gains);
}
