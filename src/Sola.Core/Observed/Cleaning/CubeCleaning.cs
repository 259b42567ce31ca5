using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Observed.Cleaning;

/// <summary>
/// Hands over each pixel's series with no trend, no spikes and its gaps filled by linear prediction. docs/cubes.md
/// gives the method.
/// </summary>
internal sealed class CubeCleaning
{
    /// <summary>At HMI's cadence the predictor spans two and a half periods of the waves.</summary>
    private const int PredictorOrder = 16;

    /// <summary>Enough values to know the predictor to a fraction of a percent.</summary>
    private const int PredictorValues = 1 << 18;

    private const double LeastDutyCycle = 0.1;
    private const double GoodDutyCycle = 0.7;

    /// <summary>Power is summed in whole parts of this, so that the order of the sum does not matter.</summary>
    private const float PowerUnit = 1 << 12;

    private readonly DopplerCube cube;
    private readonly CubeScreening screening;
    private readonly Lazy<double[]> predictor;
    private readonly ConcurrentQueue<Mender> menders = [];

    private CubeCleaning(DopplerCube cube, RunContext context)
    {
        (this.cube, screening) = (cube, new(cube, context));
        predictor = new(FitPredictor);
    }

    public static CubeCoverage Sweep<TScratch>(
        DopplerCube cube,
        long? memoryLimit,
        Func<TScratch> createScratch,
        Action<SeriesBlock, TScratch> receive,
        RunContext context
    )
    {
        CubeCleaning cleaning = new(cube, context);
        int[] usable = cleaning.screening.Sweep(
            "Cleaning the cube",
            memoryLimit,
            () => (Mender: new Mender(cleaning), Own: createScratch()),
            (block, scratch) =>
            {
                scratch.Mender.Mend(block);
                receive(block, scratch.Own);
            }
        );
        return cleaning.Coverage(usable, context);
    }

    private double[] FitPredictor()
    {
        float[][] series = [.. screening.SampleSeries()];
        long every = 1 + (long)series.Length * cube.Frames / PredictorValues;
        return Autoregression.Fit(series.Where((_, i) => i % every == 0), Math.Min(PredictorOrder, cube.Frames / 2));
    }

    private CubeCoverage Coverage(int[] usable, RunContext context)
    {
        double dutyCycle = screening.DutyCycle(usable);
        cube.RememberDutyCycle(dutyCycle);
        long live = menders.Sum(mender => mender.LivePixels);
        if (dutyCycle < LeastDutyCycle || live == 0)
        {
            throw SolaException.BadData(
                "EmptyCube",
                $"Too little of {cube.Label} holds waves: {100 * (live == 0 ? 0 : dutyCycle):F0} % of it. The rest is "
                    + $"missing, constant or spikes. Check that it is the right data, and look at it with "
                    + $"Export-SolaPlot."
            );
        }

        if (dutyCycle < GoodDutyCycle)
        {
            context.Warn(
                $"Only {100 * dutyCycle:F0} % of {cube.Label} is usable. Gaps spread the waves' power over "
                    + $"frequency, so the results are less sure than their noise says."
            );
        }

        if (screening.GainRange > 1)
        {
            context.Tell($"Evened out a gain that changes by a factor of {screening.GainRange:F2} in time.");
        }

        double[] weights =
        [
            .. Enumerable
                .Range(0, cube.Frames)
                .Select(t =>
                    Math.Clamp(1 - menders.Sum(mender => mender.LostPower[t]) / (double)PowerUnit / live, 0, 1)
                ),
        ];
        return new(
            dutyCycle,
            weights,
            weights.Sum() * cube.Cadence / 3600,
            Array.ConvertAll(usable, count => (float)count / screening.PresentFrames)
        );
    }

    /// <summary>Fills the gaps of blocks, and counts the power that the fillings lack. One a thread.</summary>
    private sealed class Mender
    {
        private readonly CubeCleaning cleaning;
        private GapFiller? filler;

        public Mender(CubeCleaning cleaning)
        {
            this.cleaning = cleaning;
            LostPower = new long[cleaning.cube.Frames];
            cleaning.menders.Enqueue(this);
        }

        /// <summary>By frame, where a pixel's mean power is <see cref="PowerUnit"/>.</summary>
        public long[] LostPower { get; }

        public long LivePixels { get; private set; }

        [MethodImpl(Simd.Hot)]
        public void Mend(SeriesBlock block)
        {
            Vector<float> least = new(Math.Max(1, CubeCoverage.LeastShare * cleaning.screening.PresentFrames));
            for (int vector = 0; vector < SeriesBlock.Vectors; vector++)
            {
                (Vector<float> usable, Vector<int> isStill) = block.Summary(vector);
                Vector<int> live =
                    Vector.AndNot(Vector.GreaterThanOrEqual(usable, least), isStill)
                    & Vector.LessThan(Vector<int>.Indices, new(block.Count - vector * Vector<int>.Count));
                LivePixels -= Vector.Sum(live);
                if (live != Vector<int>.AllBitsSet || usable != new Vector<float>(LostPower.Length))
                {
                    Mend(block.Series(vector), Vector.AsVectorSingle(live), usable);
                }
            }
        }

        [MethodImpl(Simd.Hot)]
        private void Mend(Span<Vector<float>> series, Vector<float> live, Vector<float> usable)
        {
            Vector<float> squares = default;
            foreach (ref Vector<float> value in series)
            {
                value &= live;
                squares += Vector.AndNot(value * value, Vector.IsNaN(value));
            }

            filler ??= new(cleaning.predictor.Value, series.Length);
            filler.Fill(series);
            Vector<float> inversePower = usable / Vector.Max(squares, new Vector<float>(1e-30f));
            for (int i = 0; i < filler.Times.Length; i++)
            {
                Vector<float> value = series[filler.Times[i]],
                    lost = (Vector<float>.One - value * value * inversePower) & filler.Filled[i];
                LostPower[filler.Times[i]] += (long)MathF.Round(PowerUnit * Vector.Sum(lost));
            }
        }
    }
}
