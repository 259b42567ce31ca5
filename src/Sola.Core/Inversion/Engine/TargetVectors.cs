using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// Some targets as columns over (quantity, z), scaled like a system's rows, and without their horizontal factor ĝ.
/// Threads may share it.
/// </summary>
internal sealed unsafe class TargetVectors
{
    private readonly int layers;
    private readonly ComplexMatrix profiles;

    /// <param name="arena">Where it lives. It makes the columns real or complex.</param>
    public TargetVectors(Problem problem, IReadOnlyList<int> targets, Arena arena)
    {
        layers = problem.Kernels.Layers.Count;
        Quantities = [.. targets.Select(problem.QuantityOf)];
        AreUniform = Quantities.All(quantity => quantity.Flow is null);
        profiles = arena.Matrix(problem.Kernels.PlanesPerMeasurement, targets.Count);
        Elementwise.Clear(profiles);
        double* roots = problem.RootVolumes(arena);
        foreach ((int column, int target) in targets.Index())
        {
            foreach ((int z, double value) in problem.Targets[target].Profile!.Values.Index())
            {
                profiles[Quantities[column].Place * layers + z, column] = roots[z] * value;
            }
        }
    }

    public SoughtQuantity[] Quantities { get; }

    /// <summary>Whether they are the same at every wave vector, and zero outside their own quantity's rows.</summary>
    public bool AreUniform { get; }

    /// <summary>For reading only.</summary>
    [MethodImpl(Simd.Hot)]
    public ComplexMatrix At(GridWave wave, Arena arena)
    {
        if (AreUniform)
        {
            return profiles;
        }

        ComplexMatrix vectors = arena.Copy(profiles);
        for (int column = 0; column < Quantities.Length; column++)
        {
            SoughtQuantity quantity = Quantities[column];
            if (quantity.Flow is var (x, y))
            {
                (double onX, double onY) = quantity.Factors(wave, vectors.IsReal);
                for (int z = 0; z < layers; z++)
                {
                    double value = profiles[quantity.Place * layers + z, column].Real;
                    vectors[x * layers + z, column] = vectors.IsReal ? onX * value : new Complex(0, -onX * value);
                    vectors[y * layers + z, column] = vectors.IsReal ? onY * value : new Complex(0, -onY * value);
                }
            }
        }

        return vectors;
    }
}
