using System.Collections;
using System.Globalization;
using System.Management.Automation;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Sola.Data;
using Sola.Formats;

namespace Sola.PowerShell.Binding;

/// <summary>
/// Takes an array in any form that PowerShell has: nested, multidimensional, one of Sola's own, or a mix.
/// </summary>
internal sealed class ArrayBinding
{
    private readonly string parameter;
    private readonly List<int> shape = [];
    private readonly List<double> values = [];
    private int? rank;

    private ArrayBinding(string parameter) => this.parameter = parameter;

    /// <summary>Copies the values, so that later changes to the caller's array change nothing.</summary>
    public static StoredArray ToArray(object? values, string parameter)
    {
        if (Unwrap(values) is NumericArray own)
        {
            return StoredArray.Of(own, parameter);
        }

        ArrayBinding binding = new(parameter);
        binding.Add(values, 0);
        return StoredArray.Of([.. binding.values], [.. binding.shape], parameter);
    }

    public static object? Unwrap(object? value) => value is PSObject wrapped ? wrapped.BaseObject : value;

    private void Add(object? item, int depth)
    {
        switch (Unwrap(item))
        {
            case NumericArray own:
                EndAxes(Enter(own.Shape, depth));
                values.AddRange(own.ToArray());
                break;
            case Array array when array.GetType().GetElementType() == typeof(double):
                EndAxes(Enter(Lengths(array), depth));
                values.AddRange(
                    MemoryMarshal.CreateReadOnlySpan(
                        ref Unsafe.As<byte, double>(ref MemoryMarshal.GetArrayDataReference(array)),
                        array.Length
                    )
                );
                break;
            case IList list:
                int inner = Enter(list is Array block ? Lengths(block) : [list.Count], depth);
                foreach (object? element in list)
                {
                    Add(element, inner);
                }

                break;
            case var single:
                EndAxes(depth);
                values.Add(ToNumber(single));
                break;
        }
    }

    private static int[] Lengths(Array array) => [.. Enumerable.Range(0, array.Rank).Select(array.GetLength)];

    private int Enter(IReadOnlyList<int> lengths, int depth)
    {
        foreach (int length in lengths)
        {
            if (length == 0)
            {
                throw SolaException.Argument(
                    "EmptyArray",
                    $"{parameter} is, or holds, an empty array. Give one that has values."
                );
            }

            if (depth == shape.Count && rank is null)
            {
                shape.Add(length);
                FileLimits.Check(shape.Count, FileLimits.Axes, "axes", parameter);
                long count = FileLimits.CountValues([.. shape.Select(axis => (long)axis)], parameter);
                FileLimits.Check(
                    count,
                    (int)Math.Min(Array.MaxLength, FileLimits.Memory / (2 * sizeof(double))),
                    "values",
                    parameter
                );
            }
            else if (depth >= shape.Count || shape[depth] != length)
            {
                throw Ragged();
            }

            depth++;
        }

        return depth;
    }

    private void EndAxes(int depth)
    {
        if ((rank ??= depth) != depth)
        {
            throw Ragged();
        }
    }

    private SolaException Ragged() =>
        SolaException.Argument(
            "RaggedArray",
            $"The rows of {parameter} differ in length or depth after {values.Count} values: it began as "
                + $"[{string.Join(", ", shape)}]. Make it rectangular, and write a lone row as ,@(1, 2)."
        );

    private double ToNumber(object? value) =>
        value switch
        {
            double or float or decimal or int or long or short or sbyte or uint or ulong or ushort or byte =>
                Convert.ToDouble(value, CultureInfo.InvariantCulture),
            string text
                when double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) =>
                number,
            _ => throw SolaException.Argument(
                "NotANumber",
                $"Value {values.Count + 1} of {parameter} is "
                    + $"{(value is null ? "$null" : $"'{FileErrors.Excerpt(value.ToString() ?? "")}'")}, which is not "
                    + $"a number. Use a decimal point and no comma, and [double]::NaN for a missing value."
            ),
        };
}
