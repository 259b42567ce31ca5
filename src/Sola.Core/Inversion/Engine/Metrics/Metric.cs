using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// What a misfit costs: |C^½ (𝒦 − T)|² at each wave vector, where C is the covariance that the Sun is taken to have.
/// This one is the paper's, C = I, for which the Sun is white noise.
/// </summary>
/// <remarks>
/// It takes columns over (quantity, z), each row scaled by the root of its volume. In a real matrix, vx and vy are i
/// times the true ones.
/// </remarks>
internal unsafe class Metric(KernelSet kernels)
{
    /// <summary>Whether it leaves every system as it is.</summary>
    public bool IsWhite => GetType() == typeof(Metric);

    protected KernelSet Kernels => kernels;

    /// <summary>C^½ times each column. Those given stay as they are.</summary>
    public virtual ComplexMatrix Weigh(ComplexMatrix columns, GridWave wave, Arena arena) => columns;

    /// <summary>The plain system whose least cost is this one's. It has the same unknowns.</summary>
    /// <param name="white">The system for C = I.</param>
    /// <param name="own">What a cross-talk weight spares.</param>
    public virtual BlockSystem Restate(BlockSystem white, SoughtQuantity own, GridWave wave, Arena arena)
    {
        if (IsWhite)
        {
            return white;
        }

        ComplexMatrix targets = Weigh(white.Targets, wave, arena),
            weighted = arena.Matrix(targets.Rows, targets.Columns);
        Elementwise.ScaleRows(targets, white.Emphasis, weighted);
        return white with
        {
            Adjoint = arena.Adjoint(Weigh(arena.Adjoint(white.Adjoint), wave, arena)),
            Targets = targets,
            WeightedTargets = weighted,
            TargetRows = null,
        };
    }

    /// <summary>The misfit of each column of 𝒦 − T, and the part of it that other quantities bring.</summary>
    /// <param name="own">Each column's quantity.</param>
    [MethodImpl(Simd.Hot)]
    public virtual Misfits Measure(ComplexMatrix residual, SoughtQuantity[] own, GridWave wave, Arena arena)
    {
        ComplexMatrix weighed = Weigh(residual, wave, arena);
        Misfits sums = new(arena.Zeros(own.Length), arena.Zeros(own.Length));
        for (int place = 0, layers = kernels.Layers.Count; place * layers < weighed.Rows; place++)
        {
            ComplexMatrix rows = weighed.RowRange(place * layers, layers);
            double* squares = Elementwise.ColumnDots(rows, rows, arena);
            for (int column = 0; column < own.Length; column++)
            {
                sums.Whole[column] += squares[column];
                sums.CrossTalk[column] += own[column].Holds(place) ? 0 : squares[column];
            }
        }

        return sums;
    }
}

/// <summary>A figure for each column.</summary>
internal readonly unsafe struct Misfits(double* whole, double* crossTalk)
{
    public readonly double* Whole = whole,
        CrossTalk = crossTalk;
}
