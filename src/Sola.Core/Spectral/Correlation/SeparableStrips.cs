using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Spectral;

/// <summary>
/// <see cref="SeparablePlanes"/> as weights. They are never pixels: a part's spectrum is two real products with the
/// spectra of the functions, and serves at kx and at −kx. Parts that are zero cost nothing.
/// </summary>
internal sealed unsafe class SeparableStrips<T> : IWeightStrips<T>
    where T : unmanaged, ISimd<T>
{
    /// <summary>Outputs that share each load of a tile's spectrum.</summary>
    private const int Group = 3;

    /// <summary>The values of kx whose spectra are made at once, which stay in the cache until they are used.</summary>
    private const int Block = 6;

    private readonly SeparablePlanes[] weights;
    private readonly int modes,
        length;

    // For each parity: [kx, mode], and [strip, mode, ky].
    private readonly double[][] alongX,
        alongY;

    // For each group of the batch in hand: [mode along x, output, channel, mode along y].
    private readonly NativeBuffer amplitudes;
    private readonly long groupLength;
    private readonly Dictionary<(Stretch, int), Term[]> terms = [];

    public SeparableStrips(SeparablePlanes[] weights, TilePlan plan)
    {
        (this.weights, modes, length) = (weights, weights[0].Modes, plan.X.Length);
        (alongX, alongY) = (new double[2][], new double[2][]);
        for (int parity = 0; parity < 2; parity++)
        {
            alongX[parity] = Spectra(plan.X, parity, length / 2 + 1).Values;
            int strips = StripFft<T>.Strips(plan.Y.Length);
            Factors down = Spectra(plan.Y, parity, strips * T.Width);
            alongY[parity] = Factors
                .Of(strips * modes, T.Width, (row, lane) => down[row / modes * T.Width + lane, row % modes])
                .Values;
        }

        Channels =
        [
            .. Enumerable
                .Range(0, (int)weights[0].Count)
                .GroupBy(channel => string.Concat(weights.Select(planes => (char)planes.PartsOf(channel))))
                .SelectMany(alike => TilePlan.Share([.. alike])),
        ];
        foreach (Stretch outputs in Stretch.Split(weights.Length, plan.OutputsAtOnce))
        {
            Array.ForEach(Channels, channels => terms[(outputs, channels[0])] = TermsOf(outputs, channels[0]));
        }

        groupLength = (long)Group * Channels.Max(channels => channels.Length) * modes * modes;
        amplitudes = new(terms.Values.Max(each => each.Length) * groupLength, clear: false);
    }

    public int[][] Channels { get; }

    public void Start(Batch batch, int output, StripFft<T> fft, Arena arena)
    {
        (int count, int square) = (batch.Channels.Length, modes * modes);
        Span<double> table = new(arena.Doubles(Parities.Count * square), Parities.Count * square);
        Term[] all = terms[(batch.Outputs, batch.Channels[0])];
        for (int place = 0; place < count; place++)
        {
            table.Clear();
            weights[batch.Outputs.First + output].AddAmplitudes(batch.Channels[place], table);
            for (int index = 0; index < all.Length; index++)
            {
                (Parity part, int[] outputs) = all[index];
                for (int x = 0, member = Array.IndexOf(outputs, output); x < modes && member >= 0; x++)
                {
                    long at = index * groupLength + ((x * outputs.Length + member) * count + place) * modes;
                    table.Slice((int)part * square + x * modes, modes).CopyTo(amplitudes.Slice(at, modes));
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public void Apply(Batch batch, int strip, T* maps, T* sums, StripFft<T> fft, Arena arena)
    {
        Term[] all = terms[(batch.Outputs, batch.Channels[0])];
        int count = batch.Channels.Length,
            longest = Group * count * T.Width;
        double* halves = arena.Doubles((long)all.Length * modes * longest),
            spectra = arena.Doubles(Block * longest);
        for (int index = 0; index < all.Length; index++)
        {
            int rows = modes * all[index].Outputs.Length * count;
            fixed (double* functions = &alongY[all[index].Part.AlongY()][strip * modes * T.Width])
            {
                Left<double> own = new(amplitudes.Pointer + index * groupLength, rows, modes, modes, 1);
                RealProducts.Multiply(own, functions, T.Width, halves + index * modes * longest, T.Width, T.Width);
            }
        }

        for (int first = 0; first <= length / 2; first += Block)
        {
            int columns = Math.Min(Block, length / 2 + 1 - first);
            for (int index = 0; index < all.Length; index++)
            {
                int row = all[index].Outputs.Length * count * T.Width;
                fixed (double* functions = &alongX[all[index].Part.AlongX()][first * modes])
                {
                    Left<double> block = new(functions, columns, modes, modes, 1);
                    RealProducts.Multiply(block, halves + index * modes * longest, row, spectra, row, row);
                }

                for (int column = 0; column < columns; column++)
                {
                    Accumulate(all[index], (T*)(spectra + column * row), first + column, maps, sums, batch);
                }
            }
        }
    }

    public void Dispose() => amplitudes.Dispose();

    /// <summary>Adds a sum, turned by i if <paramref name="turned"/> is 1.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Add(T* to, T re, T im, nint turned, double* signs)
    {
        T.AddProduct(ref to[turned], T.Repeat(signs), re);
        T.AddProduct(ref to[1 - turned], T.Repeat(signs + 1), im);
    }

    /// <summary>[k, mode]: each function's sum with cos kr or sin kr, as far as the weights meet the map.</summary>
    private Factors Spectra(TileAxis axis, int parity, int count)
    {
        (Factors functions, int reach, int padded) = (weights[0].Functions[parity], axis.Taps / 2, Simd.Pad(modes));
        var turns = new double[axis.Length];
        for (int j = 0; j < turns.Length; j++)
        {
            turns[j] = parity == 0 ? double.CosPi(2.0 * j / turns.Length) : double.SinPi(2.0 * j / turns.Length);
        }

        Factors phases = Factors.Of(count, reach + 1, (k, r) => (r == 0 ? 1 : 2) * turns[(long)k * r % turns.Length]),
            outward = Factors.Of(reach + 1, padded, (r, mode) => mode < modes ? functions[axis.Grid / 2 + r, mode] : 0);
        var sums = new double[count * padded];
        fixed (
            double* from = outward.Values,
                to = sums
        )
        {
            RealProducts.Multiply(phases, from, padded, to, padded, padded);
        }

        return Factors.Of(count, modes, (k, mode) => sums[k * padded + mode]);
    }

    private Term[] TermsOf(Stretch outputs, int channel) =>
        [
            .. from part in Enumerable.Range(0, Parities.Count)
            from some in Enumerable
                .Range(0, outputs.Count)
                .Where(output => (weights[outputs.First + output].PartsOf(channel) >> part & 1) != 0)
                .Chunk(Group)
            select new Term((Parity)part, some),
        ];

    /// <summary>conj(ŵ) is the real spectrum times i for each sine, and a sine along x changes sign with kx.</summary>
    /// <param name="w">[output, channel]</param>
    [MethodImpl(Simd.Hot)]
    private void Accumulate(Term term, T* w, nint kx, T* maps, T* sums, Batch batch)
    {
        (int[] outputs, nint count, nint tiles) = (term.Outputs, batch.Channels.Length, batch.Tiles.Count);
        (nint turned, nint step) = (term.Part.AlongX() ^ term.Part.AlongY(), 2 * batch.Outputs.Count);
        nint opposite = length - kx,
            second = Math.Min(1, outputs.Length - 1) * count,
            third = (outputs.Length - 1) * count;

        // A wave vector that is its own opposite is summed twice, and added once.
        bool isPaired = kx > 0 && opposite > kx;
        double* signs = stackalloc double[4];
        signs[0] = term.Part == (Parity.OddInX | Parity.OddInY) ? -1 : 1;
        signs[1] = turned == 1 ? -signs[0] : signs[0];
        double mirrored = isPaired ? 1 - 2 * term.Part.AlongX() : 0;
        (signs[2], signs[3]) = (mirrored * signs[0], mirrored * signs[1]);
        nint apart = isPaired ? (opposite - kx) * tiles : 0,
            mapsApart = 2 * apart * count;
        T* m = maps + 2 * kx * tiles * count,
            sum = sums + kx * tiles * step;
        for (nint tile = 0; tile < tiles; tile++, sum += step)
        {
            Sums a = default,
                b = default,
                c = default;
            for (T* v = w, end = w + count; v < end; v++, m += 2)
            {
                T first = v[0],
                    next = v[second],
                    last = v[third];
                Sums.AddProducts(ref a.Re, ref b.Re, ref c.Re, first, next, last, m[0]);
                Sums.AddProducts(ref a.Im, ref b.Im, ref c.Im, first, next, last, m[1]);
                Sums.AddProducts(ref a.OppositeRe, ref b.OppositeRe, ref c.OppositeRe, first, next, last, m[mapsApart]);
                Sums.AddProducts(
                    ref a.OppositeIm,
                    ref b.OppositeIm,
                    ref c.OppositeIm,
                    first,
                    next,
                    last,
                    m[mapsApart + 1]
                );
            }

            a.AddTo(sum + 2 * outputs[0], apart * step, turned, signs);
            if (outputs.Length > 1)
            {
                b.AddTo(sum + 2 * outputs[1], apart * step, turned, signs);
            }

            if (outputs.Length > 2)
            {
                c.AddTo(sum + 2 * outputs[2], apart * step, turned, signs);
            }
        }
    }

    /// <summary>One part of a few outputs, counted within their batch.</summary>
    private sealed record Term(Parity Part, int[] Outputs);

    /// <summary>One output at kx and at −kx, in registers.</summary>
    private struct Sums
    {
        public T Re,
            Im,
            OppositeRe,
            OppositeIm;

        [MethodImpl(Simd.Inline)]
        public static void AddProducts(ref T a, ref T b, ref T c, T first, T next, T last, T value)
        {
            T.AddProduct(ref a, first, value);
            T.AddProduct(ref b, next, value);
            T.AddProduct(ref c, last, value);
        }

        [MethodImpl(Simd.Inline)]
        public readonly void AddTo(T* to, nint apart, nint turned, double* signs)
        {
            Add(to, Re, Im, turned, signs);
            Add(to + apart, OppositeRe, OppositeIm, turned, signs + 2);
        }
    }
}
