using MathNet.Numerics.LinearAlgebra;
using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Observed.Signal;

/// <summary>
/// The Gaussian likelihood of the tiles' cross-spectra. What they are compared with, K̂ C K̂ᴴ + Λ̂, is blurred by the
/// very tapers that blurred them, so edges and holes bias nothing (Sykulski et al. 2019).
/// </summary>
/// <remarks>
/// Its parameters are logarithms: of the decay, the coherence, the noise's factor, and each part's power at each knot.
/// </remarks>
internal sealed unsafe class SignalLikelihood : IDisposable
{
    public const int Decay = 0,
        Coherence = 1,
        Noise = 2,
        FirstPower = 3;

    /// <summary>In rad/Mm. Waves up to this far beyond the last knot still leak into the tiles'.</summary>
    private const double Beyond = 0.12;

    /// <summary>A wave vector that gets more of the power at k = 0 is spoilt by taking the mean out.</summary>
    private const double MostOfMean = 0.05;

    /// <summary>So many of the tiles' wave vectors share one reading of the Sun's.</summary>
    private const int Together = 24;

    private readonly Arena home;
    private readonly TilePower power;
    private readonly IReadOnlyList<double> heights;
    private readonly SignalPart[] parts;
    private readonly PackedHermitian packed;

    // The tiles' wave vectors, and the Sun's wavenumbers in rising order.
    private readonly WaveVector[] seen;
    private readonly double[] wavenumbers;
    private readonly ComplexMatrix[][] responses;
    private readonly Leakage whole;
    private readonly Leakage[] byKnot;

    // Packed rows. The first two are at the tiles' wave vectors, and the rest at the Sun's.
    private readonly ComplexMatrix data,
        noise;
    private readonly ComplexMatrix[] byPart,
        byLength;

    public SignalLikelihood(
        TilePower power,
        KernelSet kernels,
        PartResponses felt,
        NoiseCovariance covariance,
        RunContext context
    )
    {
        (this.power, heights, parts) = (power, kernels.Heights, felt.Parts);
        int[] kept = Usable(power);
        seen = Array.ConvertAll(kept, wave => power.Waves[wave]);
        int grid = Leakage.SourceGrid(power);
        WaveVector[] sources = power.WavesUpTo(SolarSignal.Knots[^1] + Beyond, grid);
        CheckRoom(kernels, sources.Length);

        using Owner owner = new();
        using Arena scratch = new();
        home = owner.Add(new Arena());
        responses = felt.At(sources, grid, scratch, context);
        int[] order = [.. Enumerable.Range(0, sources.Length).OrderBy(i => power.Wavenumber(sources[i], grid))];
        (sources, responses) = ([.. order.Select(i => sources[i])], [.. order.Select(i => responses[i])]);
        wavenumbers = Array.ConvertAll(sources, wave => power.Wavenumber(wave, grid));
        Leakage Of(Func<double, double> share) => new(power, seen, sources, [.. wavenumbers.Select(share)]);
        whole = Of(_ => 1);
        byKnot = [.. SolarSignal.Knots.Select((_, knot) => Of(k => SolarSignal.Share(knot, k)))];

        ComplexMatrix[] spectra = BlurredNoise(covariance, scratch, context);
        Channels channels = new(TypicalCovariance(scratch), RealSum(spectra), scratch);
        packed = new(channels.Count);
        responses = [.. responses.Select(each => Array.ConvertAll(each, part => channels.OfColumns(part, home)))];
        (data, noise) = (packed.Rows(seen.Length, home), packed.Rows(seen.Length, home));
        for (int wave = 0; wave < seen.Length; wave++)
        {
            using Arena.Mark scope = scratch.Scope();
            packed.Add(packed.Row(data, wave), 1, channels.OfCovariance(power.At(kept[wave], scratch), scratch));
            packed.Add(packed.Row(noise, wave), power.NoiseFactor, channels.OfCovariance(spectra[wave], scratch));
        }

        byPart = Array.ConvertAll(parts, _ => packed.Rows(sources.Length, home));
        byLength = [packed.Rows(sources.Length, home), packed.Rows(sources.Length, home)];
        owner.Keep();
    }

    public int Count => FirstPower + parts.Length * byKnot.Length;

    /// <summary>−ln L, its gradient, and the Fisher information.</summary>
    public (double Cost, Vector<double> Gradient, Matrix<double> Information) At(
        SolarSignal signal,
        double noiseFactor,
        RunContext context
    )
    {
        Cover(signal, signal.At, context);
        (Leakage, ComplexMatrix)[] terms =
        [
            .. byLength.Select(rows => (whole, rows)),
            .. from rows in byPart from knot in byKnot select (knot, rows),
        ];
        var each = Sweep(terms, (wave, blurred, arena) => At(wave, blurred, noiseFactor, arena), context);
        return each.Aggregate((a, b) => (a.Cost + b.Cost, a.Gradient + b.Gradient, a.Information + b.Information));
    }

    /// <summary>[part][knot]: the power at which a wave is as strong as the noise. NaN where no wave is near.</summary>
    public double[][] NoisePowers(SolarSignal signal, double noiseFactor, RunContext context)
    {
        Cover(signal, _ => new(1, 1, 1), context);
        double[][] ratios = Sweep(
            [.. byPart.Select(rows => (whole, rows))],
            (wave, blurred, arena) =>
            {
                Cholesky factor = Cholesky.FactorSemidefinite(
                    packed.Unpack(packed.Row(noise, wave), arena),
                    arena,
                    out _
                );
                Array.ForEach(blurred, row => Whiten(packed.Row(row, 0), factor, arena));
                return Array.ConvertAll(blurred, row => packed.Trace(packed.Row(row, 0)) / noiseFactor);
            },
            context
        );
        double Near(int part, int knot)
        {
            double[] shares = Array.ConvertAll(seen, wave =>
                SolarSignal.Share(knot, power.Wavenumber(wave, power.Side))
            );
            double sum = shares.Zip(ratios, (share, ratio) => share * ratio[part]).Sum();
            return sum > 0 ? shares.Sum() / sum : double.NaN;
        }

        return [.. parts.Select((_, part) => byKnot.Select((_, knot) => Near(part, knot)).ToArray())];
    }

    public void Dispose() => home.Dispose();

    private static int[] Usable(TilePower power) =>
        power
            .Waves.Index()
            .Where(wave => power.Blur(3 * wave.Item.X, 3 * wave.Item.Y) < MostOfMean * power.Blur(0, 0))
            .Select(wave => wave.Index)
            .ToArray()
            is { Length: > 0 } kept
            ? kept
            : throw SolaException.BadData(
                "MapTooSmall",
                $"The travel times have too few pixels to show a spectrum. Give maps that are 40 Mm wide at least, "
                    + $"inside their border of NaN."
            );

    private static Matrix<double> RealSum(ComplexMatrix[] matrices) =>
        CreateMatrix.Dense(matrices[0].Rows, matrices[0].Rows, (a, b) => matrices.Sum(matrix => matrix[a, b].Real));

    private void CheckRoom(KernelSet kernels, int sources)
    {
        double count = Simd.Pad(kernels.Names.Count),
            channels = Math.Min(count, Channels.Most);
        MemoryBudget.Check(
            2.0 * sizeof(double) * sources * parts.Length * heights.Count * (count + channels)
                + 3.0 * sizeof(double) * seen.Length * count * count
                + sizeof(double) * sources * (parts.Length + 2.0) * channels * channels
                + Math.Min(MemoryBudget.Batch / 4, sources * KernelSpectra.BytesPerWaveVector(kernels)),
            InvariantText.Of($"A fit to {kernels.Names.Count} measurements in {heights.Count} layers"),
            "Use fewer of either."
        );
    }

    /// <summary>Blurring a spectrum is multiplying its covariance by the tapers' overlap.</summary>
    private ComplexMatrix[] BlurredNoise(NoiseCovariance covariance, Arena arena, RunContext context)
    {
        double[] variances = NoiseSpectra.Variances(covariance, context);
        if (variances.Max() == 0)
        {
            throw SolaException.BadData(
                "BadVariance",
                $"All of {covariance.Label} is zero. Give the measurements' noise."
            );
        }

        WeightedPlanes planes = new(covariance.Values.Planes, power.Overlaps(covariance.Box));
        NoiseCovariance blurred = new(
            planes,
            covariance.Names,
            covariance.PixelSize,
            covariance.Box,
            source: covariance.Source
        );
        using NoiseSpectra spectra = new(blurred, power.Side, seen.Length);
        spectra.Fill(seen, context, "Transforming the noise");
        ComplexMatrix[] matrices = [.. seen.Select((_, wave) => spectra.At(wave, arena))];
        context.ForEach(
            "",
            matrices.Length,
            () => new Arena(),
            (wave, scratch) =>
            {
                using Arena.Mark scope = scratch.Scope();
                NoiseLift.Apply(matrices[wave], variances, scratch, out _);
                Elementwise.MirrorUpper(matrices[wave]);
            }
        );
        return matrices;
    }

    /// <summary>
    /// Of the measurements under the typical signal. A sample of the wave vectors is enough to rank by.
    /// </summary>
    private Matrix<double> TypicalCovariance(Arena arena)
    {
        const int Every = 7;
        SolarSignal typical = SolarSignal.Typical();
        ComplexMatrix layers = Layers(typical, arena)[0],
            sum = arena.Matrix(responses[0][0].Columns, responses[0][0].Columns);
        Elementwise.Clear(sum);
        for (int source = 0; source < responses.Length; source += Every)
        {
            foreach ((SignalPart part, ComplexMatrix response) in parts.Zip(responses[source]))
            {
                using Arena.Mark scope = arena.Scope();
                ComplexMatrix made = arena.Product(response.H, arena.Product(layers, response));
                Elementwise.Add(sum, typical.At(wavenumbers[source])[part], made, sum);
            }
        }

        return RealSum([sum]);
    }

    /// <summary>The covariance between layers, and its derivatives by the logarithms of the two lengths.</summary>
    private ComplexMatrix[] Layers(SolarSignal signal, Arena arena)
    {
        double[][] modes = SolarSignal.DepthModes(heights, signal.Decay, signal.Coherence);
        ComplexMatrix[] matrices = [.. Enumerable.Range(0, 3).Select(_ => arena.Matrix(heights.Count, heights.Count))];
        for (int i = 0; i < heights.Count; i++)
        {
            for (int j = 0; j < heights.Count; j++)
            {
                double first = Math.Max(0, -heights[i]),
                    second = Math.Max(0, -heights[j]),
                    both = modes.Sum(mode => mode[i] * mode[j]);
                matrices[0][i, j] = both;
                matrices[1 + Decay][i, j] = both * (first + second) / signal.Decay;
                matrices[1 + Coherence][i, j] = both * Math.Pow((first - second) / signal.Coherence, 2);
            }
        }

        return matrices;
    }

    /// <summary>Works out each part's covariance at the Sun's wave vectors, and the derivatives of their sum.</summary>
    private void Cover(SolarSignal signal, Func<double, SignalPowers> powers, RunContext context)
    {
        using Arena.Mark scope = home.Scope();
        ComplexMatrix[] layers = Layers(signal, home);
        context.ForEach(
            "",
            responses.Length,
            () => new Arena(),
            (source, arena) =>
            {
                foreach (ComplexMatrix rows in byPart.Concat(byLength))
                {
                    packed.Row(rows, source).Clear();
                }

                foreach ((int part, ComplexMatrix response) in responses[source].Index())
                {
                    double perPixel = powers(wavenumbers[source])[parts[part]] / (power.PixelSize * power.PixelSize);
                    for (int i = 0; i < layers.Length; i++)
                    {
                        using Arena.Mark inner = arena.Scope();
                        ComplexMatrix made = arena.Matrix(response.Columns, response.Columns);
                        Products.MultiplyUpper(response.H, arena.Product(layers[i], response), made);
                        packed.Add(packed.Row(i == 0 ? byPart[part] : byLength[i - 1], source), perPixel, made);
                    }
                }
            }
        );
    }

    /// <summary>Blurs some terms, and hands on their packed rows at each of the tiles' wave vectors.</summary>
    private T[] Sweep<T>(
        (Leakage Leakage, ComplexMatrix Rows)[] terms,
        Func<int, ComplexMatrix[], Arena, T> take,
        RunContext context
    )
    {
        var results = new T[seen.Length];
        context.ForEach(
            "",
            (seen.Length + Together - 1) / Together,
            () => new Arena(),
            (run, arena) =>
            {
                using Arena.Mark scope = arena.Scope();
                int first = run * Together,
                    count = Math.Min(Together, seen.Length - first);
                ComplexMatrix[] blurred = Array.ConvertAll(terms, term =>
                {
                    ComplexMatrix rows = packed.Rows(count, arena);
                    term.Leakage.Apply(term.Rows, first, rows);
                    return rows;
                });
                for (int i = 0; i < count; i++)
                {
                    using Arena.Mark inner = arena.Scope();
                    results[first + i] = take(first + i, Array.ConvertAll(blurred, rows => rows.RowRange(i, 1)), arena);
                }
            }
        );
        return results;
    }

    /// <param name="blurred">The covariance's derivatives by all the parameters but the noise's.</param>
    private (double Cost, Vector<double> Gradient, Matrix<double> Information) At(
        int wave,
        ComplexMatrix[] blurred,
        double noiseFactor,
        Arena arena
    )
    {
        ComplexMatrix own = packed.Rows(3, arena);
        Span<double> expected = packed.Row(own, 1),
            found = packed.Row(own, 2);
        Vectors.AddMultiple(packed.Row(own, 0), noiseFactor, packed.Row(noise, wave));
        packed.Row(data, wave).CopyTo(found);
        ComplexMatrix[] slopes = [.. blurred[..Noise], own.RowRange(0, 1), .. blurred[Noise..]];

        // The covariance is the sum of its derivatives by the logarithms of the noise and the powers.
        foreach (ComplexMatrix slope in slopes[Noise..])
        {
            Vectors.AddMultiple(expected, 1, packed.Row(slope, 0));
        }

        Cholesky factor = Cholesky.FactorSemidefinite(packed.Unpack(expected, arena), arena, out _);
        Whiten(found, factor, arena);
        double samples = power.Tiles * seen[wave].Multiplicity / 2,
            cost = packed.Trace(found);
        for (int channel = 0; channel < factor.Upper.Rows; channel++)
        {
            cost += 2 * Math.Log(factor.Upper.Diagonal(channel));
        }

        Vector<double> gradient = CreateVector.Dense<double>(Count);
        Matrix<double> information = CreateMatrix.Dense<double>(Count, Count);
        for (int i = 0; i < Count; i++)
        {
            Span<double> slope = packed.Row(slopes[i], 0);
            Whiten(slope, factor, arena);
            gradient[i] = samples * (packed.Trace(slope) - Vectors.Dot(slope, found));
            for (int j = 0; j <= i; j++)
            {
                information[i, j] = information[j, i] = samples * Vectors.Dot(slope, packed.Row(slopes[j], 0));
            }
        }

        return (samples * cost, gradient, information);
    }

    /// <summary>A becomes U⁻ᴴ A U⁻¹.</summary>
    private void Whiten(Span<double> row, Cholesky factor, Arena arena)
    {
        using Arena.Mark scope = arena.Scope();
        ComplexMatrix half = packed.Unpack(row, arena);
        factor.SolveLower(half, half);
        ComplexMatrix white = arena.Adjoint(half);
        factor.SolveLowerForUpper(white);
        row.Clear();
        packed.Add(row, 1, white);
    }
}
