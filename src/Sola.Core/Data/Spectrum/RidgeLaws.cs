namespace Sola.Forward;

/// <summary>
/// A spectrum as a few smooth laws, each linear in one list of coefficients. A ridge's frequency, and the logarithms of
/// its width and its area, are a first guess, plus a curve in wavenumber, a curve in frequency, and a parabola of that
/// ridge's own. The area's curve in wavenumber is the instrument's transfer. Frequencies and widths are in mHz.
/// </summary>
internal static class RidgeLaws
{
    /// <summary>In mHz. Ridges above it have no power.</summary>
    public const double HighestRidge = 6.8;

    /// <summary>The laws are held at their last values beyond these wavenumbers.</summary>
    public const double LowestWavenumber = 0.06,
        HighestWavenumber = 2.56;

    private const int OwnTerms = 3;

    /// <summary>Model S's f to p11 within 8 µHz in the band, as Chebyshev series in (√k − 0.9) / 0.7.</summary>
    private static readonly double[][] ModelRidges =
    [
        [2.3701, 1.8428, -0.0005, -0.0001, 0, 0, 0],
        [3.0674, 2.2802, 0.0812, 0.0892, -0.0377, 0.0084, 0],
        [3.698, 2.6202, 0.1159, 0.0716, -0.0177, -0.0067, 0.0076],
        [4.2521, 2.9647, 0.0621, 0.0572, -0.024, -0.0114, -0.006],
        [4.7511, 3.2878, -0.0189, 0.0581, -0.0218, 0.0047, -0.0163],
        [5.2324, 3.5738, -0.0805, 0.04, -0.0007, 0.0233, -0.0011],
        [5.6927, 3.8514, -0.1082, 0.0358, 0.0163, 0.0223, 0.006],
        [6.1388, 4.1402, -0.1245, 0.0407, 0.0233, 0.0153, 0.0043],
        [6.5741, 4.4311, -0.1327, 0.0429, 0.022, 0.0029, -0.0009],
        [6.9997, 4.7094, -0.1278, 0.0346, 0.0183, -0.0132, -0.0005],
        [7.4123, 4.9727, -0.117, 0.0196, 0.0156, -0.0279, 0.0042],
        [7.8112, 5.2201, -0.1049, 0.0016, 0.0167, -0.0394, 0.0112],
    ];

    // A curve's last three numbers are how far its values, steps and bends are expected to stray from zero. They
    // decide only where the data say nothing.
    private static readonly Curve ShiftByK = Curve.InRoot(null, 4, 0.05, 0.03, 0.01),
        ShiftByFrequency = Curve.InFrequency(ShiftByK, 8, 0.05, 0.03, 0.015),
        WidthByK = Curve.InRoot(ShiftByFrequency, 4, 1, 0.4, 0.2),
        WidthByFrequency = Curve.InFrequency(WidthByK, 8, 2, 0.3, 0.15),
        AreaByFrequency = Curve.InFrequency(WidthByFrequency, 10, 10, 2, 0.5),
        TransferByK = Curve.InRoot(AreaByFrequency, 28, 30, 0.7, 0.15);

    /// <summary>The background's logarithm at 3 mHz, its slope and its bend.</summary>
    private static readonly Curve[] BackgroundByK = BackgroundCurves();

    private static readonly int FirstOwn = BackgroundByK[^1].End;

    public static int Count { get; } = FirstOwn + 3 * OwnTerms * WaveSpectrum.OrderCount;

    /// <summary>A change of a coefficient that alters a line beyond recognition.</summary>
    public static double Unit(int index) =>
        index < ShiftByFrequency.End || (index >= FirstOwn && (index - FirstOwn) % (3 * OwnTerms) < OwnTerms)
            ? 0.05
            : 1;

    public static double ModelFrequency(int order, double k)
    {
        double x = (Math.Sqrt(k) - 0.9) / 0.7,
            sum = 0;
        (double term, double next) = (1, x);
        foreach (double coefficient in ModelRidges[order])
        {
            sum += coefficient * term;
            (term, next) = (next, 2 * x * next - term);
        }

        return sum;
    }

    /// <summary>A ridge's frequency, ln(full width) and ln(area).</summary>
    public static Law[] OfRidge(int order, double k)
    {
        double root = Math.Sqrt(k),
            frequency = ModelFrequency(order, k),
            x = Math.Max(root - 0.8, -0.3) / 0.5;
        Law Make(int which, double guess, Curve byK, Curve byFrequency)
        {
            int own = FirstOwn + (3 * order + which) * OwnTerms;
            return new(
                guess,
                [.. byK.At(root), .. byFrequency.At(frequency), new(own, 1), new(own + 1, x), new(own + 2, x * x)]
            );
        }

        double width = 0.05 + 0.03 * Math.Pow(Math.Min(frequency, 6) / 3, 4.4);
        return
        [
            Make(0, frequency, ShiftByK, ShiftByFrequency),
            Make(1, Math.Log(width), WidthByK, WidthByFrequency),
            Make(2, GuessLogArea(k, frequency), TransferByK, AreaByFrequency),
        ];
    }

    /// <summary>The factors of 1, x and x² in the background's logarithm, with x in octaves from 3 mHz.</summary>
    public static Law[] OfBackground(double k) =>
        [
            new(-3, BackgroundByK[0].At(Math.Sqrt(k))),
            new(-1, BackgroundByK[1].At(Math.Sqrt(k))),
            new(0, BackgroundByK[2].At(Math.Sqrt(k))),
        ];

    /// <summary>Combinations of the coefficients that are expected to be zero, give or take one.</summary>
    public static List<Law> Priors()
    {
        List<Law> priors = [];
        Curve[] curves = [ShiftByK, ShiftByFrequency, WidthByK, WidthByFrequency, AreaByFrequency, TransferByK];
        foreach (Curve curve in (Curve[])[.. curves, .. BackgroundByK])
        {
            curve.AddPriors(priors);
        }

        for (int i = 0; i < Count - FirstOwn; i++)
        {
            // A high ridge is like the one below it, but may be missing altogether, as it is in a simulation.
            (int order, int term) = Math.DivRem(i, 3 * OwnTerms);
            double spread =
                term < OwnTerms ? 0.01
                : term == 2 * OwnTerms && order > 6 ? 3
                : 0.2;
            Term own = new(FirstOwn + i, 1 / spread);
            priors.Add(new(0, order > 6 ? [own, new(own.Index - 3 * OwnTerms, -own.Weight)] : [own]));
        }

        return priors;
    }

    /// <summary>The numbers of a <see cref="WaveSpectrum"/> whose knots reach this far.</summary>
    /// <param name="coefficients">The fit.</param>
    /// <param name="highest">In rad/Mm.</param>
    /// <param name="scale">A factor on the power.</param>
    /// <param name="background">False where the fit says nothing of it.</param>
    public static double[] Tabulate(double[] coefficients, double highest, double scale, bool background)
    {
        double[] knots = WaveSpectrum.Knots(Math.Max(highest, 1.5));
        double[] transfers = Array.ConvertAll(knots, k => new Law(0, TransferByK.At(Math.Sqrt(k))).At(coefficients));
        double greatest = transfers.Max();
        List<double> numbers = [];
        foreach ((int knot, double k) in knots.Index())
        {
            var ridges = new Ridge[WaveSpectrum.OrderCount];
            for (int order = 0; order < ridges.Length; order++)
            {
                Law[] laws = OfRidge(order, k);
                double width = Width(laws[1].At(coefficients)),
                    least = order == 0 ? 0.1 : ridges[order - 1].Frequency + 0.05;
                ridges[order] = new(
                    order,
                    k,
                    Math.Max(laws[0].At(coefficients), least),
                    1e3 * width,
                    scale * Exp(laws[2].At(coefficients)) / (Math.PI / 2 * width)
                );
            }

            double[] parts = Array.ConvertAll(OfBackground(k), law => law.At(coefficients));
            double Level(int x) => background ? scale * Exp(parts[0] + x * parts[1] + x * x * parts[2]) : 0;
            numbers.AddRange(
                WaveSpectrum.NumbersOf(
                    new(ridges, Exp((transfers[knot] - greatest) / 2), [Level(-1), Level(0), Level(1)])
                )
            );
        }

        return [.. numbers];
    }

    public static double Width(double logWidth) => Math.Clamp(Math.Exp(logWidth), 0.002, 3);

    public static double Exp(double logarithm) => Math.Exp(Math.Clamp(logarithm, -60, 60));

    /// <summary>
    /// How strongly a mode of Model S shows at the observed height, within about 10 %, times a broad envelope. With
    /// that taken out, what is left of the trend in wavenumber belongs to the instrument.
    /// </summary>
    private static double GuessLogArea(double k, double frequency)
    {
        double shallow = 5.04 + 0.665 * Math.Log(k),
            deep = 2.46 + 6.69 * Math.Log(frequency / 2),
            visibility = -Math.Log(Math.Exp(-2.1 * shallow) + Math.Exp(-2.1 * deep)) / 2.1;
        double envelope = 2 - 2 * double.Hypot(1, (frequency - 3.2) / 0.6),
            cut = Math.Min(Math.Pow(Math.Max(0, frequency - 5.8) / 0.3, 2), 20);
        return visibility - 4 + envelope - cut;
    }

    private static Curve[] BackgroundCurves()
    {
        Curve level = Curve.InRoot(TransferByK, 20, 30, 1, 0.3),
            slope = Curve.InRoot(level, 5, 2, 0.5, 0.3);
        return [level, slope, Curve.InRoot(slope, 5, 1, 0.3, 0.2)];
    }

    /// <summary>A cubic B-spline on even knots, whose coefficients start at <paramref name="First"/>.</summary>
    private sealed record Curve(int First, double From, double To, int Intervals, double[] Spreads)
    {
        public int End => First + Intervals + 3;

        public static Curve InRoot(Curve? after, int intervals, params double[] spreads) =>
            new(after?.End ?? 0, Math.Sqrt(LowestWavenumber), Math.Sqrt(HighestWavenumber), intervals, spreads);

        public static Curve InFrequency(Curve after, int intervals, params double[] spreads) =>
            new(after.End, 1.2, 6.2, intervals, spreads);

        public Term[] At(double x)
        {
            double place = Math.Clamp((x - From) / (To - From), 0, 1) * Intervals;
            int interval = Math.Min((int)place, Intervals - 1),
                i = First + interval;
            double t = place - interval,
                s = 1 - t;
            return
            [
                new(i, s * s * s / 6),
                new(i + 1, 2.0 / 3 - t * t * (1 - t / 2)),
                new(i + 2, 2.0 / 3 - s * s * (1 - s / 2)),
                new(i + 3, t * t * t / 6),
            ];
        }

        public void AddPriors(List<Law> priors)
        {
            (double value, double step, double bend) = (1 / Spreads[0], 1 / Spreads[1], 1 / Spreads[2]);
            for (int i = First; i < End; i++)
            {
                priors.Add(new(0, [new(i, value)]));
                if (i > First)
                {
                    priors.Add(new(0, [new(i - 1, -step), new(i, step)]));
                }

                if (i > First + 1)
                {
                    priors.Add(new(0, [new(i - 2, bend), new(i - 1, -2 * bend), new(i, bend)]));
                }
            }
        }
    }
}

/// <summary>A weight on one coefficient.</summary>
internal readonly record struct Term(int Index, double Weight);

/// <summary>A value that is linear in the coefficients.</summary>
internal sealed record Law(double Guess, Term[] Terms)
{
    public double At(double[] coefficients)
    {
        double sum = Guess;
        foreach (Term term in Terms)
        {
            sum += term.Weight * coefficients[term.Index];
        }

        return sum;
    }
}
