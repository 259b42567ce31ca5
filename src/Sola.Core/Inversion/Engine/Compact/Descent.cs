using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>How closely a search approaches the least cost.</summary>
/// <param name="Gain">It ends once two steps together gain less than this share of the cost.</param>
internal readonly record struct Precision(double Gain, int MostSteps)
{
    /// <summary>
    /// Within a few per cent of the least cost. The figures are exact for the weights, wherever they stop.
    /// </summary>
    public static Precision Usual => new(4e-3, 100);

    /// <summary>For a method whose result is defined as the minimum itself.</summary>
    public static Precision Full => new(1e-10, 1000);
}

/// <summary>One target's equations (G + μΛ) w = b, under the constraints Cᵀw = d.</summary>
/// <param name="Right">b, pinned.</param>
/// <param name="Power">The cost of zero weights.</param>
/// <param name="Integrals">d. Null is zero.</param>
internal sealed record TargetEquations(int Target, double[] Right, double Power, double[]? Integrals);

/// <summary>
/// The search for one set of compact weights. Many run side by side: in each step the preconditioner turns every
/// <see cref="Residual"/> into a <see cref="Direction"/>, the equations multiply it, and <see cref="Step"/> moves on.
/// No search depends on another.
/// </summary>
internal abstract unsafe class Descent
{
    /// <summary>Over the cost of zero weights.</summary>
    private const double SmallCost = 0.1;

    private readonly double* room;
    private readonly Precision precision;
    private double lastGain = double.PositiveInfinity;

    /// <param name="room">Zeroed memory for its vectors.</param>
    protected Descent(TargetEquations equations, double mu, Precision precision, double* room, int length)
    {
        (Equations, Mu, this.precision, Length, Integrals) = (equations, mu, precision, length, equations.Integrals);
        this.room = room;
    }

    public int Target => Equations.Target;

    public double Mu { get; protected set; }

    /// <summary>What the next direction must give the constraints. Only the first step has any to meet.</summary>
    public double[]? Integrals { get; private set; }

    public int Steps { get; private set; }

    public bool HasConverged { get; private set; }

    public bool IsDone => HasConverged || Steps >= precision.MostSteps;

    /// <summary>Complete once the search is done.</summary>
    public nint Weights => Address(0);

    public nint Residual => Address(1);

    public nint Direction => Address(2);

    /// <summary>(G + μΛ) times the direction, or G alone where there is a <see cref="NoiseProduct"/>.</summary>
    public nint Product => Address(3);

    /// <summary>Λ times the direction. Zero if it is not needed apart.</summary>
    public virtual nint NoiseProduct => 0;

    /// <summary>Scratch on the wave vectors, for the two products.</summary>
    public nint Spectrum { get; init; }

    public nint NoiseSpectrum { get; init; }

    protected TargetEquations Equations { get; }

    protected int Length { get; }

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

    protected nint Address(int vector) => (nint)(room + (long)vector * Length);

    protected Span<double> Values(nint vector) => new((double*)vector, Length);

    protected double Dot(nint first, nint second) => Vectors.Dot(Values(first), Values(second));

    /// <summary>vector = own × vector + factor × other</summary>
    protected void Combine(nint vector, double own, double factor, nint other) =>
        LongVector.Combine(Values(vector), own, factor, Values(other));
}
