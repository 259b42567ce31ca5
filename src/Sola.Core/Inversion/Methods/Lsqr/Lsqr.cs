using System.Numerics;

namespace Sola.Inversion;

/// <summary>
/// LSQR (Paige and Saunders 1982) for the shortest x with A x = b. Several right sides go in step, so that they share
/// the reading of A, but no result depends on the others. Since A is a projection, the residual bounds the error of x.
/// </summary>
internal sealed class Lsqr<T> : IDisposable
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>For each right side.</summary>
    public const int Vectors = 5;

    /// <summary>A solution that runs out of steps is still good if its error is under this share of it.</summary>
    private const double Acceptable = 1e-3;

    /// <summary>With fewer values, starting threads takes longer than a pass over them.</summary>
    private const int WorthThreads = 1 << 17;

    private readonly GapProjection<T> projection;
    private readonly Column[] columns;
    private readonly Owner owned;

    /// <param name="capacity">The most right sides that are solved together.</param>
    public Lsqr(GapProjection<T> projection, int capacity)
    {
        this.projection = projection;
        using Owner owner = new();
        columns = [.. Enumerable.Range(0, capacity).Select(_ => new Column(() => owner.Add(projection.NewVector())))];
        owned = owner.Keep();
    }

    /// <summary>Where each b is put. Solving overwrites it.</summary>
    public Spectra<T>[] RightSides => [.. columns.Select(column => column.U)];

    public Spectra<T>[] Solutions => [.. columns.Select(column => column.X)];

    /// <summary>
    /// For each solution, the share that it has reached of its part far from any gap, where A is the identity.
    /// </summary>
    public double[] Gains => [.. columns.Select(column => column.Gain)];

    /// <summary>Solves for the first few right sides, and returns the steps that the slowest took.</summary>
    /// <param name="tolerance">The residual to reach, as a share of the solution.</param>
    /// <param name="progress">Receives the share of the work that is done.</param>
    public int Solve(int count, double tolerance, int mostSteps, Action<double> progress, RunContext context)
    {
        long size = (long)count * columns[0].X.Count * columns[0].X.Stride;
        context = context with { Progress = null, Threads = size < WorthThreads ? 1 : context.Threads };
        Column[] active = columns[..count];
        Sum(active, (column, plane) => column.Clear(plane), (column, power) => column.Start(power), context);
        projection.StartAdjoint(RightSides[..count], [.. active.Select(column => column.Pending)], context);
        int steps = 0;
        for (; ; steps++)
        {
            active = [.. active.Where(column => column.Residual > tolerance * column.Size)];
            if (active.Length == 0 || steps == mostSteps)
            {
                break;
            }

            Step(active, context);
            progress(Math.Clamp(Math.Log(active.Max(column => column.Error)) / Math.Log(tolerance), 0, 1));
        }

        if (columns.Take(count).Any(column => !double.IsFinite(column.Residual + column.Size)))
        {
            throw SolaException.BadData(
                "Overflow",
                $"LSQR overflows. Rescale the travel times, the kernels, the noise or -Mu to ordinary magnitudes."
            );
        }

        return active.All(column => column.Error <= Acceptable)
            ? steps
            : throw SolaException.Limit(
                "NotConverged",
                $"After {steps} steps, LSQR's error may still be {active.Max(column => column.Error):G2} of the "
                    + $"solution: some waves have almost no noise beside their signal. Raise -Mu, or give a "
                    + $"-SpreadWeight of about -Mu times a hundredth of a measurement's variance."
            );
    }

    public void Dispose() => owned.Dispose();

    /// <summary>Does something to every plane, and hands each column the sum of the results, taken in order.</summary>
    private static void Sum(
        Column[] active,
        Func<Column, int, double> each,
        Action<Column, double> take,
        RunContext context
    )
    {
        int planes = active[0].X.Count;
        var parts = new double[active.Length * planes];
        context.ForEach("LSQR", parts.Length, i => parts[i] = each(active[i / planes], i % planes));
        foreach ((Column column, double[] own) in active.Zip(parts.Chunk(planes)))
        {
            take(column, own.Sum());
        }
    }

    private void Step(Column[] active, RunContext context)
    {
        Spectra<T>[] pending = [.. active.Select(column => column.Pending)];
        projection.FinishAdjoint(pending, [.. active.Select(column => column.NextV)], context);
        Sum(active, (column, plane) => column.V.Power(plane), (column, power) => column.TakeAlpha(power), context);
        projection.Finish(pending, [.. active.Select(column => column.NextU)], context);
        Sum(active, (column, plane) => column.U.Power(plane), (column, power) => column.TakeBeta(power), context);
        Sum(
            active,
            (column, plane) => column.Advance(plane),
            (column, power) => column.Size = Math.Sqrt(power),
            context
        );
    }

    /// <summary>
    /// The state for one right side, in the paper's symbols. U holds βu and V holds αv, which saves passes.
    /// </summary>
    private sealed class Column(Func<Spectra<T>> newVector)
    {
        private readonly Spectra<T> w = newVector();
        private double alpha,
            beta,
            rho,
            rhoBar,
            phi,
            thetaOverRho,
            cosine,
            sine;

        // The same recurrence for A = 1 and b = 1.
        private (double U, double V, double W, double X) unit;

        public Spectra<T> U { get; } = newVector();

        public Spectra<T> V { get; } = newVector();

        public Spectra<T> X { get; } = newVector();

        public Spectra<T> Pending { get; } = newVector();

        /// <summary>|b − A x|, which the paper calls φ̄.</summary>
        public double Residual { get; private set; }

        /// <summary>|x|</summary>
        public double Size { get; set; }

        public double Error => Residual / Size;

        public double Gain => unit.X;

        public Update<T> NextU => new(U, -alpha * Inverse(beta), Inverse(alpha));

        public Update<T> NextV => new(V, -beta * Inverse(alpha), Inverse(beta));

        public double Clear(int plane)
        {
            V.Both(plane).Clear();
            w.Both(plane).Clear();
            X.Both(plane).Clear();
            return U.Power(plane);
        }

        /// <summary>With these values, the first step is like any other.</summary>
        public void Start(double power)
        {
            Residual = beta = Math.Sqrt(power);
            (alpha, cosine, sine, rho, Size) = (0, -1, 0, 1, 0);
            unit = (1, 0, 0, 0);
        }

        public void TakeAlpha(double power)
        {
            unit.V = NextV.Keep * unit.V + NextV.Add * unit.U;
            alpha = Math.Sqrt(power);
            (thetaOverRho, rhoBar) = (sine * alpha * Inverse(rho), -cosine * alpha);
        }

        public void TakeBeta(double power)
        {
            unit.U = NextU.Keep * unit.U + NextU.Add * unit.V;
            beta = Math.Sqrt(power);
            rho = double.Hypot(rhoBar, beta);
            (cosine, sine) = (rhoBar * Inverse(rho), beta * Inverse(rho));
            (phi, Residual) = (cosine * Residual, sine * Residual);
            unit.W = Inverse(alpha) * unit.V - thetaOverRho * unit.W;
            unit.X += phi * Inverse(rho) * unit.W;
        }

        /// <summary>The new direction, and the step along it.</summary>
        public double Advance(int plane)
        {
            w.Combine(plane, -thetaOverRho, Inverse(alpha), V);
            X.Combine(plane, 1, phi * Inverse(rho), w);
            return X.Power(plane);
        }

        /// <summary>A length that vanishes means that the solution is exact.</summary>
        private static double Inverse(double length) => length > 0 ? 1 / length : 0;
    }
}
