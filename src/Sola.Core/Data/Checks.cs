namespace Sola.Data;

/// <summary>Checks that several kinds of data share.</summary>
internal static class Checks
{
    /// <summary>Headers round pixel sizes, often to single precision or five digits.</summary>
    private const double PixelTolerance = 1e-4;

    public static double Positive(double value, string name) =>
        double.IsFinite(value) && value > 0
            ? value
            : throw SolaException.Argument("NotPositive", $"{name} is {value}. Give a finite number above zero.");

    public static double NotNegative(double value, string name) =>
        double.IsFinite(value) && value >= 0
            ? value
            : throw SolaException.Argument("Negative", $"{name} is {value}. Give a finite number, zero or above.");

    public static void SamePixel(double first, string firstName, double second, string secondName)
    {
        if (Math.Abs(first - second) > PixelTolerance * Math.Max(first, second))
        {
            throw SolaException.BadData(
                "PixelMismatch",
                $"The pixel is {first:G7} Mm in {firstName} but {second:G7} Mm in {secondName}. "
                    + $"To make kernels and noise that match your maps, give New-SolaKernel and New-SolaNoise the "
                    + $"maps as -TravelTime, or their -PixelSize. Otherwise resample one of the two, or correct a "
                    + $"wrong header by reading its file with -PixelSize."
            );
        }
    }

    /// <summary>Units of the measurements ("s", "nHz"); null is unstated and agrees with any.</summary>
    public static void SameUnit(string? first, string firstName, string? second, string secondName)
    {
        if (first is not null && second is not null && first != second)
        {
            throw SolaException.BadData(
                "UnitMismatch",
                $"The measurements are in '{first}' in {firstName} but in '{second}' in {secondName}. "
                    + $"Convert one of them, or correct a wrong header with -Unit."
            );
        }
    }

    /// <summary>"the kernels (k.fits)", or "the kernels" for data that came from no file.</summary>
    public static string Label(string what, string? source) => source is null ? what : $"{what} ({source})";
}
