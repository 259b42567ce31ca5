using Sola.Data;
using Sola.Formats.Fits;
using Sola.Formats.Storage;
using Sola.Forward;

namespace Sola.Formats.Layout;

/// <summary>One wave spectrum: its numbers at the knots, and the power that it was fitted to.</summary>
internal sealed class SpectrumLayout() : ObjectLayout<WaveSpectrum>(Spectra)
{
    private const string PowerName = "POWER";

    public static FileKind Spectra { get; } = new("SPECTRUM", "wave spectra", "Get-SolaSpectrum");

    protected override Document Describe(WaveSpectrum[] items)
    {
        WaveSpectrum spectrum = items[0];
        Header header = LayoutCards
            .Start(Spectra, version: 2)
            .Add("SPECNAME", spectrum.Name)
            .Add("KMAX", spectrum.MaximumWavenumber, "[rad/Mm] where the data ended")
            .Add("FREQMAX", spectrum.MaximumFrequency, "[mHz] where the band ends")
            .Add("HASPOWER", spectrum.Observed is not null, "the observed power follows");
        Image knots = Plane(Spectra.Type, header, [.. spectrum.Numbers], WaveSpectrum.NumbersPerKnot);
        return new(spectrum.Observed is { } power ? [knots, Describe(power)] : [knots]);
    }

    protected override IEnumerable<WaveSpectrum> Load(SavedFile file)
    {
        Header header = file.Main.Header;
        return
        [
            WaveSpectrum.Restore(
                header.Text("SPECNAME") ?? "",
                file.Main.Shape is [_, WaveSpectrum.NumbersPerKnot] ? Values(file.Main, file) : [],
                header.Number("KMAX") ?? 0,
                header.Number("FREQMAX") ?? 0,
                $"'{file.File.Path}'",
                header.Flag("HASPOWER") == true ? LoadPower(file) : null
            ),
        ];
    }

    private static Image Describe(PowerDiagram power)
    {
        Header header = new();
        AddAxis(1, "WAVENUMB", "rad/Mm", power.FirstWavenumber, power.WavenumberStep);
        AddAxis(2, "FREQ", "mHz", power.FirstFrequency, power.FrequencyStep);
        return Plane(PowerName, header, power.Values, power.Columns);

        void AddAxis(int axis, string type, string unit, double first, double step) =>
            header
                .Add(Header.Indexed("CTYPE", axis), type)
                .Add(Header.Indexed("CUNIT", axis), unit)
                .Add(Header.Indexed("CRPIX", axis), 1.0)
                .Add(Header.Indexed("CRVAL", axis), first)
                .Add(Header.Indexed("CDELT", axis), step);
    }

    private static Image Plane(string name, Header header, double[] values, int columns) =>
        Documents.Whole(name, new(new MemoryPlanes(values, values.Length / columns, columns)), header);

    private static double[] Values(StoredArray array, SavedFile file) =>
        new NumericArray(array.ToPlanes(file.Context)).ToArray();

    private static PowerDiagram LoadPower(SavedFile file)
    {
        StoredArray array = file.Companion(PowerName);
        double Card(string key) =>
            array.Shape is [> 0, > 0] && array.Header.Number(key) is double value and > 0 and < 100
                ? value
                : throw FileErrors.Damaged(file.File.Path, $"its {PowerName} is no plane, or lacks {key}");
        (double k, double kStep, double nu, double nuStep) = (
            Card("CRVAL1"),
            Card("CDELT1"),
            Card("CRVAL2"),
            Card("CDELT2")
        );
        return new(Values(array, file), array.Shape[1], k, kStep, nu, nuStep);
    }
}
