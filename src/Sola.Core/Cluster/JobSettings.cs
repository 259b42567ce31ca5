using System.Text.Json.Serialization;
using Sola.Data;

namespace Sola.Cluster;

/// <summary>An inversion's settings as job.json holds them, with nothing left for a node to decide.</summary>
internal sealed record JobSettings
{
    public InversionMethod Method { get; init; }

    public int? Shifts { get; init; }

    public required int GridSize { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Reach { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool MassConserving { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<double>? Density { get; init; }

    public double CrossTalkWeight { get; init; }

    public double SpreadWeight { get; init; }

    public bool Unconstrained { get; init; }

    public double Tolerance { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int? Band { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<double>? Signal { get; init; }

    /// <param name="settings">A problem's.</param>
    public static JobSettings Of(InversionSettings settings) =>
        new()
        {
            Method = settings.Method,
            Shifts = settings.Shifts,
            GridSize = settings.Grid!.Size,
            Reach = settings.Grid.Reach,
            Band = settings.Grid.Band,
            MassConserving = settings.MassConserving == true,
            Density = settings.Density,
            CrossTalkWeight = settings.CrossTalkWeight,
            SpreadWeight = settings.SpreadWeight,
            Unconstrained = settings.Unconstrained,
            Tolerance = settings.Tolerance,
            Signal = settings.Signal?.Numbers,
        };

    public InversionSettings Restore(long? memoryLimit) =>
        new InversionSettings
        {
            Method = Method,
            Shifts = Shifts,
            MassConserving = MassConserving,
            Density = Density,
            CrossTalkWeight = CrossTalkWeight,
            SpreadWeight = SpreadWeight,
            Unconstrained = Unconstrained,
            Tolerance = Tolerance,
            Signal = Signal is null ? null : SolarSignal.FromNumbers(Signal),
            MemoryLimit = memoryLimit,
        }.SolvedOn(new(GridSize, Reach, Band));
}
