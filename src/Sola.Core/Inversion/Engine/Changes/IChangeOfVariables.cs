namespace Sola.Inversion;

/// <summary>A wave vector's problem restated as a plain <see cref="BlockSystem"/>.</summary>
internal unsafe interface IChangeOfVariables
{
    BlockSystem Free { get; }

    /// <summary>For each target, the variance that no choice of the free unknowns can lower. Null is none.</summary>
    double* FixedVariances => null;

    /// <summary>The fit of the system that was restated, from that of <see cref="Free"/> with its weights.</summary>
    Fit Restore(Fit free);

    /// <summary>One change, and then another that was made to its free system. Either may be absent.</summary>
    static IChangeOfVariables? Compose(IChangeOfVariables? first, IChangeOfVariables? second) =>
        first is null || second is null ? first ?? second : new Composed(first, second);

    private sealed class Composed(IChangeOfVariables first, IChangeOfVariables second) : IChangeOfVariables
    {
        public BlockSystem Free => second.Free;

        // Only constraints fix a part of the weights, and they are imposed once.
        public double* FixedVariances => second.FixedVariances is null ? first.FixedVariances : second.FixedVariances;

        public Fit Restore(Fit free) => first.Restore(second.Restore(free));
    }
}
