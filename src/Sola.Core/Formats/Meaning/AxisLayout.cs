using Sola.Data;

namespace Sola.Formats.Meaning;

/// <summary>
/// Which axis of an array is which, one letter each: measurement (a and b for noise), quantity, time, z, y and x.
/// </summary>
internal sealed class AxisLayout
{
    /// <summary>Marks an axis of length 1 that means nothing, as in MATLAB's rows and columns.</summary>
    private const char Spare = '1';

    private static readonly Dictionary<string, char> Letters = new(StringComparer.OrdinalIgnoreCase)
    {
        ["measurement"] = 'm',
        ["quantity"] = 'q',
        ["height"] = 'z',
        ["time"] = 't',
    };

    private readonly Description about;
    private readonly string letters,
        standard;

    private AxisLayout(Description about, string letters, string standard) =>
        (this.about, this.letters, this.standard) = (about, letters, standard);

    private int[] Shape => about.Array.Shape;

    /// <param name="about">The array.</param>
    /// <param name="forms">The layouts that need no -AxisOrder. The first is the full one.</param>
    /// <param name="known">The lengths that lists of names and heights fix.</param>
    public static AxisLayout Resolve(Description about, string[] forms, Dictionary<char, int?> known)
    {
        int[] shape = about.Array.Shape;
        string standard = forms[0];
        string? stated = about.Options.AxisOrder is { } order
            ? Parse(order, standard, about)
            : about.Array.Axes ?? (about.IsOwnLayout && shape.Length == standard.Length ? standard : null);
        string named = AxisNames.Letters(about.Array, standard);
        IEnumerable<string> possible =
            stated is not null ? [stated]
            : named.Any(letter => letter != AxisNames.Unknown)
                ? forms.Select(form => Around(named, form, shape)).OfType<string>()
            : Fitting(forms, shape, about.Array.IsImage);
        AxisLayout[] candidates = [.. possible.Select(letters => new AxisLayout(about, letters, standard))];
        AxisLayout[] matching =
        [
            .. candidates.Where(layout => layout.Conflict(known) is null).DistinctBy(layout => layout.Essence),
        ];
        if (matching.Length == 0)
        {
            bool isFlat = about.Array is { File: null, Shape.Length: 1 };
            throw candidates.Length == 0
                ? SolaException.BadData(
                    "WrongShape",
                    $"{about.Owner} is an array of {about.Array.ShapeText}, but {about.Kind.Content} have the axes "
                        + $"{Spell(standard)}. Check that it is the right data, or name its axes with -AxisOrder."
                )
                : SolaException.BadData(
                    "CountMismatch",
                    $"{about.Owner} is an array of {about.Array.ShapeText}. "
                        + $"Read as {Spell(candidates[0].letters)}, {candidates[0].Conflict(known)}, or "
                        + $"{(isFlat ? "give a flat list its -Shape" : "name the axes with -AxisOrder")}."
                );
        }

        if (matching.Length > 1)
        {
            throw SolaException.Argument(
                "AmbiguousAxes",
                $"{about.Owner} is an array of {about.Array.ShapeText}, which could be "
                    + $"{string.Join(" or ", matching.Select(layout => Spell(layout.letters)))}. "
                    + $"Say which with -AxisOrder."
            );
        }

        if (stated is null && !matching[0].IsConfirmed(known, named))
        {
            about.Context.Warn(
                $"{about.Owner} does not name its axes, {about.Array.ShapeText}. "
                    + $"They are read as {Spell(matching[0].letters)}: confirm or change that with -AxisOrder."
            );
        }

        return matching[0];
    }

    public bool Has(char axis) => letters.Contains(axis, StringComparison.Ordinal);

    public int Length(char axis) => Has(axis) ? Shape[IndexOf(axis)] : 1;

    /// <summary>The axis's number in a FITS header, which counts from the fastest; 0 for one that is absent.</summary>
    public int FitsNumber(char axis) => Has(axis) ? Shape.Length - IndexOf(axis) : 0;

    /// <summary>The values with their axes in Sola's order.</summary>
    public PlaneSource Planes() => about.Array.Arrange([.. standard.Select(IndexOf)], about.Context);

    /// <summary>Layouts that differ only in their axes of length 1 give the same data.</summary>
    private string Essence => string.Concat(letters.Where((_, axis) => Shape[axis] != 1));

    private static IEnumerable<string> Fitting(string[] forms, int[] shape, bool isImage)
    {
        // A lone row or column is a list, and no strip of pixels, where the format does not tell them apart.
        if (shape.Length == 0 || (shape.Length == 2 && shape.Contains(1) && !isImage))
        {
            char only = forms.First(form => form.Length == 1)[0];
            string list =
                shape.Length == 0 ? ""
                : shape[0] == 1 ? $"{Spare}{only}"
                : $"{only}{Spare}";
            return forms
                .Where(form => form.Length == shape.Length && !form.Contains('x', StringComparison.Ordinal))
                .Prepend(list);
        }

        int spare = Math.Max(0, shape.Length - forms[0].Length);
        return shape.Take(spare).All(axis => axis == 1)
            ? forms.Where(form => form.Length == shape.Length - spare).Select(form => new string(Spare, spare) + form)
            : [];
    }

    /// <summary>
    /// The named axes where they are, and the form's others in its order. Null where they do not fit.
    /// </summary>
    private static string? Around(string named, string form, int[] shape)
    {
        Queue<char> left = new(form.Except(named));
        int spare = shape.Length - form.Length;
        char[] letters = [.. named];
        for (int axis = 0; axis < letters.Length; axis++)
        {
            if (letters[axis] == AxisNames.Unknown)
            {
                letters[axis] =
                    shape[axis] == 1 && spare-- > 0 ? Spare
                    : left.Count > 0 ? left.Dequeue()
                    : AxisNames.Unknown;
            }
        }

        return
            left.Count == 0 && letters.All(letter => letter == Spare || form.Contains(letter, StringComparison.Ordinal))
            ? new(letters)
            : null;
    }

    private static string Parse(IReadOnlyList<string> order, string standard, Description about)
    {
        string[] words =
        [
            .. order.SelectMany(entry => entry.Split([',', ' ', ';', '[', ']'], StringSplitOptions.RemoveEmptyEntries)),
        ];
        char[] letters =
        [
            .. words.SelectMany(word =>
                Letters.TryGetValue(word, out char letter) ? letter.ToString() : word.ToLowerInvariant()
            ),
        ];
        foreach (char pair in standard.Where(letter => letter is 'a' or 'b' && !letters.Contains(letter)))
        {
            if (Array.IndexOf(letters, 'm') is int index and >= 0)
            {
                letters[index] = pair;
            }
        }

        if (
            !letters.All(standard.Contains)
            || letters.Distinct().Count() < letters.Length
            || (letters.Contains('b') && !letters.Contains('a'))
        )
        {
            throw SolaException.Argument(
                "BadAxisOrder",
                $"-AxisOrder is '{string.Join(", ", order)}'. For {about.Kind.Content}, use each of {Spell(standard)} "
                    + $"once at most."
            );
        }

        int[] shape = about.Array.Shape;
        Queue<char> left = new(letters);
        return letters.Length == shape.Length ? new(letters)
            : letters.Length == shape.Count(axis => axis != 1)
                ? string.Concat(shape.Select(axis => axis == 1 ? Spare : left.Dequeue()))
            : throw SolaException.Argument(
                "BadAxisOrder",
                $"-AxisOrder names {letters.Length} axes, but {about.Owner} is an array of {about.Array.ShapeText}. "
                    + $"Name each, in that order."
            );
    }

    private static string Spell(string letters) => $"[{string.Join(", ", letters.Select(Spell))}]";

    private static string Spell(char letter) =>
        letter switch
        {
            'm' => "measurement",
            'q' => "quantity",
            _ => letter.ToString(),
        };

    private int IndexOf(char axis) => letters.IndexOf(axis, StringComparison.Ordinal);

    private string? Conflict(Dictionary<char, int?> known)
    {
        if (Has('b') && Length('a') != Length('b'))
        {
            return "its two measurement axes differ in length. Check that it is a covariance";
        }

        foreach (
            (char axis, int? count) in known.Where(pair =>
                pair.Value is int count && count != Length(pair.Key) && (pair.Key != 'b' || Has('b'))
            )
        )
        {
            (string things, string list, string parameter) = axis switch
            {
                'z' => ("layer", "height", "-Height"),
                'q' => ("quantity", "name", "-Quantity"),
                _ => ("measurement", "name", "-Name"),
            };
            return InvariantText.Of(
                $"its {things} axis has length {Length(axis)}, and the list of {list}s has {count}. "
                    + $"Give one {list} for each {things} with {parameter}"
            );
        }

        return null;
    }

    /// <summary>
    /// Whether the lengths, or the format, leave no other order of the axes that a writer would choose.
    /// </summary>
    private bool IsConfirmed(Dictionary<char, int?> known, string named)
    {
        char[] leading = [.. Essence.Where(axis => axis is not ('x' or 'y'))];
        bool Pinned(char axis) =>
            (known.GetValueOrDefault(axis) is not null || (Has('b') && axis is 'a' or 'b'))
            && Essence.Count(other => Length(other) == Length(axis)) == (Has('b') ? 2 : 1);
        int free = leading.Count(axis => !Pinned(axis) && !named.Contains(axis, StringComparison.Ordinal));
        return about.Array.IsImage || "xy".All(named.Contains) ? free <= 1 || Has('b')
            : leading.Length == Essence.Length ? free <= 1
            : free == 0 && leading.Length > 0;
    }
}
