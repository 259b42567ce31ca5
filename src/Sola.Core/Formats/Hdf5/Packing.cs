using Sola.Data;
using Sola.Formats.Fits;
using Sola.Formats.Storage;

namespace Sola.Formats.Hdf5;

/// <summary>
/// The attributes that say how stored numbers become values, and which are missing: those of the CF conventions, and
/// FITS's BSCALE, BZERO and BLANK.
/// </summary>
internal sealed class Packing
{
    private readonly Header cards;
    private readonly double[] missing;
    private readonly (double Least, double Most) valid;
    private readonly bool hasOwnFill,
        isRangeFloat;

    /// <param name="numbers">All the numbers of an attribute, where the cards have only those that stand alone.</param>
    public Packing(Header cards, Func<string, double[]> numbers, Func<string, bool> isFloat)
    {
        this.cards = cards;
        double[] Stated(string name) =>
            numbers(name) is { Length: > 0 } all ? all
            : cards.Number(name) is double text ? [text]
            : [];
        missing = [.. Stated("_FillValue"), .. Stated("missing_value")];
        hasOwnFill = Stated("_FillValue").Length > 0;
        valid = numbers("valid_range") is [double least, double most]
            ? (least, most)
            : (
                cards.Number("valid_min") ?? double.NegativeInfinity,
                cards.Number("valid_max") ?? double.PositiveInfinity
            );
        isRangeFloat = isFloat("valid_range") || isFloat("valid_min") || isFloat("valid_max");
        HasLists =
            numbers("scale_factor").Length > 1
            || numbers("add_offset").Length > 1
            || numbers("BSCALE").Length > 1
            || numbers("BZERO").Length > 1;
    }

    private bool HasLists { get; }

    /// <summary>Programs that copy a FITS header often copy BSCALE and BZERO after they have applied them.</summary>
    public bool MayBeUndoneAlready(SampleFormat format) =>
        (cards.Number("BSCALE") ?? 1, cards.Number("BZERO") ?? 0) != (1, 0)
        && (format.Kind == SampleKind.Float || (format.Kind == SampleKind.Unsigned && format.Size > 1));

    /// <param name="fill">HDF5's fill value. Null in a netCDF file, whose default holds without it.</param>
    public PlaneSource Undo(PlaneSource stored, SampleFormat format, double[]? fill, string name, string path)
    {
        (double scale, double offset) = Scaling(name, path);
        bool isInteger = format.Kind != SampleKind.Float,
            isScaled = (scale, offset) != (1, 0);

        // Classic netCDF has no unsigned types, and marks the signed ones that stand for them.
        bool isUnsigned = format.Kind == SampleKind.Signed && cards.Stated("_Unsigned")?.ToLowerInvariant() == "true";
        double wrap = isUnsigned ? Math.ScaleB(1, 8 * format.Size) : 0;
        double AsStored(double value) =>
            (isInteger, format.Size) switch
            {
                (false, 2) => (double)(Half)value,
                (false, 4) => (float)value,
                _ => value < 0 ? value + wrap : value,
            };
        double[] absent =
        [
            .. missing
                .Concat(!hasOwnFill && NetCdfFill(format) is var usual && fill?.Contains(usual) != false ? [usual] : [])
                .Concat(isInteger && cards.Number("BLANK") is double blank ? [blank] : [])
                .Where(value => !double.IsNaN(value))
                .Select(AsStored),
        ];

        // The range is of the stored numbers, unless its type shows that it was meant for the values.
        bool isRangeUnpacked = isInteger && isScaled && isRangeFloat;
        (double least, double most) = isRangeUnpacked ? valid : (AsStored(valid.Least), AsStored(valid.Most));
        if (!isScaled && !isUnsigned && absent.Length == 0 && double.IsInfinity(least) && double.IsInfinity(most))
        {
            return stored;
        }

        return new UnpackedValues(stored, sample =>
        {
            sample = sample < 0 ? sample + wrap : sample;
            double value = sample * scale + offset,
                tested = isRangeUnpacked ? value : sample;
            return tested < least || tested > most || absent.AsSpan().Contains(sample) ? double.NaN : value;
        });
    }

    /// <summary>netCDF's mark for a missing value, in a variable without _FillValue. Single bytes have none.</summary>
    private static double NetCdfFill(SampleFormat format) =>
        (format.Kind, format.Size) switch
        {
            (SampleKind.Signed, 2) => -32767,
            (SampleKind.Unsigned, 2) => 65535,
            (SampleKind.Signed, 4) => -2147483647,
            (SampleKind.Unsigned, 4) => 4294967295,
            (SampleKind.Signed, 8) => -9223372036854775806,
            (SampleKind.Unsigned, 8) => 18446744073709551614,
            (SampleKind.Float, 4 or 8) => 9.969209968386869e36,
            _ => double.NaN,
        };

    private (double Scale, double Offset) Scaling(string name, string path)
    {
        (double, double) Pair(string scale, string offset) =>
            (cards.NeededNumber(scale, path) ?? 1, cards.NeededNumber(offset, path) ?? 0);
        ((double Scale, double Offset) cf, (double Scale, double Offset) fits) = (
            Pair("scale_factor", "add_offset"),
            Pair("BSCALE", "BZERO")
        );
        bool agree = ((float)cf.Scale, (float)cf.Offset) == ((float)fits.Scale, (float)fits.Offset);
        return !HasLists && (agree || fits == (1, 0)) ? cf
            : !HasLists && cf == (1, 0) ? fits
            : throw SolaException.BadData(
                "AmbiguousScale",
                $"'{FileErrors.Excerpt(name)}' of '{path}' has several scales, in scale_factor, add_offset, BSCALE "
                    + $"and BZERO. Keep one of each, or save the unpacked values."
            );
    }

    private sealed class UnpackedValues(PlaneSource stored, Func<double, double> unpack)
        : PlaneSource(stored.Count, 1, 1)
    {
        public override PlaneReader Open() => new Reader(stored.Open(), unpack);

        private sealed class Reader(PlaneReader inner, Func<double, double> unpack) : PlaneReader
        {
            public override void Read(long first, Span<double> planes)
            {
                inner.Read(first, planes);
                foreach (ref double value in planes)
                {
                    value = unpack(value);
                }
            }

            public override void Dispose()
            {
                inner.Dispose();
                base.Dispose();
            }
        }
    }
}
