using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// The planes of <see cref="NoiseModel"/> between the measurements of two families, which share their transforms.
/// </summary>
internal sealed class FamilyCovariance
{
    private readonly ForwardSetup setup;
    private readonly Family first,
        second;
    private readonly PolarBox polar;
    private readonly double scale;
    private readonly Dictionary<(Family, bool Points), EndPair[]> terms = [];
    private readonly Dictionary<(RingSum, int Order, bool WithPower), PaddedMatrix> tables = [];
    private readonly Dictionary<(PaddedMatrix, PaddedMatrix, int Order), PaddedMatrix> fields = [];
    private readonly Dictionary<(PaddedMatrix, PaddedMatrix), double[]> profiles = [];
    private readonly Dictionary<(PaddedMatrix, PaddedMatrix), PaddedMatrix> products = [];

    public FamilyCovariance(ForwardSetup setup, Family first, Family second, double seconds)
    {
        (this.setup, this.first, this.second) = (setup, first, second);
        scale = 4 * Math.PI / seconds * setup.Spectrum.FrequencyStep;
        int Order(Family family) =>
            ForwardSetup.HighestOrder(family.Members.Select(index => setup.Measurements[index]));
        polar =
            first.IsThin && second.IsThin ? setup.Polar : setup.PolarFor(Order(first) + Order(second), first, second);
    }

    /// <summary>Λ_ab, and Λ_ba(r) = Λ_ab(−r).</summary>
    public (Painter Forward, Painter Reverse) Between(Geometry a, Geometry b)
    {
        List<(Field Left, Field Right)> pairs = [];
        void Add(List<Field> left, List<Field> right) => pairs.AddRange(left.SelectMany(_ => right, (l, r) => (l, r)));
        foreach ((End a1, End a2) in Ends(first, a))
        {
            foreach ((End b1, End b2) in Ends(second, b))
            {
                Add(Correlate(a1, b1, scale), Correlate(a2, b2, 1));
                Add(Correlate(a1, b2, first.IsMean ? scale : -scale), Correlate(a2, b1, 1));
            }
        }

        if (!a.Second.IsCentred || !b.Second.IsCentred)
        {
            int odd = setup.Size | 1;
            double[] plane = OnPixels(pairs, odd);
            return (Crop(plane, odd, setup.Size, false), Crop(plane, odd, setup.Size, true));
        }

        PolarTerm[] sum = PolarTerm.Merge(
            from pair in pairs
            from factor in pair.Left.Wave.Times(pair.Left.Amplitude).Times(pair.Right.Wave.Times(pair.Right.Amplitude))
            select new PolarTerm(Profile(pair.Left.Table, pair.Right.Table), factor)
        );
        return (
            polar.Painter(sum),
            polar.Painter([.. sum.Select(term => term with { Factor = term.Factor.Opposite })])
        );
    }

    private static Painter Crop(double[] source, int odd, int size, bool reversed) =>
        plane =>
        {
            for (int i = 0; i < plane.Length; i++)
            {
                int index = i / size * odd + i % size;
                plane[i] = source[reversed ? source.Length - 1 - index : index];
            }
        };

    private static TValue Cached<TKey, TValue>(Dictionary<TKey, TValue> cache, TKey key, Func<TValue> make)
        where TKey : notnull => cache.TryGetValue(key, out TValue? known) ? known : cache[key] = make();

    private IEnumerable<(End First, End Second)> Ends(Family family, Geometry shape) =>
        Cached(terms, (family, !shape.Second.IsCentred), () =>
                EndPair.Of(
                    setup.Table(shape.First.Rings),
                    setup.Table(shape.Second.Rings),
                    family.Packet.Weight,
                    family.IsMean,
                    setup.Spectrum.Omega
                )
            )
            .Select(term => (new End(family, term.First, shape.First), new End(family, term.Second, shape.Second)));

    /// <summary>
    /// The covariance of the wave field as two ends see it. A harmonic cos m(θ − α) of the spectrum becomes
    /// iᵐ Jm(kr) cos m(φ − α), and each lobe brings its own power of i.
    /// </summary>
    private List<Field> Correlate(End a, End b, double amount)
    {
        var parts =
            from p in a.Aperture.Lobes
            from q in b.Aperture.Lobes
            from harmonic in Harmonic.Of(p).Times(Harmonic.Of(q))
            from part in harmonic.Parts()
            let sign = (p.Order - q.Order + harmonic.Order) % 4 == 0 ? 1 : -1
            group sign * part.Amplitude by (part.Wave, P: p.Order, Q: q.Order) into same
            group (
                Left: Table(a, same.Key.P, true),
                Right: Table(b, same.Key.Q, false),
                Amplitude: same.Sum()
            ) by same.Key.Wave;
        (double x, double y) = (a.Aperture.X - b.Aperture.X, a.Aperture.Y - b.Aperture.Y);

        // A field with one part is the same for every direction of the lobes, so it is kept for the other measurements.
        return
        [
            .. parts.Select(wave =>
                wave.ToArray() is [var only]
                    ? new Field(
                        Cached(fields, (only.Left, only.Right, wave.Key.Order), () =>
                            Transform([(only.Left, only.Right, 1)], wave.Key.Order)
                        ),
                        wave.Key,
                        amount * only.Amplitude,
                        x,
                        y
                    )
                    : new Field(Transform(wave, wave.Key.Order), wave.Key, amount, x, y)
            ),
        ];
    }

    /// <summary>An end's radial factor and gain, [k, ω]. One end of each covariance takes the power too.</summary>
    private PaddedMatrix Table(End end, int order, bool withPower) =>
        Cached(tables, (end.Rings, order, withPower), () =>
        {
            if (!withPower)
            {
                return end.Family.Packet.Tabulate(end.Rings, order);
            }

            PaddedMatrix table = new(polar.Grid.K.Length, setup.Spectrum.Omega.Length);
            table.AddElementwise(1, Table(end, order, false), setup.Spectrum.Power);
            return table;
        });

    /// <summary>The Hankel transform of a sum of products: [ω, r].</summary>
    private PaddedMatrix Transform(
        IEnumerable<(PaddedMatrix Left, PaddedMatrix Right, double Amplitude)> parts,
        int order
    )
    {
        PaddedMatrix seen = new(polar.Grid.K.Length, setup.Spectrum.Omega.Length);
        foreach ((PaddedMatrix left, PaddedMatrix right, double amplitude) in parts)
        {
            seen.AddElementwise(amplitude, left, right);
        }

        return new PaddedMatrix(seen.Columns, polar.Grid.Count).SetProduct(seen, polar.Grid.Hankel[order]);
    }

    /// <summary>The sum over frequency of two fields at the same radius.</summary>
    private double[] Profile(PaddedMatrix left, PaddedMatrix right) => Cached(profiles, (left, right), () =>
        {
            var profile = new double[left.Columns];
            left.AddColumnProducts(right, 1, profile);
            return profile;
        });

    [MethodImpl(Simd.Hot)]
    private double[] OnPixels(List<(Field Left, Field Right)> pairs, int size)
    {
        var plane = new double[size * size];
        RadialGrid grid = polar.Grid;
        foreach ((Field left, Field right) in pairs)
        {
            RunContext.Checkpoint();

            // The sum over frequency for any two radii.
            PaddedMatrix product = Cached(products, (left.Table, right.Table), () =>
                new PaddedMatrix(grid.Count, grid.Count).SetProduct(left.Table, right.Table)
            );
            for (int i = 0; i < plane.Length; i++)
            {
                double x = (i % size - size / 2) * setup.PixelSize,
                    y = (i / size - size / 2) * setup.PixelSize;
                if (left.Radius(x, y) <= grid.Reach && right.Radius(x, y) <= grid.Reach)
                {
                    Place p = grid.Locate(x + left.X, y + left.Y),
                        q = grid.Locate(x + right.X, y + right.Y);
                    plane[i] += product.At(p.Radius, q.Radius) * left.Angular(p) * right.Angular(q);
                }
            }
        }

        return plane;
    }

    private readonly record struct End(Family Family, RingSum Rings, Aperture Aperture);

    /// <summary>A radial table times an angular wave, both taken at the lag plus (X, Y).</summary>
    private readonly record struct Field(PaddedMatrix Table, AngularWave Wave, double Amplitude, double X, double Y)
    {
        public double Radius(double x, double y) => Math.Sqrt((x + X) * (x + X) + (y + Y) * (y + Y));

        public double Angular(Place place) => Amplitude * Wave.At(place.Cos, place.Sin);
    }
}
