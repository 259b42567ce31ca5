namespace Sola.Forward;

/// <summary>Names the way in which two spectra differ, where the waves have their power.</summary>
internal static class SpectrumDifference
{
    // Fits to two cubes of the same Sun stay within these. The overall scale is of no account to a travel time.
    private const double Microhertz = 10,
        LogWidth = 0.15,
        LogPower = 0.25,
        BackgroundShare = 0.03;

    public static string? Of(WaveSpectrum first, WaveSpectrum second)
    {
        double highest = Math.Min(1.2, Math.Min(first.MaximumWavenumber, second.MaximumWavenumber));
        double[] wavenumbers = [.. Enumerable.Range(3, 10).Select(step => step / 12.0 * highest)];
        Line[] a = Lines(first, wavenumbers),
            b = Lines(second, wavenumbers);
        double Mean(Func<Line, Line, double> value) => a.Zip(b, (x, y) => (x.Share + y.Share) / 2 * value(x, y)).Sum();
        double Rms(Func<Line, Line, double> value) => Math.Sqrt(Mean((x, y) => Math.Pow(value(x, y), 2)));
        double frequency = 1e3 * Rms((x, y) => x.Ridge.Frequency - y.Ridge.Frequency),
            width = Rms((x, y) => Math.Log(x.Ridge.LineWidth / y.Ridge.LineWidth)),
            power = Rms((x, y) => Math.Clamp(Math.Log(x.Share / y.Share), -2, 2)),
            background = Math.Abs(Mean((x, y) => x.Background - y.Background));
        (bool Differs, string Text)[] parts =
        [
            (frequency > Microhertz, InvariantText.Of($"ridge frequencies differ by {frequency:F0} microhertz")),
            (width > LogWidth, InvariantText.Of($"line widths differ by a factor of {Math.Exp(width):F1}")),
            (power > LogPower, InvariantText.Of($"the ridges' powers differ by a factor of {Math.Exp(power):F1}")),
            (
                background > BackgroundShare,
                InvariantText.Of($"backgrounds differ by {100 * background:F0} % of the ridges' height")
            ),
            (
                Math.Abs(first.MaximumFrequency - second.MaximumFrequency) > 0.15,
                InvariantText.Of($"bands end at {first.MaximumFrequency:F1} and {second.MaximumFrequency:F1} mHz")
            ),
        ];
        return parts.Any(part => part.Differs)
            ? string.Join(", ", parts.Where(part => part.Differs).Select(part => part.Text))
            : null;
    }

    /// <summary>The ridges that have filters.</summary>
    private static Line[] Lines(WaveSpectrum spectrum, double[] wavenumbers)
    {
        Line[] lines =
        [
            .. from slice in wavenumbers.Select(spectrum.At)
            from ridge in slice.Ridges.Take(5)
            select new Line(
                ridge,
                ridge.Wavenumber * ridge.Area,
                slice.Background(ridge.Omega) / slice.Power(ridge.Omega)
            ),
        ];
        double total = lines.Sum(line => line.Share);
        return [.. lines.Select(line => line with { Share = line.Share / total })];
    }

    private sealed record Line(Ridge Ridge, double Share, double Background);
}
