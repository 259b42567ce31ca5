using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Forward;
using Sola.Numerics;

namespace Sola.Observed.Spectrum;

/// <summary>
/// How far <see cref="RidgeLaws"/> are from a cube's power, and the equations of a step toward it. A tapered cube's
/// rings each mix many wavenumbers. The misfit and its gradient follow that in full, while the step's matrix takes a
/// ring's own lines, suitably widened.
/// </summary>
internal sealed class PowerMisfit
{
    /// <summary>Added to the data and the model, whose mean is about 1. Nothing fainter needs to be fitted.</summary>
    private const double Floor = 2e-3;

    /// <summary>
    /// Rings with less than this share of the mean power count for less. Those beyond the instrument's band are the
    /// largest, and would bend the laws to fit what leaks into them.
    /// </summary>
    private const double Faint = 0.2;

    /// <summary>
    /// Data over this multiple of the model pull no harder, so that a stray line cannot drag the fit.
    /// </summary>
    private const double Outlier = 4;

    /// <summary>The work is dealt into this many fixed shares, so that sums do not depend on the threads.</summary>
    private const int Shares = 2;

    /// <summary>The wavenumbers that a tapered cube mixes are this far apart in √k.</summary>
    private const double SourceStep = 0.007;

    private readonly FrequencyBins bins;
    private readonly PowerBins.Ring[] rings;
    private readonly LineModel[] ringLines,
        sourceLines = [];
    private readonly List<(int Index, double Share)>[] sourcesOfRing = [],
        ringsOfSource = [];
    private readonly double[] weights;
    private readonly double[][] sources,
        pulls;
    private readonly List<Law> priors = RidgeLaws.Priors();
    private readonly Scratch[] scratches;

    /// <param name="bins">The frequencies.</param>
    /// <param name="rings">The wavenumbers.</param>
    /// <param name="data">[ring][frequency], with a mean of about 1.</param>
    /// <param name="field">Null for a periodic cube.</param>
    public PowerMisfit(FrequencyBins bins, PowerBins.Ring[] rings, double[][] data, FieldBlur? field)
    {
        (this.bins, this.rings, Data) = (bins, rings, data);

        // A split of 2 / side and a widening of 0.3 / side come close to the blur of any taper.
        double blur = 1 / field?.Side ?? 0;
        (ringLines, weights) = (new LineModel[rings.Length], new double[rings.Length]);
        for (int ring = 0; ring < rings.Length; ring++)
        {
            ringLines[ring] = new(bins, rings[ring].Wavenumber, double.Hypot(rings[ring].Spread, 2 * blur), 0.3 * blur);
            double mean = Vectors.Total(data[ring]) / bins.Count + Floor;
            weights[ring] = (double)rings[ring].Count * bins.Merged * mean / (mean + Faint);
            Count += weights[ring] * bins.Count;
        }

        if (field is not null)
        {
            (sourceLines, sourcesOfRing, ringsOfSource) = Mix(field);
        }

        (sources, pulls) = (bins.NewRows(sourceLines.Length), bins.NewRows(rings.Length));
        Model = bins.NewRows(rings.Length);
        scratches = Array.ConvertAll(new int[Shares], _ => new Scratch(bins));
    }

    public double[][] Data { get; }

    /// <summary>At the coefficients that were last tried.</summary>
    public double[][] Model { get; }

    /// <summary>The number of Fourier coefficients behind the data.</summary>
    public double Count { get; }

    /// <summary>
    /// The misfit is the deviance of a Gaussian field's periodogram. The rough one, for the first steps from far
    /// away, is the sum of squares of logarithms, with each ring's own lines. The equations last until the next call.
    /// </summary>
    public (double Misfit, NormalEquations Equations) At(double[] coefficients, bool rough, RunContext context)
    {
        void Deal(int count, Action<int, Scratch> work) =>
            context.ForEach("Fitting the spectrum", count == 0 ? 0 : Shares, share =>
            {
                for (int index = share; index < count; index += Shares)
                {
                    work(index, scratches[share]);
                }
            });

        var misfits = new double[rings.Length];
        Array.ForEach(scratches, scratch => scratch.Equations.Clear());
        int mixed = rough ? 0 : sources.Length;
        Deal(mixed, (i, scratch) => sourceLines[i].Evaluate(coefficients, sources[i], scratch.Slopes));
        Deal(rings.Length, (ring, scratch) => misfits[ring] = AddRing(ring, coefficients, rough, scratch));
        Deal(mixed, (source, scratch) => AddSource(source, coefficients, scratch));
        NormalEquations equations = scratches[0].Equations;
        Array.ForEach(scratches[1..], scratch => equations.Add(scratch.Equations));
        return (Vectors.Total(misfits) + equations.AddPriors(priors, coefficients), equations);
    }

    [MethodImpl(Simd.Hot)]
    private static void Sum(List<(int Index, double Share)> parts, double[][] rows, double[] sum)
    {
        Array.Clear(sum);
        foreach ((int index, double share) in parts)
        {
            Vectors.AddMultiple(sum, share, rows[index]);
        }
    }

    private (LineModel[], List<(int, double)>[], List<(int, double)>[]) Mix(FieldBlur field)
    {
        const double First = 0.15,
            Negligible = 2e-6;
        double highest = rings[^1].Wavenumber + Math.Min(0.3, 15 / field.Side);
        var lines = new LineModel[(int)((Math.Sqrt(highest) - First) / SourceStep) + 1];
        List<(int, double)>[] ofRing = Array.ConvertAll(rings, _ => new List<(int, double)>()),
            ofSource = Array.ConvertAll(lines, _ => new List<(int, double)>());
        for (int source = 0; source < lines.Length; source++)
        {
            double from = Math.Pow(First + source * SourceStep, 2),
                to = Math.Pow(First + (source + 1) * SourceStep, 2);
            lines[source] = new(bins, (from + to) / 2);
            for (int ring = 0; ring < rings.Length; ring++)
            {
                (_, double k, double spread) = rings[ring];
                double share = (field.Share(from, to, k - spread) + field.Share(from, to, k + spread)) / 2;
                if (share > Negligible)
                {
                    ofRing[ring].Add((source, share));
                    ofSource[source].Add((ring, share));
                }
            }
        }

        return (lines, ofRing, ofSource);
    }

    [MethodImpl(Simd.Hot)]
    private double AddRing(int ring, double[] coefficients, bool rough, Scratch scratch)
    {
        Law[] laws = ringLines[ring].Laws;
        ringLines[ring].Evaluate(coefficients, Model[ring], scratch.Slopes);
        bool mixed = !rough && sources.Length > 0;
        if (mixed)
        {
            Sum(sourcesOfRing[ring], sources, Model[ring]);
        }

        double weight = weights[ring],
            misfit = Compare(ring, weight, rough);
        if (!mixed)
        {
            AddGradient(laws, pulls[ring], scratch);
        }

        Span<Vector<double>> inverse = LineModel.Lanes(scratch.Row),
            model = LineModel.Lanes(Model[ring]),
            used = LineModel.Lanes(bins.Used);
        for (int i = 0; i < inverse.Length; i++)
        {
            inverse[i] = used[i] / (model[i] + new Vector<double>(Floor));
        }

        for (int a = 0; a < laws.Length; a++)
        {
            Span<Vector<double>> slope = LineModel.Lanes(scratch.Slopes[a]);
            for (int i = 0; i < slope.Length; i++)
            {
                slope[i] *= inverse[i];
            }

            for (int b = 0; b <= a; b++)
            {
                scratch.Matrix[a * laws.Length + b] = scratch.Matrix[b * laws.Length + a] =
                    weight * Vectors.Dot(scratch.Slopes[a], scratch.Slopes[b]);
            }
        }

        scratch.Equations.AddMatrix(laws, scratch.Matrix);
        return misfit;
    }

    /// <summary>Returns a ring's misfit, and leaves minus half its slope in the model in <see cref="pulls"/>.</summary>
    [MethodImpl(Simd.Hot)]
    private double Compare(int ring, double weight, bool rough)
    {
        Span<Vector<double>> model = LineModel.Lanes(Model[ring]),
            data = LineModel.Lanes(Data[ring]),
            pull = LineModel.Lanes(pulls[ring]),
            used = LineModel.Lanes(bins.Used);
        Vector<double> misfit = default,
            floor = new(Floor),
            most = new(Outlier),
            logMost = new(Math.Log(Outlier));
        for (int i = 0; i < model.Length; i++)
        {
            Vector<double> inverse = Vector<double>.One / (model[i] + floor),
                ratio = (data[i] + floor) * inverse,
                log = Vector.Log(ratio),
                excess = Vector.Min(ratio, most) - Vector<double>.One,
                beyond = Vector.Max(log - logMost, Vector<double>.Zero);
            pull[i] = weight * used[i] * inverse * (rough ? log : excess);
            misfit += used[i] * (rough ? log * log : 2 * (excess - log + Outlier * beyond));
        }

        return weight * Vector.Sum(misfit);
    }

    private void AddSource(int source, double[] coefficients, Scratch scratch)
    {
        sourceLines[source].Evaluate(coefficients, scratch.Row, scratch.Slopes);
        Sum(ringsOfSource[source], pulls, scratch.Row);
        AddGradient(sourceLines[source].Laws, scratch.Row, scratch);
    }

    [MethodImpl(Simd.Hot)]
    private static void AddGradient(Law[] laws, double[] pull, Scratch scratch)
    {
        for (int a = 0; a < laws.Length; a++)
        {
            scratch.Equations.AddRight(laws[a], Vectors.Dot(scratch.Slopes[a], pull));
        }
    }

    private sealed class Scratch
    {
        public Scratch(FrequencyBins bins)
        {
            (Slopes, Row) = (LineModel.NewSlopes(bins), new double[bins.Frequencies.Length]);
            Matrix = new double[Slopes.Length * Slopes.Length];
        }

        public NormalEquations Equations { get; } = new();

        public double[][] Slopes { get; }

        public double[] Row { get; }

        public double[] Matrix { get; }
    }
}
