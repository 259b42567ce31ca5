using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace Sola;

/// <summary>
/// An interpolated string whose numbers read the same in every culture. Unlike a <see cref="FormattableString"/>, it
/// may be written over several lines, as <c>$"…" + $"…"</c>.
/// </summary>
[InterpolatedStringHandler]
internal readonly struct InvariantText(int literalLength, int formattedCount)
{
    private readonly StringBuilder text = new(literalLength + 8 * formattedCount);

    public static string Of(InvariantText text) => text.ToString();

    public void AppendLiteral(string literal) => text.Append(literal);

    public void AppendFormatted<T>(T value, string? format = null) =>
        text.Append(
            value is IFormattable number ? number.ToString(format, CultureInfo.InvariantCulture) : value?.ToString()
        );

    public override string ToString() => text.ToString();
}
