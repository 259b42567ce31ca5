namespace Sola.Data;

public enum InversionMethod
{
    Fourier,
    RealSpace,
    LeastSquares,
    Classical,
    Separable,
    Lsqr,
}

/// <summary>How an inversion is posed.</summary>
public sealed record InversionSettings
{
    public InversionMethod Method { get; init; }

    /// <summary>For the real-space and classical methods: weights reach this many pixels each way.</summary>
    public int? Shifts { get; init; }

    /// <summary>
    /// The side of a periodic grid for the weights to fill, as in Jackiewicz et al. (2012). Null gives compact weights,
    /// whose figures hold for any map. A result shows the grid that was used.
    /// </summary>
    public int? GridSize
    {
        get => PeriodicSize ?? Grid?.Size;
        init => PeriodicSize = value;
    }

    /// <summary>In a result with compact weights: they are zero beyond this many pixels along x or y.</summary>
    public int? Reach => PeriodicSize is null ? Grid?.Reach : null;

    /// <summary>
    /// The Sun that the misfit is weighted by, so that μ = 1 gives the least expected error. Null is the paper's cost,
    /// unless the trade-off is left to Sola too.
    /// </summary>
    public SolarSignal? Signal { get; init; }

    /// <summary>
    /// Counts only flows with ∇·(ρv) = 0. Null does so wherever the kernels and the method allow it, unless
    /// <see cref="GridSize"/> is given. A result says which it was.
    /// </summary>
    public bool? MassConserving { get; init; }

    /// <summary>For mass conservation: at each of the kernels' heights, in any unit. Null is Model S.</summary>
    public IReadOnlyList<double>? Density
    {
        get;
        init => field = value is null ? null : new PrintableList<double>(value);
    }

    /// <summary>ν, the weight of the other quantities' share of the misfit.</summary>
    public double CrossTalkWeight { get; init; } = 1;

    /// <summary>ε, the weight of the sum of squared weights.</summary>
    public double SpreadWeight { get; init; }

    /// <summary>Leaves the integrals of the averaging kernel free.</summary>
    public bool Unconstrained { get; init; }

    /// <summary>Wave vectors where every target's relative amplitude is under this get zero weight.</summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>For least squares: the length in Mm that weighs the model's slope in depth against its size.</summary>
    public double DepthSmoothing { get; init; }

    /// <summary>For least squares: the same for its horizontal slope.</summary>
    public double HorizontalSmoothing { get; init; }

    /// <summary>
    /// In bytes. Null follows the memory that is available. Only the real-space method's choice of solver depends on
    /// it, so files do not record it.
    /// </summary>
    public long? MemoryLimit { get; init; }

    /// <summary>
    /// In a map by LSQR: how many draws of the noise its error bars come from. Null where they are exact.
    /// </summary>
    public int? Realizations { get; internal init; }

    /// <summary>The <see cref="GridSize"/> that was asked for.</summary>
    internal int? PeriodicSize { get; private init; }

    /// <summary>In a result, the grid that was chosen. A request that holds it repeats that result.</summary>
    internal WeightGrid? Grid { get; init; }

    /// <summary>The method, and the settings that differ from their defaults.</summary>
    public override string ToString()
    {
        InversionSettings usual = new();
        bool hasTolerance = Method is InversionMethod.Fourier or InversionMethod.Separable;
        (string Name, object? Value, object? Usual)[] settings =
        [
            (nameof(Shifts), Shifts, null),
            (nameof(GridSize), GridSize, null),
            (nameof(Reach), Reach, null),
            (nameof(Signal), Signal, null),
            (nameof(MassConserving), MassConserving == true, false),
            (nameof(CrossTalkWeight), CrossTalkWeight, usual.CrossTalkWeight),
            (nameof(SpreadWeight), SpreadWeight, usual.SpreadWeight),
            (nameof(Unconstrained), Unconstrained, usual.Unconstrained),
            (nameof(Tolerance), Tolerance, hasTolerance ? usual.Tolerance : Tolerance),
            (nameof(DepthSmoothing), DepthSmoothing, usual.DepthSmoothing),
            (nameof(HorizontalSmoothing), HorizontalSmoothing, usual.HorizontalSmoothing),
            (nameof(Realizations), Realizations, null),
            (nameof(MemoryLimit), MemoryLimit, null),
        ];
        return Method
            + string.Concat(
                settings
                    .Where(setting => !Equals(setting.Value, setting.Usual))
                    .Select(setting => InvariantText.Of($", {setting.Name} {setting.Value}"))
            );
    }

    internal InversionSettings SolvedOn(WeightGrid grid) =>
        this with
        {
            Grid = grid,
            PeriodicSize = grid.IsCompact ? null : grid.Size,
        };
}
