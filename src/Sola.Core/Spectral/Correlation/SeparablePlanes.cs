using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>
/// Square planes that are sums of a function of y times one of x, each even or odd about the middle. The terms of one
/// parity are a part of the plane. A quadrant gives all of a part, and its spectrum is real but for a fixed phase.
/// </summary>
internal abstract unsafe class SeparablePlanes : PlaneSource
{
    // In the mode that forgets a failure, or Ctrl+C would spoil the weights for good.
    private readonly Lazy<Sums> sums;

    /// <param name="functions">The even ones and the odd ones, as [offset + reach, mode].</param>
    protected SeparablePlanes(int count, Factors[] functions)
        : base(count, functions[0].Rows, functions[0].Rows) =>
        (Functions, sums) = (functions, new(Sum, LazyThreadSafetyMode.PublicationOnly));

    public Factors[] Functions { get; }

    /// <summary>The functions of each parity.</summary>
    public int Modes => Functions[0].Columns;

    /// <summary>Each plane's sum, or NaN if it is not finite everywhere.</summary>
    public double[] Totals => sums.Value.Totals;

    /// <summary>One plane: the sum of the magnitudes of them all.</summary>
    public double[] Magnitudes => sums.Value.Magnitudes;

    /// <summary>A bit for each parity whose part is not zero.</summary>
    public int PartsOf(int plane) => sums.Value.Parts[plane];

    /// <summary>Adds the amplitudes to a table of [parity, mode along x, mode along y].</summary>
    public abstract void AddAmplitudes(int plane, Span<double> table);

    public bool HasFunctionsOf(SeparablePlanes other) =>
        Functions.Zip(other.Functions).All(pair => pair.First.Values.AsSpan().SequenceEqual(pair.Second.Values));

    public override PlaneReader Open() => new Reader(this);

    private Sums Sum()
    {
        Reader reader = new(this);
        Sums found = new(new double[Count], new double[Area], new int[Count]);

        // A plane of one part has the same magnitudes in every quadrant, so they are summed once for all four.
        double[][] quadrants = [.. Enumerable.Range(0, 1 + Parities.Count).Select(_ => new double[reader.Length])];
        for (int plane = 0; plane < Count; plane++)
        {
            RunContext.Checkpoint();
            int parts = found.Parts[plane] = reader.Evaluate(plane);
            found.Totals[plane] = reader.Total();
            if (BitOperations.PopCount((uint)parts) == 1)
            {
                Vectors.AddMagnitudes(quadrants[^1], reader.Part(BitOperations.Log2((uint)parts)));
                continue;
            }

            for (int mirror = 0; mirror < Parities.Count; mirror++)
            {
                Vectors.AddMagnitudes(quadrants[mirror], reader.Quadrant(parts, mirror));
            }
        }

        for (int mirror = 0; mirror < Parities.Count; mirror++)
        {
            Vectors.AddMultiple(quadrants[mirror], 1, quadrants[^1]);
            reader.Place(quadrants[mirror], (Parity)mirror, found.Magnitudes);
        }

        return found;
    }

    private sealed record Sums(double[] Totals, double[] Magnitudes, int[] Parts);

    private sealed class Reader : PlaneReader
    {
        private readonly SeparablePlanes planes;
        private readonly int reach,
            stride,
            square;

        // For each parity, from the middle outwards: [offset, mode], and its transpose with padded rows.
        private readonly Factors[] alongY;
        private readonly double[][] alongX;
        private readonly double[] table,
            integrals,
            half,
            values;

        public Reader(SeparablePlanes planes)
        {
            (this.planes, reach, square) = (planes, planes.Rows / 2, planes.Modes * planes.Modes);
            stride = Simd.Pad(reach + 1);
            alongY = Array.ConvertAll(planes.Functions, whole =>
                Factors.Of(reach + 1, planes.Modes, (y, mode) => whole[reach + y, mode])
            );
            alongX = Array.ConvertAll(alongY, outward =>
                Factors.Of(planes.Modes, stride, (mode, x) => x <= reach ? outward[x, mode] : 0).Values
            );
            integrals = [.. alongX[0].Chunk(stride).Select(function => 2 * Vectors.Total(function) - function[0])];
            (table, half) = (new double[Parities.Count * square], new double[planes.Modes * stride]);
            values = new double[(Parities.Count + 1) * Length];
        }

        /// <summary>Of a quadrant with padded rows.</summary>
        public int Length => (reach + 1) * stride;

        public override void Read(long first, Span<double> planes)
        {
            for (; !planes.IsEmpty; first++, planes = planes[this.planes.Area..])
            {
                int parts = Evaluate((int)first);
                for (int mirror = Parities.Count - 1; mirror >= 0; mirror--)
                {
                    Place(Quadrant(parts, mirror), (Parity)mirror, planes);
                }
            }
        }

        /// <summary>Finds a plane's parts on the first quadrant, and returns a bit for each that it has.</summary>
        public int Evaluate(int plane)
        {
            Array.Clear(table);
            planes.AddAmplitudes(plane, table);
            int parts = 0,
                modes = planes.Modes;
            for (int part = 0; part < Parities.Count; part++)
            {
                if (Vectors.LengthBeforeZeros(table.AsSpan(part * square, square)) == 0)
                {
                    continue;
                }

                parts |= 1 << part;
                fixed (
                    double* amplitudes = &table[part * square],
                        functions = alongX[((Parity)part).AlongX()],
                        rows = half,
                        result = Part(part)
                )
                {
                    Left<double> byY = new(amplitudes, modes, modes, 1, modes);
                    RealProducts.Multiply(byY, functions, stride, rows, stride, stride);
                    RealProducts.Multiply(alongY[((Parity)part).AlongY()], rows, stride, result, stride, stride);
                }
            }

            return parts;
        }

        public Span<double> Part(int parity) => values.AsSpan(parity * Length, Length);

        /// <summary>Of the plane that was evaluated. Only the even part has a sum.</summary>
        public double Total()
        {
            double total = Vectors.AllFinite(table) ? 0 : double.NaN;
            for (int x = 0; x < integrals.Length; x++)
            {
                total += integrals[x] * Vectors.Dot(integrals, table.AsSpan(x * integrals.Length, integrals.Length));
            }

            return total;
        }

        /// <summary>The sum of the parts, where some mirrors take the first quadrant. It lasts one call.</summary>
        public Span<double> Quadrant(int parts, int mirror)
        {
            Span<double> sum = Part(Parities.Count);
            sum.Clear();
            for (int part = 0; part < Parities.Count; part++)
            {
                if ((parts >> part & 1) != 0)
                {
                    Vectors.AddMultiple(sum, ((Parity)(part & mirror)).Reversal(), Part(part));
                }
            }

            return sum;
        }

        [MethodImpl(Simd.Hot)]
        public void Place(ReadOnlySpan<double> quadrant, Parity mirror, Span<double> plane)
        {
            for (int y = 0; y <= reach; y++)
            {
                int row = mirror.AlongY() == 0 ? reach + y : reach - y;
                Span<double> to = plane.Slice(row * (2 * reach + 1) + (1 - mirror.AlongX()) * reach, reach + 1);
                quadrant.Slice(y * stride, reach + 1).CopyTo(to);
                if (mirror.AlongX() == 1)
                {
                    to.Reverse();
                }
            }
        }
    }
}
