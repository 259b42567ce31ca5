using System.Globalization;
using Sola.Data;

namespace Sola.Forward;

/// <summary>
/// The waves as an instrument sees them: Lorentzian ridges on a background. Filters, kernels and noise follow it. For a
/// cube's own spectrum P, the variance is ∫ k dk / 2π ∫ P dω, over both signs of ω.
/// </summary>
public sealed class WaveSpectrum : IEquatable<WaveSpectrum>
{
    /// <summary>f to p11: every wave of the band whose phase speed is under 130 km/s.</summary>
    internal const int OrderCount = 12;

    /// <summary>The transfer, the background's levels, and each ridge's frequency, line width and height.</summary>
    internal const int NumbersPerKnot = FirstRidge + 3 * OrderCount;

    /// <summary>The band that is fitted and measured in, in mHz.</summary>
    internal const double BandStart = 1.3,
        BandEnd = 5.6;

    private const int FirstRidge = 1 + SpectrumSlice.LevelCount,
        Cubic = 4,
        MostKnots = 64;

    /// <summary>Knots are even in √k, in which the ridges are nearly straight.</summary>
    private const double FirstRoot = 0.28,
        RootStep = 0.04;

    /// <summary>The step of <see cref="Ridges"/> is one over this, in rad/Mm.</summary>
    private const int RowsPerUnit = 20;

    private readonly double[] numbers,
        smooth;

    /// <param name="name">Where it came from.</param>
    /// <param name="numbers">[knot, <see cref="NumbersPerKnot"/>].</param>
    /// <param name="maximumWavenumber">Where the data ended, in rad/Mm.</param>
    /// <param name="maximumFrequency">Where the data ended, in mHz.</param>
    internal WaveSpectrum(string name, double[] numbers, double maximumWavenumber, double maximumFrequency)
    {
        (Name, MaximumWavenumber, MaximumFrequency) = (name, maximumWavenumber, maximumFrequency);
        this.numbers = numbers;
        smooth = [.. numbers.Select((value, i) => IsFrequency(i) || value == 0 ? value : Math.Log(value))];
    }

    /// <summary>A fit to the ridges that SDO/HMI observes. It has no background, and its heights no unit.</summary>
    public static WaveSpectrum Hmi => HmiSpectrum.Value;

    /// <summary>The cube or table that it was fitted to.</summary>
    public string Name { get; }

    /// <summary>Where the data ended, in rad/Mm.</summary>
    public double MaximumWavenumber { get; }

    /// <summary>Where the data ended, in mHz, and 5.6 at most. No higher frequency is measured.</summary>
    public double MaximumFrequency { get; }

    /// <summary>Every ridge within the band, by order, at steps of 0.05 rad/Mm.</summary>
    public IReadOnlyList<Ridge> Ridges =>
        field ??= Enumerable
            .Range(2, Math.Max(0, (int)(MaximumWavenumber * RowsPerUnit + 1e-6) - 1))
            .SelectMany(row => At((double)row / RowsPerUnit).Ridges)
            .Where(ridge => ridge.Frequency >= BandStart && ridge.Frequency <= MaximumFrequency)
            .OrderBy(ridge => ridge.Order)
            .ToList()
            .AsReadOnly();

    internal PowerDiagram? Observed { get; init; }

    /// <summary>[knot, <see cref="NumbersPerKnot"/>].</summary>
    internal IReadOnlyList<double> Numbers => numbers;

    internal int KnotCount => numbers.Length / NumbersPerKnot;

    internal bool HasBackground => numbers[1] > 0;

    /// <summary>Ridges and background together, at a wavenumber in rad/Mm and a frequency in mHz.</summary>
    public double PowerAt(double wavenumber, double frequency) =>
        Power(Checks.NotNegative(wavenumber, "The wavenumber"), Omega(frequency));

    /// <summary>The power that belongs to no ridge, at a wavenumber in rad/Mm and a frequency in mHz.</summary>
    public double BackgroundAt(double wavenumber, double frequency) =>
        At(Checks.NotNegative(wavenumber, "The wavenumber")).Background(Omega(frequency));

    /// <summary>The instrument's factor on a wave's amplitude, over its greatest, at a wavenumber in rad/Mm.</summary>
    public double TransferAt(double wavenumber) => At(Checks.NotNegative(wavenumber, "The wavenumber")).Transfer;

    public bool Equals(WaveSpectrum? other) =>
        other is not null
        && (MaximumWavenumber, MaximumFrequency) == (other.MaximumWavenumber, other.MaximumFrequency)
        && numbers.AsSpan().SequenceEqual(other.numbers);

    public override bool Equals(object? obj) => Equals(obj as WaveSpectrum);

    public override int GetHashCode() => HashCode.Combine(numbers.Length, numbers[^1], MaximumWavenumber);

    public override string ToString() => $"Spectrum of {Name}";

    /// <summary>The wavenumbers of the knots that reach at least this far.</summary>
    internal static double[] Knots(double highest) =>
        [
            .. Enumerable
                .Range(0, Math.Max(Cubic, 1 + (int)Math.Ceiling((Math.Sqrt(highest) - FirstRoot) / RootStep)))
                .Select(knot => Math.Pow(FirstRoot + knot * RootStep, 2)),
        ];

    /// <summary>One knot's numbers, with no more digits than a fit can tell.</summary>
    internal static IEnumerable<double> NumbersOf(SpectrumSlice slice)
    {
        double[] values =
        [
            slice.Transfer,
            .. slice.Levels,
            .. slice.Ridges.SelectMany(ridge => new[] { ridge.Frequency, ridge.LineWidth, ridge.Height }),
        ];
        return values.Select(
            (value, i) =>
                double.Parse(
                    value.ToString(IsFrequency(i) ? "F4" : "G4", CultureInfo.InvariantCulture),
                    CultureInfo.InvariantCulture
                )
        );
    }

    /// <summary>Reads what <see cref="Encode"/> wrote.</summary>
    internal static WaveSpectrum Decode(string text, string owner)
    {
        string[] words = text.Split(' ');
        double[] values =
        [
            .. words
                .Skip(1)
                .Select(word => double.TryParse(word, CultureInfo.InvariantCulture, out double x) ? x : double.NaN),
        ];
        return Restore(
            Uri.UnescapeDataString(words[0]),
            [.. values.Skip(2)],
            values.ElementAtOrDefault(0),
            values.ElementAtOrDefault(1),
            owner
        );
    }

    /// <summary>From the numbers in a file, which <paramref name="owner"/> names in case they are damaged.</summary>
    internal static WaveSpectrum Restore(
        string name,
        double[] numbers,
        double maximumWavenumber,
        double maximumFrequency,
        string owner,
        PowerDiagram? observed = null
    ) =>
        IsSound(numbers) && maximumWavenumber is > 0 and < 10 && maximumFrequency is > BandStart and <= BandEnd
            ? new(name, numbers, maximumWavenumber, maximumFrequency) { Observed = observed }
            : throw SolaException.BadData(
                "BadSpectrum",
                $"The wave spectrum of {owner} is damaged. "
                    + $"Make it again, with Measure-SolaSpectrum or Get-SolaSpectrum."
            );

    /// <summary>One line of ASCII that holds all but the observed power.</summary>
    internal string Encode() =>
        string.Join(
            ' ',
            numbers
                .Prepend(MaximumFrequency)
                .Prepend(MaximumWavenumber)
                .Select(value => value.ToString(CultureInfo.InvariantCulture))
                .Prepend(Uri.EscapeDataString(Name))
        );

    /// <summary>Null where the two would give much the same kernels and noise.</summary>
    internal string? DifferenceFrom(WaveSpectrum other) => Equals(other) ? null : SpectrumDifference.Of(this, other);

    /// <summary>Beyond the knots, frequencies go on as √k and all else is held.</summary>
    internal SpectrumSlice At(double k)
    {
        double root = Math.Sqrt(k),
            place = Math.Clamp((root - FirstRoot) / RootStep, 0, KnotCount - 1),
            beyond = root / (FirstRoot + place * RootStep);
        int first = Math.Clamp((int)place - 1, 0, KnotCount - Cubic);
        double x = place - first;
        double[] weights =
        [
            (1 - x) * (2 - x) * (3 - x) / 6,
            x * (2 - x) * (3 - x) / 2,
            x * (x - 1) * (3 - x) / 2,
            x * (x - 1) * (x - 2) / 6,
        ];
        double Value(int column)
        {
            double sum = 0;
            for (int i = 0; i < Cubic; i++)
            {
                sum += weights[i] * smooth[(first + i) * NumbersPerKnot + column];
            }

            return IsFrequency(column) ? beyond * sum : Math.Exp(sum);
        }

        var ridges = new Ridge[OrderCount];
        for (int order = 0, column = FirstRidge; order < OrderCount; order++, column += 3)
        {
            ridges[order] = new(order, k, Value(column), Value(column + 1), Value(column + 2));
        }

        return new(ridges, Value(0), HasBackground ? [Value(1), Value(2), Value(3)] : [0, 0, 0]);
    }

    /// <summary>The angular frequencies of f, p1, p2, …</summary>
    internal double[] RidgeFrequencies(double k) => Array.ConvertAll(At(k).Ridges, ridge => ridge.Omega);

    internal double Power(double k, double omega) => At(k).Power(omega);

    internal void Power(double k, ReadOnlySpan<double> omega, Span<double> power)
    {
        SpectrumSlice slice = At(k);
        for (int n = 0; n < omega.Length; n++)
        {
            power[n] = slice.Power(omega[n]);
        }
    }

    private static double Omega(double frequency) =>
        Frequencies.Angular(Checks.NotNegative(frequency, "The frequency"));

    private static bool IsFrequency(int index) =>
        index % NumbersPerKnot >= FirstRidge && (index % NumbersPerKnot - FirstRidge) % 3 == 0;

    /// <summary>All is positive, but for a background that is zero throughout, and the ridges are in order.</summary>
    private static bool IsSound(double[] numbers) =>
        numbers.Length % NumbersPerKnot == 0
        && numbers.Length / NumbersPerKnot is >= Cubic and <= MostKnots
        && Enumerable
            .Range(0, numbers.Length)
            .All(i =>
                (i % NumbersPerKnot) switch
                {
                    > 0 and < FirstRidge when numbers[1] == 0 => numbers[i] == 0,
                    FirstRidge => numbers[i] is > 0 and < 100,
                    _ when IsFrequency(i) => numbers[i] > numbers[i - 3] && numbers[i] < 100,
                    _ => numbers[i] is > 1e-100 and < 1e100,
                }
            );
}
