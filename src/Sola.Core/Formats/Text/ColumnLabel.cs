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

    /// <summary>A σ, unless a column is headed more exactly.</summary>
    Noise,
    Time,

    /// <summary>Whatever the table is read for.</summary>
    Value,

    /// <summary>It tells the rows apart, as a distance or a mode's degree does, and is never their data.</summary>
    Coordinate,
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

        ColumnRole role =
            words is [string only] && CoordinateWord().IsMatch(only) ? ColumnRole.Coordinate : RoleOf(words);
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

    /// <summary>"Travel time error" and "error of the time" are errors, and "times without noise" are times.</summary>
    private static ColumnRole RoleOf(string[] words)
    {
        List<ColumnRole> roles = [];
        foreach (
            string word in words.TakeWhile(word =>
                roles.All(role => role == ColumnRole.Name) || !Preposition().IsMatch(word)
            )
        )
        {
            IEnumerable<string> parts = Hump().Split(word).Where(part => part.Length > 1).Prepend(word);
            roles.AddRange(parts.Select(RoleOf).Where(role => role != ColumnRole.Other));
        }

        return roles.OrderBy(Vagueness).FirstOrDefault();
    }

    private static int Vagueness(ColumnRole role) =>
        role switch
        {
            ColumnRole.Name or ColumnRole.Value or ColumnRole.Time => 2,
            ColumnRole.Noise => 1,
            _ => 0,
        };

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
            or "stdev"
            or "stderr"
            or "sig"
            or "unc"
            or "uncertainties"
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
            "noise" or "rms" or "rmse" or "scatter" => ColumnRole.Noise,
            "tau" or "τ" or "dtau" or "δτ" or "time" or "times" or "traveltime" or "traveltimes" => ColumnRole.Time,
            "value" or "values" => ColumnRole.Value,
            _ => ColumnRole.Other,
        };

    [GeneratedRegex(@"[\p{L}\p{Nd}]+(?:(?:\^|\*\*)2|²)?")]
    private static partial Regex Words();

    [GeneratedRegex(
        "^(?:at|after|before|for|from|with|without|and)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Preposition();

    /// <summary>The joint in "tauError".</summary>
    [GeneratedRegex(@"(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex Hump();

    [GeneratedRegex(
        "^(?:distance|annulus|degree|order|ell|ℓ|l|n|lat|latitude|lon|longitude|index|layer|number|row|id|count)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex CoordinateWord();

    [GeneratedRegex(@"[(\[]([^()\[\]]*)[)\]]\s*$")]
    private static partial Regex Bracketed();
}
