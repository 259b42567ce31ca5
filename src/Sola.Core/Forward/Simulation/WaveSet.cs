using System.Runtime.Intrinsics;

namespace Sola.Forward;

/// <summary>
/// The wave vectors of a simulated cube, column by column, and how each is excited, damped and seen. The lanes of a
/// vector are the ridges, and the last one is the granulation.
/// </summary>
internal sealed class WaveSet
{
    /// <summary>The waves' rms, in m/s.</summary>
    private const double Speed = 250;

    private const double GranuleSeconds = 300;

    /// <summary>
    /// The waves are whole wherever a measurement looks, and have faded out by these multiples of that.
    /// </summary>
    private const double Below = 0.5,
        Above = 1.15;

    public WaveSet(CubeSimulation cube, LayeredFlow? flow, RunContext context)
    {
        WaveSettings settings = cube.Waves;
        double low = Math.Max(0.04, WaveSettings.LowEnd * settings.MinimumWavenumber),
            high = WaveSettings.HighEnd * settings.MaximumWavenumber;
        Highest = Math.Min(Above * high, Math.PI / cube.PixelSize * (1 - 1e-9));
        ModeTable table = new(cube.Model, Below * low, Highest, flow, context);
        (StepX, StepY) = (Math.Tau / (cube.Width * cube.PixelSize), Math.Tau / (cube.Height * cube.PixelSize));
        (MostX, MostY) = ((int)(Highest / StepX), (int)(Highest / StepY));
        Dictionary<double, Kind> kinds = [];
        List<Wave> waves = [];
        ColumnStarts = new int[2 * MostX + 2];
        for (int x = -MostX; x <= MostX; x++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            for (int y = -MostY; y <= MostY; y++)
            {
                double k = double.Hypot(x * StepX, y * StepY);
                if (k > Below * low && k < Highest)
                {
                    double fade =
                        WaveFilter.Fade((k / high - 1) / (Above - 1)) * WaveFilter.Fade((1 - k / low) / (1 - Below));
                    Kind kind = kinds.GetValueOrDefault(k) ?? (kinds[k] = new(k, fade, table, cube));
                    waves.Add(new(x, y, (float)(x * StepX / k), (float)(y * StepY / k), kind));
                }
            }

            ColumnStarts[x + MostX + 1] = waves.Count;
        }

        Waves = [.. waves];
        Seen = Array.ConvertAll(Waves, wave => Sight(wave, cube));
        Scale(cube.Background);
    }

    public Wave[] Waves { get; }

    /// <summary>For each wave, from its amplitudes to m/s in the cube.</summary>
    public ComplexLanes[] Seen { get; }

    /// <summary>Where the waves of each kx start, and where the last end.</summary>
    public int[] ColumnStarts { get; }

    /// <summary>In rad/Mm.</summary>
    public double Highest { get; }

    public double StepX { get; }

    public double StepY { get; }

    /// <summary>The greatest multiple of <see cref="StepX"/> among the waves.</summary>
    public int MostX { get; }

    public int MostY { get; }

    private static double Transfer(WaveSettings settings, double k) =>
        settings.Spectrum?.At(k).Transfer ?? Math.Exp(-settings.TransferScale * k);

    /// <summary>A slanted view sees both motions, and foreshortening makes a wave shorter on the sky.</summary>
    private static ComplexLanes Sight(Wave wave, CubeSimulation cube)
    {
        Kind kind = wave.Kind;
        if (cube.Inclination == 0)
        {
            return new(kind.Seen, default);
        }

        (double sin, double cos) = double.SinCosPi(cube.Inclination / 180);
        double along = wave.Cos * double.CosPi(cube.Azimuth / 180) + wave.Sin * double.SinPi(cube.Azimuth / 180),
            onSky = kind.Wavenumber * double.Hypot(1, along * sin / cos);
        Vector256<float> seen =
            kind.Seen * (float)(Transfer(cube.Waves, onSky) / Transfer(cube.Waves, kind.Wavenumber));
        return new(
            seen * Vector256.Create((float)cos).WithElement(ModeTable.Ridges, 1),
            seen * kind.Across * (float)(sin * along)
        );
    }

    /// <summary>By the expected variance, so that the scale does not depend on the sources or the flow.</summary>
    private void Scale(double background)
    {
        double waves = 0,
            granulation = 0;
        for (int i = 0; i < Waves.Length; i++)
        {
            ComplexLanes seen = Waves[i].Kind.Level * Seen[i];
            Vector256<float> power = seen.Re * seen.Re + seen.Im * seen.Im;
            granulation += power[ModeTable.Ridges];
            waves += Vector256.Sum(power.WithElement(ModeTable.Ridges, 0));
        }

        Vector256<float> factors = Vector256
            .Create((float)(Speed / Math.Sqrt(waves)))
            .WithElement(ModeTable.Ridges, (float)(Speed * background / Math.Sqrt(granulation)));
        foreach (ref ComplexLanes seen in Seen.AsSpan())
        {
            seen = factors * seen;
        }
    }

    /// <summary>The wave vector is (X StepX, Y StepY), in the direction (Cos, Sin).</summary>
    public readonly record struct Wave(int X, int Y, float Cos, float Sin, Kind Kind);

    /// <summary>What waves of one wavenumber share.</summary>
    public sealed class Kind
    {
        public Kind(double k, double fade, ModeTable table, CubeSimulation cube)
        {
            WaveSettings settings = cube.Waves;
            SpectrumSlice? observed = settings.Spectrum?.At(k);
            double transfer = Transfer(settings, k),
                tallest = settings.Spectrum?.At(0.6).Ridges.Max(ridge => ridge.Area) ?? 1;
            Span<float> re = stackalloc float[8],
                im = stackalloc float[8],
                level = stackalloc float[8],
                seen = stackalloc float[8],
                across = stackalloc float[8];
            for (int lane = 0; lane < ModeTable.Ridges; lane++)
            {
                (double omega, double visible, double sideways) = table.Mode(k, lane);
                (omega, double damping, double variance) = observed?.Ridges[lane] is Ridge ridge
                    ? (ridge.Omega, ridge.Damping, ridge.Area / tallest / Math.Pow(visible * transfer, 2))
                    : (omega, settings.Damping(omega), settings.Envelope(omega) / omega);
                (double sin, double cos) = Math.SinCos(-omega * cube.Cadence);
                double left = Math.Exp(-damping / 2 * cube.Cadence);
                (re[lane], im[lane]) = ((float)(left * cos), (float)(left * sin));

                // The floor keeps amplitudes out of the slow, subnormal numbers.
                level[lane] = (float)Math.Max(visible > 0 ? Math.Sqrt(variance) : 0, 1e-12);
                (seen[lane], across[lane]) = ((float)(visible * transfer * fade), (float)sideways);
            }

            (re[^1], im[^1]) = ((float)Math.Exp(-cube.Cadence / GranuleSeconds), 0);
            (level[^1], seen[^1]) = (1, (float)(transfer * fade));
            (Turn, Level, Seen) = (new(Lanes(re), Lanes(im)), Lanes(level), Lanes(seen));
            Kick = Level * Vector256.Sqrt(Vector256<float>.One - Turn.Re * Turn.Re - Turn.Im * Turn.Im);
            (Wavenumber, Across, Shapes) = (k, Lanes(across), table.ShapesAt(k));
        }

        /// <summary>The factor on a free amplitude from one frame to the next.</summary>
        public ComplexLanes Turn { get; }

        /// <summary>The standard deviation of an amplitude's real or imaginary part.</summary>
        public Vector256<float> Level { get; }

        /// <summary>That of what the sources add in one frame.</summary>
        public Vector256<float> Kick { get; }

        /// <summary>What the instrument shows of an amplitude from straight above, up to a common factor.</summary>
        public Vector256<float> Seen { get; }

        /// <summary>The horizontal motion, over the vertical.</summary>
        public Vector256<float> Across { get; }

        public double Wavenumber { get; }

        public ModeTable.Shapes[] Shapes { get; }

        private static Vector256<float> Lanes(ReadOnlySpan<float> values) => Vector256.Create(values);
    }
}
