using System.Runtime.CompilerServices;
using Sola.Forward;
using Sola.Numerics;

namespace Sola.Observed.Spectrum;

/// <summary>The equations of one least-squares step in the coefficients of <see cref="RidgeLaws"/>.</summary>
internal sealed class NormalEquations
{
    private readonly int count = RidgeLaws.Count;

    /// <summary>The lower triangle of the matrix, and the right-hand side as one more row.</summary>
    private readonly double[] values = new double[(RidgeLaws.Count + 1) * RidgeLaws.Count],
        mixed = new double[RidgeLaws.Count];

    private Span<double> Right => values.AsSpan(count * count, count);

    public void Clear() => Array.Clear(values);

    public void CopyTo(NormalEquations other) => values.CopyTo(other.values, 0);

    public void Add(NormalEquations other) => Vectors.AddMultiple(values, 1, other.values);

    /// <summary>Asks one law to change by <paramref name="change"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void Add(Law law, double change, double weight)
    {
        AddRight(law, weight * change);
        foreach (Term row in law.Terms)
        {
            foreach (Term column in law.Terms)
            {
                values[row.Index * count + column.Index] += weight * row.Weight * column.Weight;
            }
        }
    }

    /// <summary>Asks each prior to become zero, and returns the sum of their squares.</summary>
    [MethodImpl(Simd.Hot)]
    public double AddPriors(List<Law> priors, double[] coefficients)
    {
        double sum = 0;
        foreach (Law prior in priors)
        {
            double value = prior.At(coefficients);
            Add(prior, -value, 1);
            sum += value * value;
        }

        return sum;
    }

    /// <summary>Adds the right-hand side of an equation that was written for the value of a law.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddRight(Law law, double right)
    {
        foreach ((int row, double weight) in law.Terms)
        {
            Right[row] += weight * right;
        }
    }

    /// <summary>Adds the matrix, [law, law], of equations that were written for the values of some laws.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddMatrix(Law[] laws, ReadOnlySpan<double> matrix)
    {
        for (int i = 0; i < laws.Length; i++)
        {
            Array.Clear(mixed);
            for (int j = 0; j < laws.Length; j++)
            {
                foreach (Term term in laws[j].Terms)
                {
                    mixed[term.Index] += matrix[i * laws.Length + j] * term.Weight;
                }
            }

            foreach ((int row, double weight) in laws[i].Terms)
            {
                Vectors.AddMultiple(values.AsSpan(row * count, row + 1), weight, mixed.AsSpan(0, row + 1));
            }
        }
    }

    /// <summary>Solves by Cholesky's method. The damping stays in the equations.</summary>
    /// <param name="damping">The cost of a step of one <see cref="RidgeLaws.Unit"/> in any coefficient.</param>
    /// <returns>The step, and the fall in the sum of squares that it promises.</returns>
    public (double[] Step, double Gain) Solve(double damping = 0)
    {
        for (int i = 0; i < count; i++)
        {
            values[i * count + i] += damping / (RidgeLaws.Unit(i) * RidgeLaws.Unit(i));
        }

        using DenseCholesky factor = new(count);
        factor.FactorSemidefinite((i, row) => values.AsSpan(i * count, i + 1).CopyTo(row), new() { Threads = 1 });
        double[] step = Right.ToArray();
        factor.Solve(step);
        return (step, Vectors.Dot(step, Right));
    }
}
