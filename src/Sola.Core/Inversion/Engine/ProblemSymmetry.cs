using Sola.Data;
using Sola.Numerics;
using Sola.Spectral;

namespace Sola.Inversion;

/// <summary>
/// The symmetry that a whole problem has. Every target has the mirrors. Exchanging x and y turns a target into its
/// twin, as vx into vy or vz into itself, so that symmetry is used only if every twin is asked for too.
/// </summary>
internal sealed class ProblemSymmetry
{
    private readonly int[] twins;

    private ProblemSymmetry(Problem problem, Symmetry data, int[]? twins)
    {
        Data = twins is null ? data with { Exchange = null } : data;
        SoughtQuantity[] sought = [.. problem.Targets.Select((_, target) => problem.QuantityOf(target))];
        Targets = [.. sought.Select(quantity => quantity.Parity ?? data.Quantities[quantity.Place])];
        TwinSigns = [.. sought.Select(quantity => quantity.IsCurl ? -1.0 : 1)];
        this.twins = twins ?? [.. Enumerable.Range(0, Targets.Length)];
    }

    public Symmetry Data { get; }

    /// <summary>That of each target's quantity. A weight has the parity of its product with the measurement.</summary>
    public Parity[] Targets { get; }

    /// <summary>The factor that each target takes when x and y change places: curl turns into its opposite.</summary>
    public double[] TwinSigns { get; }

    /// <summary>Null where there is none.</summary>
    /// <param name="tradeOffs">Each target's. Null where all are alike.</param>
    public static ProblemSymmetry? Find(Problem problem, IReadOnlyList<TradeOff>? tradeOffs, RunContext context)
    {
        if (!problem.Method.UsesSymmetry || context.IgnoresSymmetry || problem.Kernels.Box.Area == 1)
        {
            return null;
        }

        using RunContext.StageTimer stage = context.Stage("Looking for symmetry");
        Symmetry? data = SymmetrySearch.Find(problem.Kernels, problem.Noise, context);
        int[]? twins = data?.Exchange is Exchange exchange ? Twins(problem, exchange, tradeOffs) : null;
        string found =
            data is null ? "none, so half of the Fourier plane is solved"
            : twins is not null
                ? "mirrors and quarter turns, so an eighth of the Fourier plane is solved, in real numbers"
            : "mirrors, so a quarter of the Fourier plane is solved, in real numbers";
        string unused =
            data?.Exchange is not null && twins is null ? " The targets do not share the kernels' quarter turns." : "";
        context.Tell($"Symmetry: {found}.{unused}");
        return data is null ? null : new(problem, data, twins);
    }

    /// <summary>Those that stand for all the others.</summary>
    public IEnumerable<WaveVector> Waves(int n) =>
        Data.Exchange is null ? WaveVectors.Quadrant(n) : WaveVectors.Wedge(n);

    /// <summary>The target itself, unless quarter turns are used.</summary>
    public int Twin(int target) => twins[target];

    /// <summary>In a list of targets, the place of each one's twin. Repeated ones pair up in order.</summary>
    public int[] Twins(int[] targets)
    {
        var placesOf = Enumerable.Range(0, targets.Length).ToLookup(place => targets[place]);
        var places = new int[targets.Length];
        foreach ((int own, int twin) in placesOf.SelectMany(same => same.Zip(placesOf[twins[same.Key]])))
        {
            places[own] = twin;
        }

        return places;
    }

    private static int[]? Twins(Problem problem, Exchange exchange, IReadOnlyList<TradeOff>? tradeOffs)
    {
        IReadOnlyList<Target> targets = problem.Targets;
        IReadOnlyList<int> quantities = problem.Quantities;

        // A cross-talk weight gives each quantity equations of its own.
        bool Becomes(int one, int other) =>
            (problem.QuantityOf(one).Flow is null ? exchange.Quantities[quantities[one]] : quantities[one])
                == quantities[other]
            && (one == other || problem.Settings.CrossTalkWeight == 1)
            && problem.QuantityOf(one).Unit == problem.QuantityOf(other).Unit
            && tradeOffs?[one] == tradeOffs?[other]
            && (targets[one].Fwhm, targets[one].Depth) == (targets[other].Fwhm, targets[other].Depth)
            && targets[one].Profile!.Values.SequenceEqual(targets[other].Profile!.Values);

        var twins = new int[targets.Count];
        for (List<int> left = [.. Enumerable.Range(0, targets.Count)]; left is [int one, ..]; )
        {
            int place = left.FindIndex(other => Becomes(one, other));
            if (place < 0)
            {
                return null;
            }

            int twin = left[place];
            (twins[one], twins[twin]) = (twin, one);
            left.RemoveAll(target => target == one || target == twin);
        }

        return twins;
    }
}
