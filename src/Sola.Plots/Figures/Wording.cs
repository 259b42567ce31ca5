using System.Globalization;

namespace Sola.Plots.Figures;

/// <summary>Numbers and units as print sets them, the same in every culture.</summary>
internal static class Wording
{
    public static string Fixed(double value, int decimals) =>
        WithMinus(value.ToString($"F{decimals}", CultureInfo.InvariantCulture));

    public static string Number(double value, int digits = 3)
    {
        if (value == 0 || !double.IsFinite(value))
        {
            return value == 0 ? "0" : "n/a";
        }

        string[] parts = value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture).Split('E');
        double mantissa = double.Parse(parts[0], CultureInfo.InvariantCulture);
        int power = int.Parse(parts[1], CultureInfo.InvariantCulture);
        return power is >= -3 and <= 4 ? Plain(mantissa * Math.Pow(10, power))
            : mantissa == 1 ? PowerOfTen(power)
            : $"{Plain(mantissa)}×{PowerOfTen(power)}";
    }

    public static string? Symbol(string? quantity) =>
        string.Equals(quantity, "c2", StringComparison.OrdinalIgnoreCase) ? "δc²/c²" : quantity;

    public static string Amount(double value, string unit) => $"{Number(value)} {unit}".TrimEnd();

    public static string PowerOfTen(int power) =>
        "10"
        + string.Concat(
            power.ToString(CultureInfo.InvariantCulture).Select(digit => digit == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit - '0'])
        );

    /// <summary>A unit to a power, such as (m/s)⁻¹; nothing for no unit.</summary>
    public static string Power(string? unit, string exponent) =>
        string.IsNullOrEmpty(unit) ? ""
        : unit.All(letter => char.IsLetter(letter) || letter is '[' or ']') ? unit + exponent
        : $"({unit}){exponent}";

    /// <summary>Joins the parts that are not empty.</summary>
    public static string Join(string separator, params IEnumerable<string?> parts) =>
        string.Join(separator, parts.Where(part => !string.IsNullOrEmpty(part)));

    private static string Plain(double value) => WithMinus(value.ToString("0.#########", CultureInfo.InvariantCulture));

    private static string WithMinus(string number) => number.Replace('-', '−');
}
