namespace Sola.Data;

/// <summary>
/// Sums and multiples of maps of one patch. A result remembers the maps that went into it, so that one which comes
/// twice, as in a day's departure from a mean, is counted rightly.
/// </summary>
internal static class MapArithmetic
{
    public static SolarMap Linear(SolarMap map, double factor, double offset)
    {
        ArgumentNullException.ThrowIfNull(map);
        if (!double.IsFinite(factor + offset))
        {
            throw SolaException.Argument(
                "NotFinite",
                $"The map of {map.Name()} would not be finite. Give a finite number, and do not divide by zero."
            );
        }

        Term[] terms = [.. TermsOf(map).Select(term => term.Times(factor))];
        (double target, double shared, double response) = map.Estimate.Expected;
        double square = factor * factor;
        Estimate estimate = map.Estimate with
        {
            Noise = Math.Abs(factor) * map.Noise,
            Expected = new(square * target, square * shared, square * response),
        };
        return new(
            estimate,
            Plane(map, map.Values.ToArray().Select(value => factor * value + offset)),
            map.Coverage.Planes,
            Placed(map, terms),
            map.Periodic,
            map.TravelTimeSource
        )
        {
            Terms = terms,
            PixelNoise = map.PixelNoise is null
                ? null
                : new(Plane(map, map.Deviations().Select(deviation => Math.Abs(factor) * deviation))),
            Formula = Formula(terms, map.Target),
            Fingerprints = map.Fingerprints,
        };
    }

    public static SolarMap Sum(SolarMap left, int sign, SolarMap right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        if (Obstacle(left, right) is string obstacle)
        {
            throw SolaException.Argument(
                "MapMismatch",
                $"The maps of {left.Name()} and of {right.Name()} {obstacle}. Add or subtract maps of one patch and "
                    + $"one unit; Join-SolaMap and Measure-SolaMap take several patches."
            );
        }

        Term[] terms =
        [
            .. TermsOf(left)
                .Concat(TermsOf(right).Select(term => term.Times(sign)))
                .GroupBy(term => term.Map, (map, same) => new Term(same.Sum(term => term.Factor), map)),
        ];
        Term[] noisy = Array.FindAll(terms, term => term.Factor != 0);
        (double variance, NoiseCorrelation? correlation) = NoiseOf(noisy);

        // How the Sun at one depth or on one day goes with that at another is not known, nor then the total error.
        Estimate estimate = left.Estimate with
        {
            Noise = Math.Sqrt(variance),
            NoiseCorrelation = correlation,
            Expected = SignalMoments.Unknown,
        };
        if (left.Target.ToString() != right.Target.ToString() || left.Target.Fwhm != right.Target.Fwhm)
        {
            estimate = estimate with
            {
                Misfit = double.NaN,
                RelativeMisfit = double.NaN,
                CrossTalk = double.NaN,
                Reached = new(double.NaN, double.NaN, double.NaN),
            };
        }

        return new(
            estimate,
            Plane(left, left.Values.ToArray().Zip(right.Values.ToArray(), (a, b) => a + sign * b)),
            Plane(left, left.Coverage.ToArray().Zip(right.Coverage.ToArray(), Math.Min)),
            Placed(left, terms),
            left.Periodic && right.Periodic,
            left.TravelTimeSource == right.TravelTimeSource ? left.TravelTimeSource : null
        )
        {
            Terms = terms,
            PixelNoise = (left.PixelNoise ?? right.PixelNoise) is null ? null : PixelNoise(left, noisy, variance),
            Formula = Formula(terms, left.Target),
            Fingerprints =
                left.Fingerprints.Count == 0 || right.Fingerprints.Count == 0
                    ? []
                    : [.. left.Fingerprints.Union(right.Fingerprints)],
        };
    }

    private static Term[] TermsOf(SolarMap map) =>
        LazyInitializer.EnsureInitialized(ref map.Terms, () => [new(1, new(map))]);

    private static MemoryPlanes Plane(SolarMap like, IEnumerable<double> values) =>
        new(values.ToArray(), like.Height, like.Width);

    private static string? Obstacle(SolarMap left, SolarMap right)
    {
        (Observation here, Observation there) = (left.Observation, right.Observation);
        double pixel = left.PixelSize / CarringtonGrid.MegametresPerDegree,
            west = Angles.Signed(there.Longitude - here.Longitude ?? 0),
            drift =
                360e-9 * (here.RotationRate - Observation.CarringtonRate) * (there.Middle - here.Middle)?.TotalSeconds
                ?? 0;

        // A patch that is tracked for days moves in Carrington longitude, and is still one patch.
        bool apart =
            Math.Min(Math.Abs(west), Math.Abs(west - drift)) * double.CosPi(here.Latitude / 180 ?? 0) > pixel
            || Math.Abs(there.Latitude - here.Latitude ?? 0) > pixel;
        double shift = double.Hypot(
            left.Coordinates.X(1)[0] - right.Coordinates.X(1)[0],
            left.Coordinates.Y(1)[0] - right.Coordinates.Y(1)[0]
        );
        return (left.Width, left.Height) != (right.Width, right.Height)
                ? InvariantText.Of($"have {left.Width} x {left.Height} and {right.Width} x {right.Height} pixels")
            : Math.Abs(left.PixelSize / right.PixelSize - 1) > 1e-4
                ? InvariantText.Of($"have pixels of {left.PixelSize:G6} and {right.PixelSize:G6} Mm")
            : left.Unit != right.Unit ? $"are in '{left.Unit}' and '{right.Unit}'"
            : apart ? $"are of different places: {here}, and {there}"
            : shift > 0.75 * left.PixelSize ? InvariantText.Of($"lie {shift:G3} Mm apart")
            : null;
    }

    /// <summary>NaN where the terms share data, or may, and the noise that they share cannot be worked out.</summary>
    private static MapNoise NoiseOf(Term[] terms)
    {
        List<List<Term>> sharing = [];
        foreach (Term term in terms)
        {
            List<List<Term>> joined = sharing.FindAll(group =>
                group.Exists(other => DataOverlap.Of(term.Map.Mark, other.Map.Mark) is not 0)
            );
            sharing = [.. sharing.Except(joined), [.. joined.SelectMany(group => group), term]];
        }

        MapNoise[] parts = [.. sharing.Select(NoiseOfSharing)];
        return new(
            parts.Sum(part => part.Variance),
            parts.Length == 0 ? NoiseCorrelation.None
                : parts.Any(part => part.Correlation is null) ? null
                : NoiseCorrelation.OfSum([.. parts.Select(part => (part.Variance, part.Correlation!))])
        );
    }

    private static MapNoise NoiseOfSharing(List<Term> terms)
    {
        if (terms is [var (factor, only)])
        {
            return new(Math.Pow(factor * only.Estimate.Noise, 2), only.Estimate.NoiseCorrelation);
        }

        // Other times of the same hours, such as two stacks, share their noise in a way that weights do not tell.
        return terms.TrueForAll(term =>
            term.Map is { Inversion: not null, NoiseOfSum: not null, Mark.Fingerprints: [_, ..] }
            && term.Map.Span.Equals(terms[0].Map.Span)
        )
            ? terms[0]
                .Map.NoiseOfSum!([
                    .. terms.Select(term => (term.Map.Inversion!, term.Factor * term.Map.Estimate.Noise)),
                ])
            : MapNoise.Unknown;
    }

    /// <summary>Each term's own pattern, scaled alike so that the whole has the variance of the sum.</summary>
    private static NumericArray PixelNoise(SolarMap like, Term[] terms, double variance)
    {
        var sums = new double[like.Width * like.Height];
        double apart = terms.Sum(term => Math.Pow(term.Factor * term.Map.Estimate.Noise, 2)),
            scale = apart > 0 ? variance / apart
            : variance == 0 ? 1
            : double.NaN;
        foreach ((double factor, Operand map) in terms)
        {
            double[]? own = map.PixelNoise?.ToArray();
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += scale * Math.Pow(factor * (own?[i] ?? map.Estimate.Noise), 2);
            }
        }

        return new(Plane(like, sums.Select(Math.Sqrt)));
    }

    /// <summary>
    /// The whole span of time, and the rate that vx is now relative to: each term brings its own tracking's departure
    /// from Carrington's, so that in a difference they cancel.
    /// </summary>
    private static MapCoordinates Placed(SolarMap first, Term[] terms)
    {
        Observation own = first.Observation;
        Observation[] all = [.. terms.Select(term => term.Map.Observation)];
        Observation[] spans = [.. terms.DistinctBy(term => term.Map.Span).Select(term => term.Map.Observation)];
        double? Mean(Func<Observation, double?> angle) =>
            angle(own) + spans.Average(each => Angles.Signed(angle(each) - angle(own) ?? 0));
        bool dated = all.All(each => each.Middle is not null);
        Observation whole =
            spans.Length == 1
                ? own
                : own with
                {
                    Start = dated ? all.Min(each => each.Start) : null,
                    End = dated ? all.Max(each => each.End) : null,
                    Hours = spans.All(each => each.Hours is not null) ? spans.Sum(each => each.Hours) : null,
                    FromMeridian = Mean(each => each.FromMeridian),
                    ObserverLongitude = Mean(each => each.ObserverLongitude) is double mean
                        ? Angles.Positive(mean)
                        : null,
                };
        double? rate = all.All(each => each.RotationRate is not null)
            ? Math.Round(
                Observation.CarringtonRate
                    + terms.Sum(term =>
                        term.Factor * (term.Map.Observation.RotationRate!.Value - Observation.CarringtonRate)
                    ),
                9
            )
            : null;
        return first.Coordinates.With(
            whole with
            {
                RotationRate = Math.Abs(rate - own.RotationRate ?? 1) < 1e-8 ? own.RotationRate : rate,
            }
        );
    }

    private static string? Formula(Term[] terms, Target target)
    {
        (string Name, double Factor)[] parts =
        [
            .. terms.GroupBy(
                term => term.Map.Name,
                (name, same) => (name, Math.Round(same.Sum(term => term.Factor), 9))
            ),
        ];
        string Part((string Name, double Factor) part, int place) =>
            (part.Factor < 0 ? (place > 0 ? " - " : "-") : (place > 0 ? " + " : ""))
            + Math.Abs(part.Factor) switch
            {
                0 => $"change in {part.Name}",
                1 => part.Name,
                double size => InvariantText.Of($"{size:G4} * {part.Name}"),
            };
        return string.Concat(parts.Select(Part)) is var text && text == target.ToString() ? null : text;
    }

    internal sealed record Term(double Factor, Operand Map)
    {
        public Term Times(double factor) => this with { Factor = factor * Factor };
    }

    /// <summary>What a sum needs of a map, without holding on to its pixels.</summary>
    internal sealed class Operand(SolarMap map)
    {
        public Estimate Estimate { get; } = map.Estimate;

        public InversionResult? Inversion { get; } = map.Inversion;

        public Func<(InversionResult, double)[], MapNoise>? NoiseOfSum { get; } = map.NoiseOfSum;

        public NumericArray? PixelNoise { get; } = map.PixelNoise;

        public Observation Observation { get; } = map.Observation;

        public DataMark Mark { get; } = DataMark.Of(map);

        public string Name { get; } = map.Formula is null ? map.Target.ToString() : $"({map.Formula})";

        /// <summary>Equal for maps of one set of travel times.</summary>
        public object Span => (Mark.Start, Mark.End, Mark.Fingerprints is [double first, ..] ? first : 0);
    }
}
