using System.Text.RegularExpressions;
using Sola.Formats.Meaning;

namespace Sola.Formats.Text;

internal enum ColumnRole
{
    Other,
    Name,
    Height,
    Depth,
    Radius,
    Sigma,
    Variance,
    Value,
}

/// <summary>
/// What a column's heading says that it holds, and in which unit: "Depth (km)", "sigma_s", "z in Mm".
/// </summary>
internal sealed partial record ColumnLabel(string Text, ColumnRole Role, string? Unit)
{
    public static ColumnLabel None { get; } = new("", ColumnRole.Other, null);

    /// <summary>The heading less a unit in brackets.</summary>
    public string Name => Bracketed().Replace(Text, "").Trim();

    public static ColumnLabel Parse(string text)
    {
        string[] words = [.. Words().Matches(Bracketed().Replace(text, "")).Select(word => word.Value)];
        ColumnRole[] roles = [.. words.Select(RoleOf).Where(role => role != ColumnRole.Other)];

        // "Travel time error" and "measurement depth" are an error and a depth.
        ColumnRole role = roles.OrderBy(role => role is ColumnRole.Name or ColumnRole.Value).FirstOrDefault();
        string? unit =
            Bracketed().Match(text) is { Success: true } bracket ? bracket.Groups[1].Value.Trim()
            : role != ColumnRole.Other && words.Length > 1 ? words.Skip(1).LastOrDefault(IsUnit)
            : null;
        return new(text, role, unit == "" ? null : unit);
    }

    public static bool IsUnit(string word) =>
        Units.InMegametres(word) is not null
        || Units.InSeconds(word) is not null
        || word.EndsWith("Hz", StringComparison.OrdinalIgnoreCase);

    private static ColumnRole RoleOf(string word) =>
        word.ToLowerInvariant() switch
        {
            "name" or "names" or "measurement" or "measurements" or "label" or "labels" => ColumnRole.Name,
            "height" or "heights" or "z" => ColumnRole.Height,
            "depth" or "depths" => ColumnRole.Depth,
            "radius" or "radii" or "r" => ColumnRole.Radius,
            "sigma"
            or "sigmas"
            or "σ"
            or "std"
            or "stddev"
            or "sd"
            or "deviation"
            or "error"
            or "errors"
            or "err"
            or "uncertainty" => ColumnRole.Sigma,
            "variance"
            or "variances"
            or "var"
            or "sigma2"
            or "sigma^2"
            or "sigma**2"
            or "sigma²"
            or "σ2"
            or "σ^2"
            or "σ²" => ColumnRole.Variance,
            "value" or "values" or "tau" or "τ" or "time" or "times" or "traveltime" => ColumnRole.Value,
            _ => ColumnRole.Other,
        };

    [GeneratedRegex(@"[\p{L}\p{Nd}]+(?:(?:\^|\*\*)2|²)?")]
    private static partial Regex Words();

    [GeneratedRegex(@"[(\[]([^()\[\]]*)[)\]]\s*$")]
    private static partial Regex Bracketed();
}
