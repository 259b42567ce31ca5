using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Forward;
using Sola.Numerics;
using Sola.Observed.Cleaning;

namespace Sola.Observed.Waves;

/// <summary>
/// A cube as plane waves, within the band that any filter may pass, and mended: cleaned, equally strong everywhere,
/// at rest, and as if seen from straight above.
/// </summary>
internal sealed unsafe class CubeWaves : IDisposable
{
    /// <summary>Of the memory that is left, what a part of the band may take while it is transformed.</summary>
    private const double PartShare = 0.55;

    private readonly NativeBuffer amplitudes;

    /// <param name="memoryLimit">In bytes. The cube is read more than once if its band does not fit at once.</param>
    public CubeWaves(DopplerCube cube, CubeTaper taper, WaveVectorList vectors, long memoryLimit, RunContext context)
    {
        using var stage = context.Stage("Reading and mending the cube");
        (Cube, Taper, Vectors) = (cube, taper, vectors);
        (Step, int first, int count) = Band(cube, taper);
        Omega = [.. Enumerable.Range(first, count).Select(index => Math.Tau * Step * index)];
        int most = (int)
            Math.Clamp(
                PartShare * (memoryLimit - Bytes(cube, taper, vectors)) / (8.0 * cube.Width * cube.Height),
                1,
                count
            );
        using Owner owner = new();
        amplitudes = owner.Add(new NativeBuffer((long)count * vectors.Slots, clear: false));
        float[]? factors = null;
        for (int done = 0; done < count; done += most)
        {
            FrequencyBand band = new((first + done) * Step, (first + Math.Min(count, done + most) - 1) * Step)
            {
                Length = taper.Length,
                Taper = taper.InTime,
            };

            // The cube's faults are the same each time that it is read, and so is what is said of them.
            RunContext reading = done == 0 ? context : context with { Warning = null, Verbose = null };
            using FrequencyPlanes planes = FrequencyPlanes.Of(cube, band, memoryLimit, reading);
            Coverage = planes.Coverage;
            factors ??= taper.Apply(planes.Power.Factors(Coverage, context));
            context.ForEach(
                "Transforming the cube",
                planes.Count,
                () => new PlaneTransform(vectors),
                (i, transform) => transform.ToWaves(planes.Real(i), planes.Imaginary(i), factors, At(done + i))
            );
        }

        Mask = taper.Apply(Array.ConvertAll(factors!, factor => factor > 0 ? 1f : 0));
        Drift = CubeDrift.Remove(this, context);
        SlantedView.Remove(this, context);
        owner.Keep();
    }

    public DopplerCube Cube { get; }

    public CubeTaper Taper { get; }

    public WaveVectorList Vectors { get; }

    /// <summary>Evenly spaced angular frequencies.</summary>
    public double[] Omega { get; }

    /// <summary>Between them, in Hz.</summary>
    public double Step { get; }

    public CubeCoverage Coverage { get; } = null!;

    /// <summary>For each pixel the taper, or zero where it has too few values or too weak waves.</summary>
    public float[] Mask { get; }

    /// <summary>The uniform flow that was taken out, in m/s.</summary>
    public Vector2 Drift { get; }

    /// <summary>The amplitudes, two kinds of power, and the gains of so many filters.</summary>
    public static double Bytes(DopplerCube cube, CubeTaper taper, WaveVectorList vectors, int filters = 0) =>
        8.0 * Band(cube, taper).Count * (vectors.Slots + (2 + filters / 2.0) * vectors.Lengths.Length);

    /// <summary>The amplitudes of e^(i k·r − iωt) at one frequency, as <see cref="Vectors"/> lays them out.</summary>
    public float* At(int frequency) => (float*)amplitudes.Pointer + 2L * frequency * Vectors.Slots;

    /// <summary>[frequency][length]: the squared amplitudes, summed over the wave vectors of one length.</summary>
    /// <param name="window">With it, the power whose cross-covariance is the mean of the pixels under it.</param>
    public double[][] Power(float[]? window, RunContext context)
    {
        var power = new double[Omega.Length][];
        float[]? scaled = window is null ? null : Array.ConvertAll(window, value => value / window.Length);
        context.ForEach(
            "Finding the power",
            power.Length,
            () => scaled is null ? null : new PlaneTransform(Vectors),
            (n, transform) =>
                power[n] = SumProducts(At(n), transform is null ? At(n) : transform.Window(At(n), scaled!))
        );
        return power;
    }

    /// <summary>
    /// [wave vector][frequency]: the power of about so many pairs of opposite wave vectors, each beside its partner.
    /// </summary>
    public (int[] Slots, double[][] Power) Sample(double lowest, double highest, int pairs, RunContext context)
    {
        double chance = 2 * pairs * Vectors.StepX * Vectors.StepY / (Math.PI * (highest * highest - lowest * lowest));
        Random random = new(1);
        List<int> slots = [];
        for (int x = 0; x <= Vectors.ReachX; x++)
        {
            for (int y = x == 0 ? 1 : -Vectors.ReachY; y <= Vectors.ReachY; y++)
            {
                if (
                    random.NextDouble() < chance
                    && Vectors.SlotOf(x, y) is int slot
                    && Vectors.Lengths[Vectors.LengthOf[slot]] is double k
                    && k > lowest
                    && k < highest
                )
                {
                    slots.AddRange(slot, Vectors.SlotOf(-x, -y)!.Value);
                }
            }
        }

        const int Together = 8;
        int[] chosen = [.. slots];
        double[][] power = Array.ConvertAll(chosen, _ => new double[Omega.Length]);
        context.ForEach("", (Omega.Length + Together - 1) / Together, part =>
            Gather(chosen, part * Together, Math.Min(Omega.Length, (part + 1) * Together), power)
        );
        return (chosen, power);
    }

    public void Dispose() => amplitudes.Dispose();

    private static (double Step, int First, int Count) Band(DopplerCube cube, CubeTaper taper)
    {
        double step = 1 / (taper.Length * cube.Cadence);
        int first = (int)Math.Ceiling(1e-3 * WaveSpectrum.BandStart / step);
        return (step, first, Math.Min((int)(1e-3 * WaveSpectrum.BandEnd / step), taper.Length / 2) - first + 1);
    }

    [MethodImpl(Simd.Hot)]
    private void Gather(int[] slots, int first, int end, double[][] power)
    {
        for (int n = first; n < end; n++)
        {
            float* plane = At(n);
            for (int i = 0; i < slots.Length; i++)
            {
                float* wave = plane + WaveVectorList.Place(slots[i]);
                (double re, double im) = (wave[0], wave[WaveVectorList.Lanes]);
                power[i][n] = re * re + im * im;
            }
        }
    }

    /// <summary>Σ Re(a* b) for each length. A cell and its mirror image in ky have the same lengths.</summary>
    [MethodImpl(Simd.Hot)]
    private double[] SumProducts(float* a, float* b)
    {
        int lanes = WaveVectorList.Lanes;
        (double[] sums, int[] lengthOf) = (new double[Vectors.Lengths.Length + 1], Vectors.LengthOf);
        float* products = stackalloc float[lanes];
        foreach (WaveVectorList.Strip strip in Vectors.Strips)
        {
            for (int y = 0; y <= strip.Reach; y++)
            {
                (int up, int down) = ((strip.Centre + y) * lanes, (strip.Centre - y) * lanes);
                for (int lane = 0; lane < lanes; lane += Vector<float>.Count)
                {
                    Vector<float> below = y == 0 ? default : Product(a + 2 * down + lane, b + 2 * down + lane);
                    (below + Product(a + 2 * up + lane, b + 2 * up + lane)).Store(products + lane);
                }

                for (int lane = 0; lane < lanes; lane++)
                {
                    sums[lengthOf[up + lane]] += products[lane];
                }
            }
        }

        return sums;

        [MethodImpl(Simd.Inline)]
        static Vector<float> Product(float* a, float* b) =>
            Vector.Load(a) * Vector.Load(b)
            + Vector.Load(a + WaveVectorList.Lanes) * Vector.Load(b + WaveVectorList.Lanes);
    }
}
