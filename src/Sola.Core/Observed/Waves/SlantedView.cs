using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Forward;
using Sola.Numerics;
using Sola.Observed.Cleaning;

namespace Sola.Observed.Waves;

/// <summary>
/// Away from the disc's centre a wave shows as cos i + i sin i cos θ V/U times its vertical motion U, and
/// foreshortening blurs it more in one direction. Both are divided out, so that one set of kernels serves every patch.
/// </summary>
internal sealed unsafe class SlantedView
{
    /// <summary>gk/ω² is 1 on the f ridge. Beyond this there is only background.</summary>
    private const float MostSideways = 1.3f;

    /// <summary>
    /// Of the density where the waves are seen, in Mm. With r = gk/ω², V/U = r − kH (1 − r²) there, within 4 % of Model
    /// S's modes up to 4.5 mHz.
    /// </summary>
    private const float ScaleHeight = 0.125f;

    private const int Moments = 16,
        Pairs = 2000;

    private readonly CubeWaves waves;
    private readonly float upright,
        uprightSquared;

    /// <summary>For each slot, the means over time of k sin i cos θ and of its square.</summary>
    private readonly float[] lean,
        leanSquared;

    private SlantedView(CubeWaves waves)
    {
        this.waves = waves;
        WaveVectorList vectors = waves.Vectors;

        // A patch turns by 13° a day. The cross-covariance is a mean over that time, so the view's means serve.
        Observation observation = waves.Cube.Observation;
        (Vector2 mean, Vector3 squares) = (default, default);
        for (int moment = 0; moment < Moments; moment++)
        {
            LineOfSight sight = observation.SightAt(3600 * waves.Cube.Hours * ((moment + 0.5) / Moments - 0.5))
                ?? default;
            (float sin, float cos) = float.SinCosPi((float)sight.Inclination / 180);
            (float y, float x) = float.SinCosPi((float)sight.Azimuth / 180);
            (upright, uprightSquared) = (upright + cos / Moments, uprightSquared + cos * cos / Moments);
            mean += sin / Moments * new Vector2(x, y);
            squares += sin * sin / Moments * new Vector3(x * x, 2 * x * y, y * y);
        }

        (lean, leanSquared) = (new float[vectors.Slots], new float[vectors.Slots]);
        for (int slot = 0; slot < lean.Length; slot++)
        {
            (float x, float y) = (vectors.X[slot], vectors.Y[slot]);
            lean[slot] = mean.X * x + mean.Y * y;
            leanSquared[slot] = squares.X * x * x + squares.Y * x * y + squares.Z * y * y;
        }
    }

    public static void Remove(CubeWaves waves, RunContext context)
    {
        SlantedView view = new(waves);
        bool isSlanted = view.uprightSquared < 0.999f;
        Anisotropy blur = view.FitBlur(context);
        if (!isSlanted && !blur.IsCertain)
        {
            return;
        }

        context.Tell(
            $"Divided out a view at {double.RadiansToDegrees(Math.Acos(Math.Min(1, view.upright))):F0} degrees, "
                + $"and power that varies by a further {blur.Size:P0} with direction."
        );
        float[] factors = blur.Factors(waves.Vectors);
        context.ForEach("Correcting the view", waves.Omega.Length, n => view.Divide(n, factors));
    }

    /// <summary>g/ω², in Mm.</summary>
    private static float Scale(double omega) => (float)(1e-6 * SolarModel.BuiltIn.Gravity / (omega * omega));

    /// <summary>
    /// From the ridges' power alone, since the background does not share their dependence on the view.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private Anisotropy FitBlur(RunContext context)
    {
        (WaveVectorList vectors, double[] omega) = (waves.Vectors, waves.Omega);
        (int[] slots, double[][] power) = waves.Sample(0, vectors.Highest, Pairs, context);
        int Index(double hertz) => omega.Count(value => value < Math.Tau * hertz);
        (int quiet, int first, int end) = (
            Index(PixelPower.QuietTo),
            Index(PixelPower.WavesFrom),
            Index(PixelPower.WavesTo)
        );
        float[] scales = Array.ConvertAll(omega, Scale);
        double quietScale = scales[..quiet].Sum();
        var samples = new Anisotropy.Sample[slots.Length / 2];
        for (int i = 0; i < samples.Length; i++)
        {
            (int slot, double[] ahead, double[] behind) = (slots[2 * i], power[2 * i], power[2 * i + 1]);
            double k = vectors.Lengths[vectors.LengthOf[slot]],
                level = (Vectors.Total(ahead.AsSpan(0, quiet)) + Vectors.Total(behind.AsSpan(0, quiet))) / quietScale,
                total = 0,
                background = 0;
            for (int n = first; n < end; n++)
            {
                double r = double.MinNative(k * scales[n], MostSideways),
                    scale = r / k - ScaleHeight * (1 - r * r),
                    inverse = 1 / (uprightSquared + leanSquared[slot] * scale * scale);
                total += (ahead[n] + behind[n]) * inverse;
                background += scales[n] * inverse;
            }

            samples[i] = new(vectors.X[slot], vectors.Y[slot], total, level * background);
        }

        return new(samples);
    }

    [MethodImpl(Simd.Hot)]
    private void Divide(int n, float[] factors)
    {
        Vector<float> whole = new(Scale(waves.Omega[n]));
        for (int slot = 0; slot < factors.Length; slot += Vector<float>.Count)
        {
            Vector<float> x = new(waves.Vectors.X, slot),
                y = new(waves.Vectors.Y, slot),
                k = Vector.SquareRoot(x * x + y * y),
                r = Vector.MinNative(k * whole, new Vector<float>(MostSideways)),
                scale = r / (k + new Vector<float>(1e-9f)) - ScaleHeight * (Vector<float>.One - r * r),
                sideways = scale * new Vector<float>(lean, slot),
                squared = new Vector<float>(uprightSquared) + scale * scale * new Vector<float>(leanSquared, slot),
                factor =
                    new Vector<float>(factors, slot)
                    / Vector.SquareRoot(squared * (new Vector<float>(upright * upright) + sideways * sideways));
            float* wave = waves.At(n) + WaveVectorList.Place(slot);
            Vector<float> re = factor * Vector.Load(wave),
                im = factor * Vector.Load(wave + WaveVectorList.Lanes);
            (re * upright + im * sideways).Store(wave);
            (im * upright - re * sideways).Store(wave + WaveVectorList.Lanes);
        }
    }
}
