using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Observed.Signal;

/// <summary>
/// The cross-spectra of travel times, summed over square tiles of any number of sets. Each tile fades out toward its
/// edges and holes, and the power of those tapers is summed too, since it says how the spectra are blurred.
/// </summary>
internal sealed unsafe class TilePower
{
    /// <summary>In Mm. A tile's wave vectors are then about as far apart as the signal's knots.</summary>
    private const double TileWidth = 140,
        TaperWidth = 14;

    private const int LeastSide = 32;

    private readonly int count,
        ramp;
    private readonly PackedHermitian packed;
    private readonly double[][] sums;

    // The tapers' power, as half a spectrum on a grid of three tiles.
    private readonly double[] blur;

    // Sums over pixels of U, the squared tapers that cover one: of U, of U², and of U times the noise's factor.
    private double weight,
        squaredWeight,
        noisyWeight;

    /// <param name="count">How many measurements there are.</param>
    public TilePower(int count, double pixelSize)
    {
        (this.count, PixelSize, packed) = (count, pixelSize, new(count));
        Side = 2 * Fft.FastSize((int)Math.Clamp(TileWidth / pixelSize, LeastSide, 1 << 14) / 2);
        ramp = (int)Math.Clamp(Math.Round(TaperWidth / pixelSize), 1, Side / 4);
        Waves = WavesUpTo(SolarSignal.Knots[^1], Side);
        MemoryBudget.Check(
            sizeof(double) * ((double)Waves.Length * packed.Length + 4.0 * Fine * Fine),
            InvariantText.Of($"The spectra of {count} measurements with pixels of {pixelSize:G4} Mm"),
            "Use fewer measurements, or larger pixels."
        );
        sums = [.. Waves.Select(_ => new double[packed.Length])];
        blur = new double[Fine * (Fine / 2 + 1)];
    }

    public double PixelSize { get; }

    /// <summary>Of a tile, in pixels. It is even.</summary>
    public int Side { get; }

    /// <summary>In cycles across a tile.</summary>
    public WaveVector[] Waves { get; }

    /// <summary>How many whole, separate and untapered tiles would tell as much.</summary>
    public double Tiles => weight * weight / squaredWeight / Side / Side;

    /// <summary>The mean of the sets' factors on the noise's covariance.</summary>
    public double NoiseFactor => noisyWeight / weight;

    private int Fine => 3 * Side;

    /// <summary>In rad/Mm, of a wave vector on a grid of so many pixels.</summary>
    public double Wavenumber(WaveVector wave, int grid) => Math.Tau * double.Hypot(wave.X, wave.Y) / (grid * PixelSize);

    public WaveVector[] WavesUpTo(double wavenumber, int grid) =>
        [.. WaveVectors.HalfPlane(grid).Where(wave => Wavenumber(wave, grid) <= wavenumber)];

    /// <summary>The mean cross-spectrum at one of <see cref="Waves"/>, on the scale of Λ̂.</summary>
    public ComplexMatrix At(int wave, Arena arena) =>
        packed.Unpack(Array.ConvertAll(sums[wave], sum => sum / weight), arena);

    /// <summary>
    /// How much power leaks across a wave vector, in cycles across three tiles. Its mean over all of them is 1.
    /// </summary>
    public double Blur(int x, int y)
    {
        x = Planes.Wrap(x, Fine);
        (x, y) = 2 * x > Fine ? (Fine - x, -y) : (x, y);
        return blur[Planes.Wrap(y, Fine) * (Fine / 2 + 1) + x] / weight;
    }

    /// <summary>[y, x]: the share of a covariance that the tapers leave at each offset of a box.</summary>
    public double[] Overlaps(Box box)
    {
        var lags = new double[Fine * Fine];
        Fft.RealInverse<double>([.. blur], new double[blur.Length], Fine, Fine, lags);
        return
        [
            .. from y in Enumerable.Range(-box.CentreY, box.Height)
            from x in Enumerable.Range(-box.CentreX, box.Width)
            select Math.Max(Math.Abs(x), Math.Abs(y)) < Side
                ? lags[Planes.Wrap(y, Fine) * Fine + Planes.Wrap(x, Fine)] / lags[0]
                : 0,
        ];
    }

    /// <summary>Adds the pixels at which a set has every measurement.</summary>
    /// <param name="noiseFactor">Its noise's covariance over the one that is given.</param>
    public void Add(TravelTimeMaps maps, double noiseFactor, RunContext context)
    {
        (int width, int height) = (maps.Width, maps.Height);
        double[][] planes = Read(maps, context);
        bool[] held = [.. Enumerable.Range(0, width * height).Select(i => planes.All(each => !double.IsNaN(each[i])))];
        int[] pixels = [.. Enumerable.Range(0, held.Length).Where(i => held[i])];
        if (pixels is [])
        {
            throw SolaException.BadData(
                "NothingSelected",
                $"No pixel of {maps.Label} has every measurement. Leave those that are mostly NaN out of the kernels, "
                    + $"with -Exclude."
            );
        }

        var cover = new double[held.Length];
        foreach (int top in Origins(pixels[0] / width, pixels[^1] / width))
        {
            foreach (int left in Origins(pixels.Min(i => i % width), pixels.Max(i => i % width)))
            {
                context.Cancellation.ThrowIfCancellationRequested();

                // Where each pixel of the tile lies in the map, or −1 where it has no value.
                int[] places =
                [
                    .. from y in Enumerable.Range(top, Side)
                    from x in Enumerable.Range(left, Side)
                    select x < width && y < height && held[y * width + x] ? y * width + x : -1,
                ];
                AddTile(planes, places, cover);
            }
        }

        weight += Vectors.Total(cover);
        squaredWeight += Vectors.Dot(cover, cover);
        noisyWeight += noiseFactor * Vectors.Total(cover);
    }

    private static double[][] Read(TravelTimeMaps maps, RunContext context)
    {
        var planes = new double[maps.Names.Count][];
        MemoryBudget.Check(
            sizeof(double) * (planes.Length + 2.0) * maps.Width * maps.Height,
            $"The values of {maps.Label}",
            "Cut them into smaller maps."
        );
        context.ForEach("Reading the travel times", planes.Length, maps.Values.Planes.Open, (a, reader) =>
        {
            reader.Read(a, planes[a] = new double[maps.Width * maps.Height]);
            if (planes[a].Any(double.IsInfinity))
            {
                throw SolaException.BadData(
                    "NotFinite",
                    $"Measurement '{maps.Measurements[a]}' of {maps.Label} holds infinity. Mark bad pixels with NaN."
                );
            }
        });
        return planes;
    }

    /// <summary>Where the tiles start that cover some pixels along an axis, with their tapers overlapping.</summary>
    private IEnumerable<int> Origins(int first, int last)
    {
        int spare = Math.Max(0, last + 1 - first - Side),
            steps = (spare + Side - ramp - 1) / (Side - ramp);
        return Enumerable.Range(0, steps + 1).Select(step => first + step * spare / Math.Max(1, steps));
    }

    [MethodImpl(Simd.Hot)]
    private void AddTile(double[][] planes, int[] places, double[] cover)
    {
        double[] taper = Taper(places);
        double total = Vectors.Total(taper);
        if (total == 0)
        {
            return;
        }

        int kept = Waves[^1].X + 1;
        double[] tile = new double[taper.Length],
            re = new double[Side * kept],
            im = new double[Side * kept];
        using Arena arena = new();
        ComplexMatrix spectra = arena.Matrix(Waves.Length, count),
            product = arena.Matrix(count, count);
        Elementwise.Clear(spectra);
        for (int a = 0; a < count; a++)
        {
            for (int i = 0; i < tile.Length; i++)
            {
                tile[i] = places[i] < 0 ? 0 : taper[i] * planes[a][places[i]];
            }

            // A uniform flow or an offset is no part of the signal, and would leak into it.
            Vectors.AddMultiple(tile, -Vectors.Total(tile) / total, taper);
            Fft.RealForward<double>(tile, Side, Side, re, im, kept);
            for (int wave = 0; wave < Waves.Length; wave++)
            {
                int at = Planes.Wrap(Waves[wave].Y, Side) * kept + Waves[wave].X;
                spectra[wave, a] = new Complex(re[at], -im[at]);
            }
        }

        for (int wave = 0; wave < Waves.Length; wave++)
        {
            Products.MultiplyUpper(spectra.RowRange(wave, 1).H, spectra.RowRange(wave, 1), product);
            packed.Add(sums[wave], 1, product);
        }

        AddBlur(taper, places, cover);
    }

    [MethodImpl(Simd.Hot)]
    private void AddBlur(double[] taper, int[] places, double[] cover)
    {
        double[] padded = new double[Fine * Fine],
            re = new double[blur.Length],
            im = new double[blur.Length];
        for (int i = 0; i < taper.Length; i++)
        {
            if (places[i] >= 0)
            {
                padded[i / Side * Fine + i % Side] = taper[i];
                cover[places[i]] += taper[i] * taper[i];
            }
        }

        Fft.RealForward<double>(padded, Fine, Fine, re, im);
        for (int i = 0; i < blur.Length; i++)
        {
            blur[i] += re[i] * re[i] + im[i] * im[i];
        }
    }

    /// <summary>
    /// The fourth power of the share of a pixel's surroundings that has values. It is small beside an edge or a wide
    /// hole, and hardly feels a lone missing pixel.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private double[] Taper(int[] places)
    {
        double[] share = Array.ConvertAll(places, place => place < 0 ? 0.0 : 1);
        for (int pass = 0; pass < 2; pass++)
        {
            // Each pass smooths along the rows, and transposes.
            var smoothed = new double[share.Length];
            for (int i = 0; i < share.Length; i++)
            {
                (int y, int x) = Math.DivRem(i, Side);
                for (int step = Math.Max(-x, -ramp); step < Math.Min(Side - x, ramp); step++)
                {
                    smoothed[x * Side + y] += share[i + step] * (ramp - Math.Abs(step)) / (ramp * ramp);
                }
            }

            share = smoothed;
        }

        return [.. share.Zip(places, (near, place) => place < 0 ? 0 : near * near * near * near)];
    }
}
