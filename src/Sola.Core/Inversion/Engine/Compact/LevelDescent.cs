namespace Sola.Inversion;

/// <summary>
/// The search for the weights of least misfit that have a given noise. μ moves with them: each step solves the whole
/// problem, the level included, on a few vectors. At a fixed μ this would be conjugate gradients.
/// </summary>
internal sealed class LevelDescent : Descent
{
    public const int Vectors = 14;

    /// <summary>The first steps are too rough to say anything about μ.</summary>
    private const int RoughSteps = 2;

    /// <summary>
    /// In one step log μ moves by at most this, or by twice the last limit if it was held back then too.
    /// </summary>
    private const double FirstStride = 1,
        LongestStride = 5;

    /// <summary>
    /// Weights are near the best once a step gains less than this many times what would end the search.
    /// </summary>
    private const double NearlyThere = 5;

    // The weights are the first of these plus a combination of the others. Each is followed by its products with G and
    // Λ.
    private const int Fixed = 0,
        Free = 1,
        Newest = 2,
        Previous = 3,
        Count = 4;

    private readonly Aim aim;
    private readonly WeightVector[] basis;
    private readonly double[,] signal = new double[Count, Count],
        noise = new double[Count, Count];
    private readonly double[] rights = new double[Count];
    private double stride = FirstStride;
    private int descents,
        heldBack;

    private CurvePoint reached;

    // Of the weights met on the way that were too noisy, the best. Weights holds them until the end.
    private CurvePoint? noisy;

    public LevelDescent(TargetEquations equations, Aim aim, Precision precision, WeightVector room)
        : base(equations, aim.Mu, precision, room)
    {
        (this.aim, basis) = (aim, [room.After(5), room.After(8), Direction, room.After(11)]);
        if (Integrals is null)
        {
            Residual.CopyFrom(equations.Right);
        }
    }

    public override WeightVector Constrained => basis[Fixed];

    /// <summary>Λ times the direction.</summary>
    public WeightVector NoiseProduct => Weights.After(4);

    public WeightVector NoiseSpectrum { get; init; }

    protected override void Start()
    {
        Mix(Fixed, 0, 1, Newest);
        FindResidual();
    }

    protected override void Descend()
    {
        for (int i = 0; i < Count; i++)
        {
            rights[i] = basis[i].Dot(Equations.Right);
            for (int j = i; j < Count; j++)
            {
                signal[i, j] = signal[j, i] = basis[i].Dot(basis[j].After(1));
                noise[i, j] = noise[j, i] = basis[i].Dot(basis[j].After(2));
            }
        }

        (double gain, double cost, double energy) = Outlook(Shares(Mu));
        descents += IsGuessing ? 0 : 1;
        bool settled = descents > RoughSteps && MoveMu(aim.Level!.Value, gain <= NearlyThere * Enough(cost, energy));
        double[] shares = Shares(Mu);
        (gain, cost, energy) = Outlook(shares);
        Gained(gain, cost, energy, settled);

        Mix(Previous, shares[Previous], shares[Newest], Newest);
        Mix(Free, shares[Free], 1, Previous);
        FindResidual();

        double variance = Form(noise, shares);
        reached = new(cost - Mu * variance, variance);
        if (variance > Math.Pow(aim.Level!.Value, 2) && !(noisy?.Cost <= reached.Cost))
        {
            noisy = reached;
            TakeWeights(1);
        }
    }

    protected override void Finish() => TakeWeights(1 - NoisyShare());

    private static double Form(double[,] matrix, double[] y)
    {
        double sum = 0;
        for (int i = 0; i < Count * Count; i++)
        {
            sum += y[i / Count] * matrix[i / Count, i % Count] * y[i % Count];
        }

        return sum;
    }

    /// <summary>What a step to these shares would gain at the present μ, and the cost and energy after it.</summary>
    private (double Gain, double Cost, double Energy) Outlook(double[] shares)
    {
        double Energy(double[] y) => Form(signal, y) + Mu * Form(noise, y);
        double cost = Equations.Power - 2 * shares.Zip(rights, (share, b) => share * b).Sum() + Energy(shares);
        return (Energy([0, shares[Free] - 1, shares[Newest], shares[Previous]]), cost, Energy(shares));
    }

    private void TakeWeights(double share)
    {
        Weights.Combine(1 - share, share, basis[Fixed]);
        Weights.Combine(1, share, basis[Free]);
    }

    /// <summary>
    /// Where a target is all but matched, the curve is flat, and it would take hundreds of steps to climb to the level.
    /// A share of the weights that were too noisy gets there at once. It is taken if the misfit hardly feels it.
    /// </summary>
    private double NoisyShare()
    {
        double lacking = Math.Pow(aim.Level!.Value, 2) - reached.Variance;
        if (Mu != aim.LeastMu || lacking <= 0 || noisy is not CurvePoint other)
        {
            return 0;
        }

        double cross = Weights.Dot(basis[Fixed].After(2)) + Weights.Dot(basis[Free].After(2)) - reached.Variance,
            square = other.Variance - reached.Variance - 2 * cross,
            share = (Math.Sqrt(cross * cross + square * lacking) - cross) / square;
        return share * (other.Cost - reached.Cost) <= Enough(Equations.Power, Equations.Power) ? share : 0;
    }

    private void Mix(int vector, double own, double factor, int other)
    {
        for (int part = 0; part < 3; part++)
        {
            basis[vector].After(part).Combine(own, factor, basis[other].After(part));
        }
    }

    private void FindResidual()
    {
        Residual.CopyFrom(Equations.Right);
        foreach (int vector in (ReadOnlySpan<int>)[Fixed, Free])
        {
            Residual.Combine(1, -1, basis[vector].After(1));
            Residual.Combine(1, -Mu, basis[vector].After(2));
        }
    }

    /// <summary>
    /// Returns whether μ has nowhere further to go: it meets the level, or is at the end of its range.
    /// </summary>
    /// <param name="nearlyThere">Whether the weights are near the best at the present μ.</param>
    private bool MoveMu(double level, bool nearlyThere)
    {
        stride = IsLastStep ? double.PositiveInfinity : stride;
        double low = Math.Max(aim.LeastMu, Mu * Math.Exp(-stride)),
            high = Math.Min(aim.MostMu, Mu * Math.Exp(stride));
        bool TooNoisy(double mu) => Form(noise, Shares(mu)) > level * level;
        int side =
            TooNoisy(high) ? 1
            : TooNoisy(low) ? 0
            : -1;
        if (side < 0 && !nearlyThere && !IsLastStep)
        {
            // It may be the weights that fall short, and μ would run away from them.
            return false;
        }

        stride = side != 0 && side == heldBack ? Math.Min(2 * stride, LongestStride) : FirstStride;
        heldBack = side;
        if (side != 0)
        {
            Mu = side > 0 ? high : low;
            return Mu == aim.LeastMu || Mu == aim.MostMu;
        }

        while (high > low * (1 + 1e-10))
        {
            double middle = low * Math.Sqrt(high / low);
            (low, high) = TooNoisy(middle) ? (middle, high) : (low, middle);
        }

        Mu = high;
        return true;
    }

    /// <summary>
    /// The share of each vector in the weights of least cost. One that depends on those before it gets none.
    /// </summary>
    private double[] Shares(double mu)
    {
        var matrix = new double[Count, Count];
        var y = new double[Count];
        for (int i = Free; i < Count; i++)
        {
            y[i] = rights[i] - signal[i, Fixed] - mu * noise[i, Fixed];
            for (int j = Free; j < Count; j++)
            {
                matrix[i, j] = signal[i, j] + mu * noise[i, j];
            }
        }

        var inverses = new double[Count];
        for (int i = Free; i < Count; i++)
        {
            inverses[i] = matrix[i, i] > 1e-11 * (signal[i, i] + mu * noise[i, i]) ? 1 / matrix[i, i] : 0;
            for (int below = i + 1; below < Count; below++)
            {
                double factor = matrix[below, i] * inverses[i];
                y[below] -= factor * y[i];
                for (int j = i + 1; j < Count; j++)
                {
                    matrix[below, j] -= factor * matrix[i, j];
                }
            }
        }

        for (int i = Count - 1; i >= Free; i--)
        {
            for (int j = i + 1; j < Count; j++)
            {
                y[i] -= matrix[i, j] * y[j];
            }

            y[i] *= inverses[i];
        }

        y[Fixed] = 1;
        return y;
    }
}
