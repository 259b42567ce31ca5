using System.Runtime.CompilerServices;
using Sola.Data;
using Sola.Numerics;
using Factor = Sola.Forward.SharedWaves.Factor;

namespace Sola.Forward;

/// <summary>
/// The planes of <see cref="NoiseModel"/> between the measurements of two families, which share their transforms.
/// </summary>
/// <param name="scale">4π dω / T</param>
internal sealed class FamilyCovariance(SharedWaves waves, PolarCanvas canvas, bool areMeans, double scale, Arena arena)
{
    private readonly Dictionary<Part, Table> kept = [];

    /// <summary>Sets Λ_ab, and then Λ_ba(r) = Λ_ab(−r).</summary>
    public void Between(Measurement a, Measurement b, PolarPlanes planes, int forward, int reverse)
    {
        List<Pair> pairs = [];
        void Add(List<Field> left, List<Field> right) =>
            left.ForEach(one => right.ForEach(other => pairs.Add(new(one, other))));
        foreach (SharedWaves.Term one in waves.TermsOf(a))
        {
            foreach (SharedWaves.Term other in waves.TermsOf(b))
            {
                End a1 = new(one.First, a.Shape.First),
                    a2 = new(one.Second, a.Shape.Second),
                    b1 = new(other.First, b.Shape.First),
                    b2 = new(other.Second, b.Shape.Second);
                Add(Correlate(a1, b1, scale), Correlate(a2, b2, 1));
                Add(Correlate(a1, b2, areMeans ? scale : -scale), Correlate(a2, b1, 1));
            }
        }

        if (!a.Shape.Second.IsCentred || !b.Shape.Second.IsCentred)
        {
            double[] plane = OnPixels(pairs, planes.Rows | 1);
            planes.Set(forward, Crop(plane, planes.Rows));
            Array.Reverse(plane);
            planes.Set(reverse, Crop(plane, planes.Rows));
            return;
        }

        PolarRecipe there = new(),
            back = new();
        List<double[]> profiles = [];
        foreach ((Field left, Field right) in pairs)
        {
            Harmonic[] factors = Harmonic.Of(left.Wave, left.Amplitude).Times(Harmonic.Of(right.Wave, right.Amplitude));
            there.Add(profiles.Count, factors);
            back.Add(profiles.Count, Array.ConvertAll(factors, factor => factor.Opposite));
            profiles.Add(left.Table.AtSameRadius(right.Table));
        }

        planes.Set(forward, there.Make(canvas, profiles));
        planes.Set(reverse, back.Make(canvas, profiles));
    }

    /// <summary>From a plane of odd sides.</summary>
    private static double[] Crop(double[] source, int size)
    {
        var plane = new double[size * size];
        for (int y = 0; y < size; y++)
        {
            Array.Copy(source, y * (size | 1), plane, y * size, size);
        }

        return plane;
    }

    /// <summary>
    /// The covariance of the wave field as two ends see it. A harmonic cos m(θ − α) of the spectrum becomes
    /// iᵐ Jm(kr) cos m(φ − α), and each lobe brings its own power of i.
    /// </summary>
    private List<Field> Correlate(End a, End b, double amount)
    {
        List<List<Amount>> byWave = [];
        for (int i = 0; i < a.Aperture.Lobes.Count * b.Aperture.Lobes.Count; i++)
        {
            Lobe p = a.Aperture.Lobes[i / b.Aperture.Lobes.Count],
                q = b.Aperture.Lobes[i % b.Aperture.Lobes.Count];
            foreach (
                (AngularWave wave, double amplitude) in Harmonic
                    .Of(p)
                    .Times(Harmonic.Of(q))
                    .SelectMany(harmonic => harmonic.Parts())
            )
            {
                List<Amount>? same = byWave.Find(parts =>
                    parts[0].Part.Order == wave.Order && parts[0].IsSine == wave.IsSine
                );
                if (same is null)
                {
                    byWave.Add(same = []);
                }

                Part part = new(a.Factors[p.Order], b.Factors[q.Order], wave.Order);
                double signed = (p.Order - q.Order + wave.Order) % 4 == 0 ? amplitude : -amplitude;
                if (same is [.., Amount last] && last.Part == part)
                {
                    same[^1] = last with { Amplitude = last.Amplitude + signed };
                }
                else
                {
                    same.Add(new(part, wave.IsSine, signed));
                }
            }
        }

        // A field with one part is the same for every direction of the lobes, so it is kept for the other measurements.
        (double x, double y) = (a.Aperture.X - b.Aperture.X, a.Aperture.Y - b.Aperture.Y);
        return byWave.ConvertAll(parts =>
        {
            (Part part, bool isSine, double amplitude) = parts[0];
            if (parts.Count > 1)
            {
                return new Field(Transform(parts), new(part.Order, isSine), amount, x, y);
            }

            Table table = kept.TryGetValue(part, out Table? known)
                ? known
                : kept[part] = Transform([new(part, isSine, 1)]);
            return new Field(table, new(part.Order, isSine), amount * amplitude, x, y);
        });
    }

    /// <summary>The Hankel transform of the power times a sum of products.</summary>
    private Table Transform(List<Amount> parts)
    {
        ComplexMatrix power = waves.Power,
            field = arena.Matrix(power.Rows, canvas.Count);
        using Arena.Mark scope = arena.Scope();
        ComplexMatrix seen = arena.Cleared(power.Rows, power.Columns);
        foreach ((Part part, _, double amplitude) in parts)
        {
            Tables.AddProduct(seen, amplitude, part.Left.Table, part.Right.Table);
        }

        Tables.SetProduct(seen, seen, power);
        Products.Multiply(seen, waves.Nodes.J(canvas, parts[0].Part.Order), field);
        return new(field);
    }

    [MethodImpl(Simd.Hot)]
    private double[] OnPixels(List<Pair> pairs, int size)
    {
        var plane = new double[size * size];
        double pixel = canvas.Pixels.PixelSize;
        foreach ((Field left, Field right) in pairs)
        {
            RunContext.Checkpoint();
            ComplexMatrix product = left.Table.AtAnyRadii(right.Table, arena);
            for (int i = 0; i < plane.Length; i++)
            {
                double x = (i % size - size / 2) * pixel,
                    y = (i / size - size / 2) * pixel;
                if (left.Radius(x, y) <= canvas.Reach && right.Radius(x, y) <= canvas.Reach)
                {
                    Place p = new(canvas, x + left.X, y + left.Y),
                        q = new(canvas, x + right.X, y + right.Y);
                    plane[i] += Place.At(product, p, q) * left.Angular(p) * right.Angular(q);
                }
            }
        }

        return plane;
    }

    /// <summary>A covariance of the wave field, [ω, r], and its sums over frequency with others.</summary>
    private sealed class Table(ComplexMatrix values)
    {
        private readonly ComplexMatrix values = values;
        private readonly Dictionary<Table, double[]> profiles = [];
        private readonly Dictionary<Table, Table> products = [];

        public double[] AtSameRadius(Table other)
        {
            if (!profiles.TryGetValue(other, out double[]? profile))
            {
                Tables.AddColumnDots(profiles[other] = profile = new double[values.Columns], 1, values, other.values);
            }

            return profile;
        }

        public ComplexMatrix AtAnyRadii(Table other, Arena arena) =>
            (
                products.TryGetValue(other, out Table? known)
                    ? known
                    : products[other] = new(arena.Product(values.H, other.values))
            ).values;
    }

    private sealed record End(Factor[] Factors, Aperture Aperture);

    /// <summary>The product of two ends' factors, and the order of its transform.</summary>
    private sealed record Part(Factor Left, Factor Right, int Order);

    private sealed record Amount(Part Part, bool IsSine, double Amplitude);

    /// <summary>A radial table times an angular wave, both taken at the lag plus (X, Y).</summary>
    private sealed record Field(Table Table, AngularWave Wave, double Amplitude, double X, double Y)
    {
        public double Radius(double x, double y) => Math.Sqrt((x + X) * (x + X) + (y + Y) * (y + Y));

        public double Angular(in Place place) => Amplitude * Wave.At(place.Cos, place.Sin);
    }

    private sealed record Pair(Field Left, Field Right);
}
