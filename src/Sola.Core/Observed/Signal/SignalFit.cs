using MathNet.Numerics.LinearAlgebra;
using Sola.Data;
using Sola.Forward;
using Sola.Observed.Signal;
using static Sola.Observed.Signal.SignalLikelihood;

namespace Sola.Observed;

/// <summary>
/// Fits the Sun's signal to sets of travel times, which are added one at a time and not kept. Parts of it that the
/// kernels do not feel stay typical.
/// </summary>
public sealed class SignalFit
{
    /// <summary>
    /// How far the logarithms may stray from the typical signal's where the data say nothing: those of the lengths, the
    /// noise's variance, a power, and the bend of the powers from knot to knot.
    /// </summary>
    private const double LengthSpread = 0.7,
        NoiseSpread = 0.5,
        PowerSpread = 10,
        BendSpread = 2;

    /// <summary>The search ends where a step would gain less in ln L. That is a third of an error bar.</summary>
    private const double LeastGain = 0.05;

    private const int MostSteps = 60;

    /// <summary>Beyond this, the error bars of maps made with the same noise are clearly wrong.</summary>
    private const double WorstNoiseRatio = 1.25;

    private static readonly SolarSignal Typical = SolarSignal.Typical();

    private readonly KernelSet kernels;
    private readonly NoiseCovariance noise;
    private readonly PartResponses responses;
    private readonly TilePower power;
    private int sets;

    /// <param name="kernels">For flows, for c2, or for both.</param>
    /// <param name="noise">Of one set.</param>
    /// <param name="model">Its density gives the vz of a flow that diverges. By default the built-in one.</param>
    /// <param name="context">Threads, progress, warnings and cancellation.</param>
    public SignalFit(KernelSet kernels, NoiseCovariance noise, SolarModel? model = null, RunContext? context = null)
    {
        ArgumentNullException.ThrowIfNull(kernels);
        ArgumentNullException.ThrowIfNull(noise);
        (this.kernels, this.noise) = (kernels, noise.MatchedTo(kernels, context));
        responses = new(kernels, model ?? SolarModel.BuiltIn);
        power = new(kernels.Names.Count, kernels.PixelSize);
    }

    private static int Knots => SolarSignal.Knots.Count;

    /// <param name="travelTimes">Of any size. Only pixels that have all the kernels' measurements count.</param>
    /// <param name="context">Threads, progress, warnings and cancellation.</param>
    public void Add(TravelTimeMaps travelTimes, RunContext? context = null)
    {
        ArgumentNullException.ThrowIfNull(travelTimes);
        context ??= RunContext.Default;
        Checks.SamePixel(kernels.PixelSize, kernels.Label, travelTimes.PixelSize, travelTimes.Label);
        Checks.SameUnit(
            kernels.MeasurementUnit ?? noise.MeasurementUnit,
            kernels.Label,
            travelTimes.MeasurementUnit,
            travelTimes.Label
        );

        // The noise follows each set's own duration, so that is no difference to warn of.
        MeasurementNames names = kernels.Names.Knowing(noise.Names);
        int[] places = names
            .With(names.Definitions, names.Provenance with { Hours = null })
            .FindIn(travelTimes.Names, "the kernels and the noise", travelTimes.Label, context);
        power.Add(travelTimes.Select(places), noise.Names.Provenance.Hours / travelTimes.Hours ?? 1, context);
        sets++;
    }

    /// <summary>The likeliest signal for all the sets so far, with its error bars.</summary>
    public SolarSignal Fit(RunContext? context = null)
    {
        context ??= RunContext.Default;
        if (sets == 0)
        {
            throw SolaException.Argument("NothingSelected", $"There are no travel times to fit. Give -TravelTime.");
        }

        using var stage = context.Stage("Fitting the signal");
        using SignalLikelihood likelihood = new(power, kernels, responses, noise, context);
        (Vector<double> best, Matrix<double> covariance) = Search(likelihood, context);
        SolarSignal signal = SignalAt(best);
        double ratio = Math.Exp(best[Noise] / 2);
        if (ratio is > WorstNoiseRatio or < 1 / WorstNoiseRatio)
        {
            context.Warn(
                $"The travel times hold {ratio:G2} times the rms of {noise.Label}. The fit allows for that, but maps "
                    + $"will not. Give New-SolaNoise these travel times, or use Measure-SolaNoise."
            );
        }

        double? Error(Func<SolarSignal, double> figure)
        {
            const double Step = 1e-4;
            Vector<double> slopes = CreateVector.Dense(best.Count, i =>
                (figure(SignalAt(best.MapIndexed((j, value) => j == i ? value + Step : value))) - figure(signal)) / Step
            );
            return slopes.Exists(slope => slope != 0) ? Math.Sqrt(slopes * covariance * slopes) : null;
        }

        double[][] floors = likelihood.NoisePowers(signal, ratio * ratio, context);
        SignalAppraisal appraisal = new(
            Powers(
                (part, knot) =>
                    signal.Powers[knot][responses.Parts[part]] * Math.Sqrt(covariance.Diagonal()[Place(part, knot)]),
                (_, _) => double.NaN
            ),
            Powers((part, knot) => floors[part][knot], (_, _) => double.NaN),
            Error(one => one.Speed),
            Error(one => one.SoundSpeed),
            Error(one => one.Decay),
            Error(one => one.Coherence),
            ratio
        );
        return new(signal.Powers, signal.Decay, signal.Coherence, appraisal);
    }

    private static int Place(int part, int knot) => FirstPower + part * Knots + knot;

    /// <summary>The inverse covariance of the parameters before any data are seen.</summary>
    private static Matrix<double> Restraint(int count)
    {
        Matrix<double> restraint = CreateMatrix.DenseDiagonal(count, count, i => Math.Pow(
                i >= FirstPower ? PowerSpread
                    : i == Noise ? NoiseSpread
                    : LengthSpread,
                -2
            ));
        for (int middle = FirstPower; middle < count; middle++)
        {
            if ((middle - FirstPower) % Knots is int knot && knot > 0 && knot < Knots - 1)
            {
                Vector<double> bend = CreateVector.Dense<double>(count);
                (bend[middle - 1], bend[middle], bend[middle + 1]) = (1, -2, 1);
                restraint += bend.OuterProduct(bend) / (BendSpread * BendSpread);
            }
        }

        return restraint;
    }

    /// <summary>
    /// The covariance is linear in the powers, and so is a step of Fisher scoring. Taken in them, and not in their
    /// logarithms, it reaches a Sun of any strength at once.
    /// </summary>
    private static double Moved(int parameter, double step) =>
        parameter < Noise ? Math.Clamp(step, -0.7, 0.7) : Math.Log(Math.Max(1 + step, 0.1));

    /// <returns>The logarithms of the likeliest parameters over the typical ones, and their covariance.</returns>
    private (Vector<double>, Matrix<double>) Search(SignalLikelihood likelihood, RunContext context)
    {
        Matrix<double> restraint = Restraint(likelihood.Count);
        Trial Try(Vector<double> at)
        {
            var (cost, gradient, information) = likelihood.At(SignalAt(at), Math.Exp(at[Noise]), context);
            Matrix<double> covariance = (information + restraint).Inverse();
            gradient += restraint * at;
            return new(
                at,
                cost + at * restraint * at / 2,
                -covariance * gradient,
                gradient * covariance * gradient / 2,
                covariance
            );
        }

        Trial best = Try(CreateVector.Dense<double>(likelihood.Count));
        double length = 1;
        int steps = 0;
        for (; best.Gain * length > LeastGain && steps < MostSteps; steps++)
        {
            context.Progress?.Invoke("Fitting the signal", steps / (steps + 4.0));
            Trial next = Try(best.At + (length * best.Step).MapIndexed(Moved));
            (best, length) = next.Cost < best.Cost ? (next, Math.Min(1, 2 * length)) : (best, length / 3);
        }

        context.Tell(
            $"The fit to {sets} sets took {steps} steps. Their area counts as "
                + $"{power.Tiles * Math.Pow(power.Side * power.PixelSize, 2):F0} square Mm."
        );
        return steps < MostSteps && double.IsFinite(best.Cost + best.Gain)
            ? (best.At, best.Covariance)
            : throw SolaException.Limit(
                "NotConverged",
                $"No signal suits these travel times. Check that they are in the unit of {kernels.Label} and "
                    + $"{noise.Label}, and that bad pixels are NaN."
            );
    }

    private SolarSignal SignalAt(Vector<double> at) =>
        new(
            Powers(
                (part, knot) => Typical.Powers[knot][responses.Parts[part]] * Math.Exp(at[Place(part, knot)]),
                (part, knot) => Typical.Powers[knot][part]
            ),
            Typical.Decay * Math.Exp(at[Decay]),
            Typical.Coherence * Math.Exp(at[Coherence])
        );

    /// <param name="fitted">Given a part's place among those that are fitted, and a knot.</param>
    /// <param name="other">For the rest.</param>
    private SignalPowers[] Powers(Func<int, int, double> fitted, Func<SignalPart, int, double> other)
    {
        double Of(SignalPart part, int knot) =>
            Array.IndexOf(responses.Parts, part) is >= 0 and int place ? fitted(place, knot) : other(part, knot);
        return
        [
            .. Enumerable
                .Range(0, Knots)
                .Select(knot => new SignalPowers(
                    Of(SignalPart.Diverging, knot),
                    Of(SignalPart.Swirling, knot),
                    Of(SignalPart.SoundSpeed, knot)
                )),
        ];
    }

    /// <param name="Gain">What the step should take off the cost.</param>
    private sealed record Trial(
        Vector<double> At,
        double Cost,
        Vector<double> Step,
        double Gain,
        Matrix<double> Covariance
    );
}
