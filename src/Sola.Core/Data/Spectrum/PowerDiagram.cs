namespace Sola.Forward;

/// <summary>The power that a spectrum was fitted to, kept for its picture.</summary>
/// <param name="Values">[frequency, wavenumber], in the unit of the spectrum's heights.</param>
/// <param name="Columns">The number of wavenumbers.</param>
/// <param name="FirstWavenumber">In rad/Mm.</param>
/// <param name="WavenumberStep">In rad/Mm.</param>
/// <param name="FirstFrequency">In mHz.</param>
/// <param name="FrequencyStep">In mHz.</param>
internal sealed record PowerDiagram(
    double[] Values,
    int Columns,
    double FirstWavenumber,
    double WavenumberStep,
    double FirstFrequency,
    double FrequencyStep
)
{
    public int Rows => Values.Length / Columns;
}
