using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>The difference of an averaging kernel from its target, taken wave vector by wave vector.</summary>
internal static unsafe class KernelResidual
{
    private const string Step = "Comparing with the target";

    /// <summary>Returns the misfit, and under mass conservation turns 𝒦 into T + Π(𝒦 − T).</summary>
    /// <param name="planes">𝒦, a plane of n × n for each (quantity, z).</param>
    /// <param name="target">Null is T = 0.</param>
    public static double Settle(
        double[][] planes,
        Target? target,
        KernelSet kernels,
        MassConservation? continuity,
        int n,
        RunContext context
    )
    {
        (int layers, int half) = (kernels.Layers.Count, n / 2 + 1);
        int own = target is null ? 0 : kernels.IndexOfQuantity(target.Quantity);
        TargetPlanes? wanted = target is null ? null : new(target, n, kernels.PixelSize);
        void AddTarget(double[] to, int row, double factor)
        {
            if (wanted is not null && row / layers == own)
            {
                var plane = new double[n * n];
                using PlaneReader reader = wanted.Open();
                reader.Read(row % layers, plane);
                Vectors.AddMultiple(to, factor, plane);
            }
        }

        double[][] re = [.. planes.Select(_ => new double[n * half])],
            im = [.. planes.Select(_ => new double[n * half])];
        context.ForEach(Step, planes.Length, row =>
        {
            double[] residual = [.. planes[row]];
            AddTarget(residual, row, -1);
            Fft.RealForward<double>(residual, n, n, re[row], im[row]);
        });

        double[] roots =
        [
            .. planes.Select((_, row) => kernels.PixelSize * Math.Sqrt(kernels.Layers.Thickness[row % layers])),
        ];
        var misfits = new double[n];
        context.ForEach(
            Step,
            n,
            () => new Arena(),
            (y, arena) =>
            {
                for (int x = 0, at = y * half; x < half; x++, at++)
                {
                    using Arena.Mark scope = arena.Scope();
                    ComplexMatrix residual = arena.Matrix(roots.Length, 1),
                        zero = arena.Matrix(roots.Length, 1);
                    Elementwise.Clear(zero);
                    Elementwise.Clear(residual);
                    for (int row = 0; row < roots.Length; row++)
                    {
                        residual[row, 0] = new(roots[row] * re[row][at], roots[row] * im[row][at]);
                    }

                    continuity?.Project(residual, new(x, Planes.Signed(y, n), 1), n, arena);
                    MisfitSum.Find(residual, zero, layers, [own], arena, out double* misfit, out _);
                    misfits[y] += (2 * x % n == 0 ? 1 : 2) * *misfit / n / n;
                    for (int row = 0; row < roots.Length; row++)
                    {
                        double scale = 1 / (roots[row] * n * n);
                        (re[row][at], im[row][at]) = (
                            scale * residual[row, 0].Real,
                            scale * residual[row, 0].Imaginary
                        );
                    }
                }
            }
        );

        if (continuity is not null)
        {
            context.ForEach(Step, planes.Length, row =>
            {
                Fft.RealInverse<double>(re[row], im[row], n, n, planes[row]);
                AddTarget(planes[row], row, 1);
            });
        }

        return misfits.Sum();
    }
}
