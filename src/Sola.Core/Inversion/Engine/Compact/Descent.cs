namespace Sola.Inversion;

/// <summary>How closely a search approaches the least cost.</summary>
/// <param name="Gain">It ends once two steps together gain less than this share of the cost.</param>
/// <param name="Guesses">Whether its second step tries the <see cref="FourierGuess"/>.</param>
internal readonly record struct Precision(double Gain, int MostSteps, bool Guesses)
{
    /// <summary>
    /// Within a few per cent of the least cost. The figures are exact for the weights, wherever they stop.
    /// </summary>
    public static Precision Usual => new(4e-3, 100, Guesses: true);

    /// <summary>For a method whose result is defined as the minimum itself.</summary>
    public static Precision Full => new(1e-10, 1000, Guesses: false);
}

/// <summary>One target's equations (G + μΛ) w = b, under the constraints Cᵀw = d.</summary>
/// <param name="Right">b</param>
/// <param name="Power">The cost of zero weights.</param>
/// <param name="Integrals">d. Null is zero.</param>
internal sealed record TargetEquations(WeightVector Right, double Power, double[]? Integrals);

/// <summary>
/// The search for one set of compact weights. Many run side by side: in each step the preconditioner turns every
/// <see cref="Residual"/> into a <see cref="Direction"/>, the equations multiply it, and <see cref="Step"/> moves on.
/// No search depends on another.
/// </summary>
internal abstract class Descent
{
    /// <summary>Over the cost of zero weights.</summary>
    private const double SmallCost = 0.1;

    private readonly Precision precision;
    private double lastGain = double.PositiveInfinity;

    /// <param name="room">The first of its vectors, which lie one after another and are zero.</param>
    protected Descent(TargetEquations equations, double mu, Precision precision, WeightVector room) =>
        (Equations, Mu, this.precision, Weights, Integrals) = (equations, mu, precision, room, equations.Integrals);

    public int Target => Weights.Target;

    public double Mu { get; protected set; }

    /// <summary>What the next direction must give the constraints. Only the first step has any to meet.</summary>
    public double[]? Integrals { get; private set; }

    public int Steps { get; private set; }

    public bool HasConverged { get; private set; }

    public bool IsDone => HasConverged || Steps >= precision.MostSteps;

    /// <summary>Whether the next direction is the way from <see cref="Constrained"/> to the guess.</summary>
    public bool IsGuessing => precision.Guesses && Steps == 1;

    /// <summary>Complete once the search is done.</summary>
    public WeightVector Weights { get; }

    /// <summary>Weights that meet the constraints, after the first step.</summary>
    public abstract WeightVector Constrained { get; }

    public WeightVector Residual => Weights.After(1);

    public WeightVector Direction => Weights.After(2);

    /// <summary>(G + μΛ) times the direction, or G alone in a <see cref="LevelDescent"/>.</summary>
    public WeightVector Product => Weights.After(3);

    /// <summary>Scratch on the wave vectors.</summary>
    public WeightVector Spectrum { get; init; }

    protected TargetEquations Equations { get; }

    protected bool IsLastStep => Steps + 1 == precision.MostSteps;

    public void Step()
    {
        if (Integrals is null)
        {
            Descend();
        }
        else
        {
            Start();
            Integrals = null;
        }

        Steps++;
        if (IsDone)
        {
            Finish();
        }
    }

    /// <summary>Takes the direction, which meets the constraints, as the first weights.</summary>
    protected abstract void Start();

    protected abstract void Descend();

    protected virtual void Finish() { }

    /// <summary>Records a step's gain, and ends the search if little is left.</summary>
    /// <param name="energy">wᵀ(G + μΛ)w. Where the weights can do little, it is far smaller than the cost.</param>
    protected void Gained(double gain, double cost, double energy, bool mayEnd = true)
    {
        // A guess that gains nothing says nothing of what is left.
        if (IsGuessing)
        {
            return;
        }

        double enough = Enough(cost, energy);
        HasConverged = mayEnd && (!(gain + lastGain > enough) || gain <= enough / 100);
        lastGain = gain;
    }

    /// <summary>
    /// The gain that is too small to go on for. Where the target is all but matched, a share of so small a cost would
    /// take many steps and change no map, so the bar falls only as its root.
    /// </summary>
    protected double Enough(double cost, double energy)
    {
        cost = Math.Max(cost, 1e-13 * Equations.Power);
        return precision.Gain * Math.Min(Math.Max(cost, Math.Sqrt(cost * SmallCost * Equations.Power)), energy);
    }
}
