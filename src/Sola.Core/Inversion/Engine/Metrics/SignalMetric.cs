using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;

namespace Sola.Inversion;

/// <summary>
/// The metric of a <see cref="SolarSignal"/>, under which the misfit is the variance of a map's error without noise.
/// The signal is a sum of independent parts, each with a few modes in depth. A weighed row is one mode of one part.
/// </summary>
internal sealed unsafe class SignalMetric : Metric
{
    private const int Diverging = 0,
        Swirling = 1;

    private readonly SolarSignal signal;
    private readonly double crossTalkWeight;
    private readonly int vx,
        vy,
        vz,
        c2;

    // The parts that hold vz and c2, and how many there are.
    private readonly int upwardPart,
        soundPart,
        parts;

    // [mode, z]: the modes, and the vz that a unit of divergence in each of them drives.
    private readonly DepthOperator modes,
        rises;

    /// <param name="density">At each layer.</param>
    /// <param name="conservesMass">Otherwise vz is as strong as ever, but independent of vx and vy.</param>
    public SignalMetric(
        KernelSet kernels,
        SolarSignal signal,
        IReadOnlyList<double> density,
        bool conservesMass,
        double crossTalkWeight = 1
    )
        : base(kernels)
    {
        (this.signal, this.crossTalkWeight) = (signal, crossTalkWeight);
        int Place(string name) => kernels.PhysicalQuantities.ToList().FindIndex(quantity => quantity.Is(name));
        (vx, vy, vz, c2) = (Place("vx"), Place("vy"), Place("vz"), Place("c2"));
        parts = vx < 0 && vy < 0 ? 0 : 2;
        upwardPart = vz < 0 || (conservesMass && parts > 0) ? Diverging : parts++;
        soundPart = c2 < 0 ? 0 : parts++;

        Layers layers = kernels.Layers;
        double[][] shapes = SolarSignal.DepthModes(layers.Heights, signal.Decay, signal.Coherence);
        double[] Scaled(double[] shape) => [.. shape.Zip(layers.Thickness, (value, dz) => value * Math.Sqrt(dz))];
        modes = new([.. shapes.Select(Scaled)]);
        rises = new([.. shapes.Select(shape => Scaled(MassConservation.Rise(shape, layers, density)))]);
    }

    /// <summary>Whether the signal says how strong every one of the kernels' quantities is.</summary>
    public static bool Describes(KernelSet kernels) =>
        kernels.Box.Area > 1
        && kernels.PhysicalQuantities.All(quantity =>
            quantity.IsFlow ? quantity.Unit == "m/s" : quantity.Is("c2") && quantity.Unit is "" or "1"
        );

    [MethodImpl(Simd.Hot)]
    public override ComplexMatrix Weigh(ComplexMatrix columns, GridWave wave, Arena arena)
    {
        int layers = Kernels.Layers.Count;
        ComplexMatrix weighed = arena.Matrix(parts * modes.Rows, columns.Columns);
        Elementwise.Clear(weighed);
        using Arena.Mark scope = arena.Scope();
        double* amplitudes = Amplitudes(wave, arena);
        for (int place = 0; place < Kernels.PhysicalQuantities.Count; place++)
        {
            ComplexMatrix seen = (place == vz ? rises : modes).Times(columns.RowRange(place * layers, layers), arena);
            if (place == vz && wave.Slope != (0, 0))
            {
                // The divergence is i k·v.
                DepthOperator.Turn(seen, -1);
            }

            for (int part = 0; part < parts; part++)
            {
                if (amplitudes[place * parts + part] is not 0 and double amplitude)
                {
                    Elementwise.Add(Part(weighed, part), amplitude, seen, Part(weighed, part));
                }
            }
        }

        return weighed;
    }

    public override BlockSystem Restate(BlockSystem white, SoughtQuantity own, GridWave wave, Arena arena)
    {
        ComplexMatrix kernels = Weigh(arena.Adjoint(white.Adjoint), wave, arena),
            targets = Weigh(white.Targets, wave, arena);
        double* ones = arena.Doubles(kernels.Rows);
        new Span<double>(ones, Simd.Pad(kernels.Rows)).Fill(1);
        if (crossTalkWeight != 1)
        {
            // The targets lie along the direction, so only the kernels have anything across it.
            double* direction = Direction(own, wave, arena);
            ComplexMatrix along = Along(direction, kernels, arena);
            double root = Math.Sqrt(crossTalkWeight);
            for (int part = 0; part < parts; part++)
            {
                ComplexMatrix rows = Part(kernels, part);
                Elementwise.Copy(DepthOperator.Mix(root, rows, (1 - root) * direction[part], along, arena), rows);
            }
        }

        return white with
        {
            Adjoint = arena.Adjoint(kernels),
            Targets = targets,
            WeightedTargets = targets,
            EmphasisAddress = (nint)ones,
            TargetRows = null,
        };
    }

    /// <summary>Cross-talk is what comes from the Sun but is independent of the own quantity at every depth.</summary>
    [MethodImpl(Simd.Hot)]
    public override Misfits Measure(ComplexMatrix residual, SoughtQuantity[] own, GridWave wave, Arena arena)
    {
        ComplexMatrix weighed = Weigh(residual, wave, arena);
        Misfits sums = new(Elementwise.ColumnDots(weighed, weighed, arena), arena.Zeros(own.Length));
        double* squares = null;
        for (int column = 0; column < own.Length; column++)
        {
            if (column == 0 || !ReferenceEquals(own[column], own[column - 1]))
            {
                ComplexMatrix along = Along(Direction(own[column], wave, arena), weighed, arena);
                squares = Elementwise.ColumnDots(along, along, arena);
            }

            sums.CrossTalk[column] = Math.Max(0, sums.Whole[column] - squares[column]);
        }

        return sums;
    }

    private ComplexMatrix Part(ComplexMatrix weighed, int part) => weighed.RowRange(part * modes.Rows, modes.Rows);

    /// <summary>[quantity, part]: how much of each quantity a unit of each part makes.</summary>
    [MethodImpl(Simd.Hot)]
    private double* Amplitudes(GridWave wave, Arena arena)
    {
        double* amplitudes = arena.Zeros(Kernels.PhysicalQuantities.Count * parts);
        void Set(int place, int part, double value)
        {
            if (place >= 0)
            {
                amplitudes[place * parts + part] = value;
            }
        }

        SignalPowers power = signal.At(wave.Length);
        (double kx, double ky) = wave.Slope;
        double k = double.Hypot(kx, ky),
            mean = (power.Diverging + power.Swirling) / 2;

        // A uniform flow neither diverges nor swirls, and favours no direction.
        (double cos, double sin) = k > 0 ? (kx / k, ky / k) : (1, 0);
        double outward = Math.Sqrt(k > 0 ? power.Diverging : mean),
            around = Math.Sqrt(k > 0 ? power.Swirling : mean);
        Set(vx, Diverging, cos * outward);
        Set(vy, Diverging, sin * outward);
        Set(vx, Swirling, -sin * around);
        Set(vy, Swirling, cos * around);
        Set(vz, upwardPart, k * outward);
        Set(c2, soundPart, Math.Sqrt(power.SoundSpeed));
        return amplitudes;
    }

    /// <summary>The unit vector over the parts that a quantity is made of, or zeros where it has no signal.</summary>
    private double* Direction(SoughtQuantity quantity, GridWave wave, Arena arena)
    {
        double* amplitudes = Amplitudes(wave, arena),
            direction = arena.Zeros(parts);
        for (int part = 0; part < parts; part++)
        {
            direction[part] =
                quantity.Flow is null ? amplitudes[quantity.Place * parts + part]
                : part == (quantity.IsCurl ? Swirling : Diverging) && wave.Slope != (0, 0) ? 1
                : 0;
        }

        double length = Math.Sqrt(Vectors.Dot(new(direction, parts), new(direction, parts)));
        for (int part = 0; part < parts && length > 0; part++)
        {
            direction[part] /= length;
        }

        return direction;
    }

    private ComplexMatrix Along(double* direction, ComplexMatrix weighed, Arena arena)
    {
        ComplexMatrix along = arena.Matrix(modes.Rows, weighed.Columns);
        Elementwise.Clear(along);
        for (int part = 0; part < parts; part++)
        {
            Elementwise.Add(along, direction[part], Part(weighed, part), along);
        }

        return along;
    }
}
