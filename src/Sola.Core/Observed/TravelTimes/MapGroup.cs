using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Forward;
using Sola.Numerics;
using Sola.Observed.Waves;

namespace Sola.Observed.TravelTimes;

/// <summary>
/// Measurements with one filter and one first aperture, whose field they share. Those that differ only in the rings of
/// their second aperture, and in their weights, also share a basis for its field.
/// </summary>
internal sealed unsafe class MapGroup
{
    /// <summary>A map's rms error from the basis, as a share of its noise.</summary>
    private const double Tolerance = 1.5e-4;

    private readonly FilteredWaves waves;
    private readonly Passage[] passages;
    private readonly WaveVectorList vectors;
    private readonly Member[] members;
    private readonly Kin[] kins;
    private readonly float[]? firstFactors;
    private readonly double[] firstEnd,
        lobe;
    private readonly float[] radial;

    /// <param name="passages">The filter's, at each frequency.</param>
    public MapGroup(FilteredWaves waves, Passage[] passages, Member[] members)
    {
        (this.waves, this.passages, vectors, this.members) = (waves, passages, waves.Waves.Vectors, members);
        int knots = waves.Knots.Values.Length;
        (firstEnd, lobe, radial) = (new double[knots], new double[knots], new float[vectors.Lengths.Length + 1]);
        firstFactors = Factors(members[0].Shape.First, Lobe.Even);
        List<Kin> found = [];
        foreach (var same in Enumerable.Range(0, members.Length).GroupBy(KinOf))
        {
            Geometry shape = members[same.First()].Shape;
            float[]?[] factors = [.. shape.Second.Lobes.Select(one => Factors(shape.Second, one))];
            found.Add(new(shape, [.. same], found.Sum(kin => kin.Members.Length), factors, new(same.Count(), knots)));
        }

        kins = [.. found];
    }

    /// <summary>The transforms that it has taken, each as a share of one of the cube's size.</summary>
    public double Transforms { get; private set; }

    private int Terms => members[0].Terms.Length;

    /// <summary>For each member, Σ Re(a* b) of a mean or −Σ Im(a* b) of a difference.</summary>
    /// <param name="part">Which of so many equal shares of the frequencies to sum.</param>
    public float[][] Measure(int part, int parts)
    {
        MapSums sums = new(vectors, members.Length);
        Simd.RunWidestSingles(new Work(this, sums, part, parts));
        var maps = new float[members.Length][];
        foreach ((int map, int member) in kins.SelectMany(kin => kin.Members).Index())
        {
            maps[member] = sums.Finish(map);
        }

        return maps;
    }

    private (bool, double, double, Lobe, int) KinOf(int member)
    {
        (bool mean, Aperture second) = (members[member].Shape.IsMean, members[member].Shape.Second);
        return (mean, second.X, second.Y, second.Lobes[0], second.Lobes.Count > 1 ? member : -1);
    }

    private void Measure<T>(MapSums sums, int part, int parts)
        where T : unmanaged, ILanes<T>
    {
        int[] frequencies = [.. Enumerable.Range(0, passages.Length).Where(n => passages[n].Gains.Length > 0)];
        double[][] limits = Array.ConvertAll(kins, kin => Limits(kin, frequencies));
        int[] own = frequencies[(part * frequencies.Length / parts)..((part + 1) * frequencies.Length / parts)];
        foreach (var same in own.GroupBy(n => sums.GridFor(Wavenumbers(n).Highest)))
        {
            (int width, int height) = same.Key;
            using ProductGrid<T> grid = new(vectors, width, height, members.Length);
            foreach (int n in same)
            {
                Array.Clear(radial);
                for (int term = 0; term < Terms; term++)
                {
                    Transforms +=
                        (double)AddTerm(grid, n, term, limits) * width * height / (vectors.Width * vectors.Height);
                }
            }

            sums.Add(grid, width, height);
        }
    }

    private (double Lowest, double Highest) Wavenumbers(int n) =>
        (
            vectors.Lengths[passages[n].FirstLength],
            vectors.Lengths[passages[n].FirstLength + passages[n].Gains.Length - 1]
        );

    /// <summary>Returns the number of transforms that it took.</summary>
    private int AddTerm<T>(ProductGrid<T> grid, int n, int term, double[][] limits)
        where T : unmanaged, ILanes<T>
    {
        Passage passage = passages[n];
        void Add(ReadOnlySpan<double> atKnots, float[]? factors, bool isLast)
        {
            waves.Knots.Interpolate(atKnots, passage.FirstLength, passage.Gains, radial);
            grid.Add(radial, factors, isLast);
        }

        double firstPower = PrepareFirst(n, term);
        int taken = 0;
        foreach ((int index, Kin kin) in kins.Index())
        {
            PrepareSeconds(kin, n, term);
            double[] own = Array.ConvertAll(limits[index], limit => limit / firstPower);
            while (kin.Basis.MoveNext(own))
            {
                if (taken++ == 0)
                {
                    grid.Begin(waves.Waves.At(n), Wavenumbers(n));
                    Add(firstEnd, firstFactors, isLast: true);
                }

                Add(kin.Basis.Current, kin.Factors[0], kin.Factors.Length == 1);
                for (int other = 1; other < kin.Factors.Length; other++)
                {
                    RingSum second = members[kin.Members[0]].Terms[term].Second;
                    second.Fill(
                        kin.Shape.Second.Lobes[other].Order,
                        n,
                        passage.FirstKnot,
                        lobe.AsSpan(0, passage.Power.Length)
                    );
                    Add(lobe, kin.Factors[other], kin.Factors.Length == other + 1);
                }

                grid.Multiply(kin.Shape.IsMean, kin.FirstMap, kin.Basis.Amounts);
            }
        }

        grid.Flush();
        return taken + Math.Sign(taken);
    }

    /// <summary>Fills in the first end's radial part, and returns the power that it sees.</summary>
    [MethodImpl(Simd.Hot)]
    private double PrepareFirst(int n, int term)
    {
        double[] weights = passages[n].Power;
        members[0].Terms[term].First.Fill(0, n, passages[n].FirstKnot, firstEnd.AsSpan(0, weights.Length));
        double power = 0;
        for (int k = 0; k < weights.Length; k++)
        {
            power += weights[k] * firstEnd[k] * firstEnd[k];
        }

        return power;
    }

    private void PrepareSeconds(Kin kin, int n, int term)
    {
        (int first, double[] weights, int order) = (
            passages[n].FirstKnot,
            passages[n].Power,
            kin.Shape.Second.Lobes[0].Order
        );
        for (int i = 0; i < kin.Members.Length; i++)
        {
            members[kin.Members[i]]
                .Terms[term]
                .Second.Fill(order, n, first, kin.Basis.Functions[i].AsSpan(0, weights.Length));
        }

        weights.CopyTo(kin.Basis.Weights, 0);
        kin.Basis.Reset(weights.Length);
    }

    /// <summary>
    /// The variance that each frequency's remainder may add to each map. That of a product is the product of its
    /// factors' powers, less the square of their covariance in the imaginary part.
    /// </summary>
    private double[] Limits(Kin kin, int[] frequencies)
    {
        var variances = new double[kin.Members.Length];
        bool cancels = !kin.Shape.IsMean && kin.Shape.First == Aperture.Pixel && kin.Shape.Second.Lobes[0].Order == 0;
        foreach (int n in frequencies)
        {
            for (int term = 0; term < Terms; term++)
            {
                double firstPower = PrepareFirst(n, term);
                PrepareSeconds(kin, n, term);
                for (int member = 0; member < variances.Length; member++)
                {
                    (double square, double sum) = kin.Basis.Moments(member);
                    variances[member] += firstPower * square - (cancels ? sum * sum : 0);
                }
            }
        }

        // The floor keeps a remainder that is only rounding error from counting.
        double share = Tolerance * Tolerance / (frequencies.Length * Terms);
        return Array.ConvertAll(variances, variance => Math.Max(share * variance, double.Epsilon));
    }

    /// <summary>a iᵐ cos m(θ − α) e^(i k·centre), laid out as the waves are. Null where it is 1.</summary>
    [MethodImpl(Simd.Hot)]
    private float[]? Factors(Aperture aperture, Lobe around)
    {
        if (around == Lobe.Even && aperture.IsCentred)
        {
            return null;
        }

        var factors = new float[2 * vectors.Slots];
        (double sin, double cos) = Math.SinCos(around.Direction);
        Complex amplitude = around.Amplitude * Complex.FromPolarCoordinates(1, around.Order * Math.PI / 2);
        AngularWave wave = new(around.Order, IsSine: false);
        for (int slot = 0; slot < vectors.Slots; slot++)
        {
            if (vectors.Inside[slot] > 0)
            {
                (double kx, double ky, double k) = (
                    vectors.X[slot],
                    vectors.Y[slot],
                    vectors.Lengths[vectors.LengthOf[slot]]
                );
                Complex factor = amplitude * wave.At((kx * cos + ky * sin) / k, (ky * cos - kx * sin) / k);
                factor *= aperture.IsCentred ? 1 : Complex.FromPolarCoordinates(1, kx * aperture.X + ky * aperture.Y);
                int place = WaveVectorList.Place(slot);
                (factors[place], factors[place + WaveVectorList.Lanes]) = ((float)factor.Real, (float)factor.Imaginary);
            }
        }

        return factors;
    }

    public sealed record Member(Geometry Shape, EndPair[] Terms);

    /// <summary>The members that share a basis. One with several lobes is alone.</summary>
    /// <param name="FirstMap">Their maps are consecutive from this one.</param>
    /// <param name="Factors">For each lobe.</param>
    private sealed record Kin(Geometry Shape, int[] Members, int FirstMap, float[]?[] Factors, SharedBasis Basis);

    private readonly struct Work(MapGroup group, MapSums sums, int part, int parts) : ILaneWork
    {
        public void Run<T>()
            where T : unmanaged, ILanes<T> => group.Measure<T>(sums, part, parts);
    }
}
