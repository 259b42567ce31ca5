using Sola.Data;

namespace Sola.Tests.Support;

/// <summary>Gives a <see cref="RandomProblem"/> the symmetries of a square, by averaging it with its images.</summary>
internal static class SymmetricProblem
{
    private static readonly Kind[] Quantities = [new(-1, 1, 1, 1), new(1, -1, 0, 1), new(1, 1, 2, 1), new(1, 1, 3, 1)];

    /// <summary>
    /// In no tidy order: like ew, oi, a curl, ns, a quadrupole, ns with the other sign, oi again, and that one's ew.
    /// </summary>
    private static readonly Kind[] Measurements =
    [
        new(-1, 1, 3, 1),
        new(1, 1, 1, 1),
        new(-1, -1, 2, -1),
        new(1, -1, 0, 1),
        new(1, 1, 4, -1),
        new(1, -1, 7, -1),
        new(1, 1, 6, 1),
        new(-1, 1, 5, -1),
    ];

    public static ProblemShape Shape { get; } =
        new()
        {
            Measurements = 8,
            Quantities = 3,
            KernelBox = Box.Centred(5, 5),
            NoiseBox = Box.Centred(3, 3),
        };

    /// <param name="shape">Its boxes are centred, and square if there are turns.</param>
    /// <param name="turns">False gives the two mirrors alone.</param>
    public static RandomProblem Of(int seed, ProblemShape? shape = null, bool turns = true)
    {
        RandomProblem problem = new(seed, shape ?? Shape);
        foreach (int operation in Enumerable.Range(0, turns ? 3 : 2))
        {
            AverageKernels(problem, operation);
            AverageNoise(problem, operation);
        }

        return problem;
    }

    private static void AverageKernels(RandomProblem problem, int operation)
    {
        (ProblemShape shape, var old) = (problem.Shape, (double[,,,,])problem.K.Clone());
        foreach ((int a, int q) in RandomProblem.Pairs(shape.Measurements, shape.Quantities))
        {
            ((int b, int one), (int p, int other)) = (
                Image(Measurements, a, operation),
                Image(Quantities, q, operation)
            );
            foreach ((int y, int x) in RandomProblem.Pairs(shape.KernelBox.Height, shape.KernelBox.Width))
            {
                (int v, int u) = Image(shape.KernelBox, y, x, operation);
                for (int z = 0; z < shape.Layers; z++)
                {
                    problem.K[a, q, z, y, x] = (old[a, q, z, y, x] + one * other * old[b, p, z, v, u]) / 2;
                }
            }
        }
    }

    private static void AverageNoise(RandomProblem problem, int operation)
    {
        (ProblemShape shape, var old) = (problem.Shape, (double[,,,])problem.Lambda.Clone());
        foreach ((int a, int b) in RandomProblem.Pairs(shape.Measurements, shape.Measurements))
        {
            ((int c, int one), (int d, int other)) = (
                Image(Measurements, a, operation),
                Image(Measurements, b, operation)
            );
            foreach ((int y, int x) in RandomProblem.Pairs(shape.NoiseBox.Height, shape.NoiseBox.Width))
            {
                (int v, int u) = Image(shape.NoiseBox, y, x, operation);
                problem.Lambda[a, b, y, x] = (old[a, b, y, x] + one * other * old[c, d, v, u]) / 2;
            }
        }
    }

    /// <summary>The operations are the mirror in x, that in y, and the exchange. The kinds repeat.</summary>
    private static (int Index, int Sign) Image(Kind[] kinds, int index, int operation)
    {
        Kind kind = kinds[index % kinds.Length];
        return operation == 2
            ? (index - index % kinds.Length + kind.Partner, kind.PartnerSign)
            : (index, operation == 0 ? kind.SignInX : kind.SignInY);
    }

    private static (int Y, int X) Image(Box box, int y, int x, int operation) =>
        operation == 0 ? (y, box.Width - 1 - x)
        : operation == 1 ? (box.Height - 1 - y, x)
        : (x, y);

    private sealed record Kind(int SignInX, int SignInY, int Partner, int PartnerSign);
}
