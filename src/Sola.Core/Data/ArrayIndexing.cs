using System.Dynamic;
using System.Globalization;
using System.Linq.Expressions;

namespace Sola.Data;

/// <summary>
/// Indexes a <see cref="NumericArray"/> for dynamic languages, as NumPy would. PowerShell turns whatever a plain
/// indexer throws into $null, but lets the errors of this one through.
/// </summary>
internal sealed class ArrayIndexing(Expression target, NumericArray array)
    : DynamicMetaObject(target, BindingRestrictions.Empty, array)
{
    public override DynamicMetaObject BindGetIndex(GetIndexBinder binder, DynamicMetaObject[] indexes) =>
        new(
            Expression.Call(
                ((Func<NumericArray, object?[], object>)Part).Method,
                Expression.Convert(Expression, typeof(NumericArray)),
                Expression.NewArrayInit(
                    typeof(object),
                    indexes.Select(index => Expression.Convert(index.Expression, typeof(object)))
                )
            ),
            BindingRestrictions.GetTypeRestriction(Expression, typeof(NumericArray))
        );

    /// <summary>A number, a row as a double[], or a smaller array. A negative index counts from the end.</summary>
    private static object Part(NumericArray array, object?[] given)
    {
        IReadOnlyList<int> shape = array.Shape;
        var index = new int[given.Length];
        for (int axis = 0; axis < given.Length; axis++)
        {
            double place = Math.Round(ToNumber(given[axis]));
            index[axis] =
                axis < shape.Count && place >= -shape[axis] && place < shape[axis]
                    ? (int)(place < 0 ? place + shape[axis] : place)
                    : throw SolaException.Argument(
                        "BadIndex",
                        $"[{string.Join(", ", given)}] is outside {array}. Give at most one number for each axis, "
                            + $"counting from 0, or back from -1."
                    );
        }

        return (shape.Count - index.Length) switch
        {
            0 => array.At(index),
            1 => array.Row(index),
            _ => index.Aggregate(array, (part, place) => part.Slice(place)),
        };
    }

    /// <summary>By way of its text, since the language may have wrapped the number in an object of its own.</summary>
    private static double ToNumber(object? index) =>
        index is int whole ? whole
        : double.TryParse(
            Convert.ToString(index, CultureInfo.InvariantCulture),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double number
        )
            ? number
        : double.NaN;
}
