using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// Steps the waves' amplitudes through time. Their own oscillation and damping are exact. The flow trades amplitude
/// only between waves of nearly the same frequency, which is slow, so it acts as one push every few frames.
/// </summary>
internal sealed class WaveStepper : IDisposable
{
    /// <summary>The time before the first frame, in which the scattered waves build up.</summary>
    private const double SettlingSeconds = 3 * 3600;

    /// <summary>Pushes further apart would couple waves whose frequencies differ by their rate.</summary>
    private const double LongestPush = 180;

    /// <summary>The most that a push should turn a wave, and the most that it may, in radians.</summary>
    private const double GentleTurn = 0.35,
        HardestTurn = 0.5;

    private const int Chunk = 1024,
        Components = 4;

    private readonly CubeSimulation cube;
    private readonly WaveSet waves;
    private readonly FlowGrid? grid;
    private readonly int seed,
        framesPerPush;

    /// <summary>The waves; and the same with half of the last push again, for which the next is found.</summary>
    private readonly ComplexLanes[] amplitudes,
        ahead;

    /// <summary>[component + 4 × batch][wave]. Null where there is no such force.</summary>
    private readonly ComplexLanes[]?[] forces;
    private readonly int[] jobs;
    private readonly float[][] frames,
        imaginary;
    private readonly ConcurrentBag<Advection> idle = [];

    private WaveStepper(CubeSimulation cube, LayeredFlow? flow, int seed, RunContext context)
    {
        (this.cube, this.seed, waves) = (cube, seed, new(cube, flow, context));
        framesPerPush = flow is null ? 32 : FramesPerPush(flow);
        grid = flow is null ? null : new(flow, waves, cube.Width, cube.Height, context);
        ComplexLanes[] New() => new ComplexLanes[waves.Waves.Length];
        (amplitudes, ahead) = (New(), New());
        bool Acts(int job) =>
            job % Components == LayeredFlow.SoundSpeed
                ? grid!.Values[LayeredFlow.SoundSpeed] is not null
                : grid!.Values[..LayeredFlow.SoundSpeed].Any(speed => speed is not null);
        forces = [.. Enumerable.Range(0, Components * grid?.Batches ?? 0).Select(job => Acts(job) ? New() : null)];
        jobs = [.. Enumerable.Range(0, forces.Length).Where(Acts)];
        frames = new float[cube.Frames][];
        imaginary = Array.ConvertAll(new int[framesPerPush], _ => new float[cube.Width * cube.Height]);
        if (grid is not null)
        {
            context.Tell(
                $"{waves.Waves.Length} wave vectors meet the flow on {flow!.Heights.Length} layers of {grid.Width} x "
                    + $"{grid.Height}, every {framesPerPush * cube.Cadence} s."
            );
        }
    }

    public static float[][] Run(CubeSimulation cube, LayeredFlow? flow, int seed, RunContext context)
    {
        using WaveStepper stepper = new(cube, flow, seed, context);
        stepper.Run(context);
        return stepper.frames;
    }

    public void Dispose()
    {
        foreach (Advection advection in idle)
        {
            advection.Dispose();
        }
    }

    /// <summary>Mixes the bits of each lane, with the constants of MurmurHash3's last step.</summary>
    [MethodImpl(Simd.Inline)]
    private static Vector256<uint> Mix(Vector256<uint> bits)
    {
        bits = (bits ^ (bits >> 16)) * 0x85EBCA6B;
        bits = (bits ^ (bits >> 13)) * 0xC2B2AE35;
        return bits ^ (bits >> 16);
    }

    /// <summary>
    /// Noise of unit variance that depends on nothing but its arguments. It is the difference of two even draws: a wave
    /// sums dozens of them, and so is Gaussian.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static Vector256<float> Noise(Vector256<uint> place, Vector256<uint> moment)
    {
        Vector256<uint> bits = Mix(place ^ moment);
        return Vector256.ConvertToSingle(((bits >> 16) - (bits & Vector256.Create(0xFFFFu))).AsInt32())
            * (MathF.Sqrt(6) / 65536);
    }

    private int FramesPerPush(LayeredFlow flow)
    {
        // Near the surface a wave changes over a quarter of a megametre in height. δω is ω δc²/2c² at most.
        double rate =
            1e-6 * (waves.Highest * double.Hypot(flow.Peak(0), flow.Peak(1)) + 4 * flow.Peak(2))
            + WaveSettings.Angular(5) / 2 * flow.Peak(LayeredFlow.SoundSpeed);
        return rate * cube.Cadence <= HardestTurn
            ? Math.Max(1, (int)(Math.Min(LongestPush, GentleTurn / rate) / cube.Cadence))
            : throw SolaException.Argument(
                "PerturbationTooStrong",
                $"The perturbation is {rate * cube.Cadence / HardestTurn:G2} times too strong for steps of "
                    + $"{cube.Cadence} s. Give flows in m/s, well under the speed of sound; or lower -Cadence."
            );
    }

    private void Run(RunContext context)
    {
        int start = -(int)(SettlingSeconds / cube.Cadence),
            chunks = (waves.Waves.Length + Chunk - 1) / Chunk;
        Start(start);
        for (int first = start; first < frames.Length; first += framesPerPush)
        {
            int end = Math.Min(first + framesPerPush, frames.Length),
                firstKept = Math.Clamp(0, first, end);
            for (int frame = firstKept; frame < end; frame++)
            {
                frames[frame] = new float[cube.Width * cube.Height];
            }

            Vector256<uint>[] moments = [.. Enumerable.Range(first, end - first).Select(Moment)];
            context.ForEach("", jobs.Length, job => FindForce(jobs[job]));
            context.ForEach("", chunks, chunk => Advance(chunk * Chunk, first, moments));
            context.ForEach("", end - firstKept, i => Draw(firstKept + i, imaginary[firstKept + i - first]));
            context.Progress?.Invoke("Stepping the waves", (double)(end - start) / (frames.Length - start));
        }

        CheckGrowth();
    }

    private Vector256<uint> Moment(int frame) =>
        Mix(Mix(Vector256.Create((uint)seed)) + Mix(Vector256.Create((uint)frame) ^ Vector256.Create(0x9E3779B9u)));

    [MethodImpl(Simd.Inline)]
    private static (Vector256<uint> Re, Vector256<uint> Im) Places(int wave) =>
        (
            Mix(Vector256<uint>.Indices + Vector256.Create(16 * (uint)wave)),
            Mix(Vector256<uint>.Indices + Vector256.Create(16 * (uint)wave + 8))
        );

    private void Start(int frame)
    {
        Vector256<uint> moment = Moment(frame - 1);
        for (int i = 0; i < amplitudes.Length; i++)
        {
            (Vector256<uint> re, Vector256<uint> im) = Places(i);
            amplitudes[i] = ahead[i] =
                waves.Waves[i].Kind.Level * new ComplexLanes(Noise(re, moment), Noise(im, moment));
        }
    }

    private void FindForce(int job)
    {
        Advection advection = idle.TryTake(out Advection? spare) ? spare : new(waves, grid!);
        advection.Apply((Advection.Component)(job % Components), job / Components, ahead, forces[job]!);
        idle.Add(advection);
    }

    /// <summary>Pushes a chunk of the waves, and takes them through the frames up to the next push.</summary>
    [MethodImpl(Simd.Hot)]
    private void Advance(int firstWave, int firstFrame, Vector256<uint>[] moments)
    {
        float seconds = (float)(framesPerPush * cube.Cadence);
        for (int i = firstWave; i < Math.Min(firstWave + Chunk, amplitudes.Length); i++)
        {
            WaveSet.Wave wave = waves.Waves[i];
            WaveSet.Kind kind = wave.Kind;
            (Vector256<uint> re, Vector256<uint> im) = Places(i);
            int pixel = Planes.Wrap(wave.Y, cube.Height) * cube.Width + Planes.Wrap(wave.X, cube.Width);
            ComplexLanes push = -seconds * Project(i),
                amplitude = amplitudes[i] + push;
            for (int step = 0; step < moments.Length; step++)
            {
                if (firstFrame + step >= 0)
                {
                    // The frame at the push's own moment has had half of it.
                    ComplexLanes seen = waves.Seen[i] * (step == 0 ? amplitude + -0.5f * push : amplitude);
                    frames[firstFrame + step][pixel] = Vector256.Sum(seen.Re);
                    imaginary[step][pixel] = Vector256.Sum(seen.Im);
                }

                ComplexLanes kick = new(Noise(re, moments[step]), Noise(im, moments[step]));
                (amplitude, push) = (kind.Turn * amplitude + kind.Kick * kick, kind.Turn * push);
            }

            (amplitudes[i], ahead[i]) = (amplitude, amplitude + 0.5f * push);
        }
    }

    /// <summary>The rate at which a wave's amplitudes fall: its forces, projected onto its modes.</summary>
    [MethodImpl(Simd.Hot)]
    private ComplexLanes Project(int i)
    {
        WaveSet.Wave wave = waves.Waves[i];
        ComplexLanes rate = default;
        for (int job = 0; job < forces.Length; job += Components)
        {
            ModeTable.Shapes shapes = wave.Kind.Shapes[job / Components];
            if (forces[job] is { } alongX)
            {
                ComplexLanes along = wave.Cos * alongX[i] + wave.Sin * forces[job + 1]![i];
                rate += ComplexLanes.Combine(shapes.OntoV, ref along);
                rate += ComplexLanes.Combine(shapes.OntoU, ref forces[job + 2]![i]);
            }

            if (forces[job + LayeredFlow.SoundSpeed] is { } squeeze)
            {
                rate += ComplexLanes.Combine(shapes.OntoDivergence, ref squeeze[i]).TimesI(1);
            }
        }

        return rate;
    }

    /// <summary>Takes a frame from its waves to its pixels.</summary>
    private void Draw(int frame, float[] imaginaryPart)
    {
        Fft.Inverse<float>(frames[frame], imaginaryPart, cube.Height, cube.Width);
        Array.Clear(imaginaryPart);
    }

    /// <summary>
    /// A flow that does not conserve mass works on the waves, and can do so faster than they are damped.
    /// </summary>
    private void CheckGrowth()
    {
        double found = 0,
            expected = 0;
        for (int i = 0; i < amplitudes.Length; i++)
        {
            WaveSet.Kind kind = waves.Waves[i].Kind;
            Vector256<float> seen = kind.Seen.WithElement(ModeTable.Ridges, 0);
            ComplexLanes wave = seen * amplitudes[i];
            found += Vector256.Sum(wave.Re * wave.Re + wave.Im * wave.Im);
            expected += 2 * Vector256.Sum(seen * seen * kind.Level * kind.Level);
        }

        if (jobs.Length > 0 && !(found < 5 * expected))
        {
            throw SolaException.Argument(
                "PerturbationTooStrong",
                $"The waves grew without bound, as they do in a flow that is far from conserving mass, such as a "
                    + $"uniform vz. Give a slower flow, or one that conserves mass."
            );
        }
    }
}
