using System.Numerics;
using System.Runtime.CompilerServices;
using Sola.Forward;
using Sola.Numerics;

namespace Sola.Observed.TravelTimes;

/// <summary>
/// Measurements of one filter that differ only in the rings of their second aperture, and in their weights. They share
/// the first end's field, and a basis for the second's.
/// </summary>
internal sealed class MapGroup
{
    /// <summary>A map's rms error from the basis, as a share of its noise.</summary>
    private const double Tolerance = 1.5e-4;

    private readonly FilteredWaves waves;
    private readonly WaveVectorList vectors;
    private readonly Geometry shape;
    private readonly EndPair[][] members;
    private readonly SharedBasis basis;
    private readonly Vector2[] firstFactors,
        conjugates;
    private readonly Vector2[][] lobeFactors;
    private readonly double[] firstEnd;

    /// <param name="waves">The cube, filtered.</param>
    /// <param name="shape">The geometry of any one of the members.</param>
    /// <param name="members">The terms of each. There is one member if the second aperture has several lobes.</param>
    public MapGroup(FilteredWaves waves, Geometry shape, EndPair[][] members)
    {
        (this.waves, vectors, this.shape, this.members) = (waves, waves.Waves.Vectors, shape, members);
        basis = new(members.Length, vectors.Lengths.Length);
        (conjugates, firstEnd) = (new Vector2[vectors.Count], new double[vectors.Lengths.Length]);
        firstFactors = Factors(shape.First, Lobe.Even);
        lobeFactors = [.. shape.Second.Lobes.Select(lobe => Factors(shape.Second, lobe))];
    }

    /// <summary>The transforms that it has taken, each as a share of one of the cube's size.</summary>
    public double Transforms { get; private set; }

    /// <summary>For each member, Σ Re(a* b) of a mean or −Σ Im(a* b) of a difference.</summary>
    public float[][] Measure()
    {
        MapSums sums = new(vectors, members.Length);
        Simd.Run<float, Work>(new(this, sums));
        return [.. members.Select((_, member) => sums.Finish(member))];
    }

    private void Measure<T>(MapSums sums)
        where T : unmanaged, ILanes<T>
    {
        int[] frequencies = [.. Enumerable.Range(0, waves.Waves.Omega.Length).Where(n => waves.Stretch(n).Count > 0)];
        double[] limits = Limits(frequencies);
        foreach (var same in frequencies.GroupBy(n => sums.GridFor(HighestWavenumber(n))))
        {
            (int width, int height) = same.Key;
            using ProductGrid<T> grid = new(vectors, width, height, members.Length, shape.IsMean);
            foreach (int n in same)
            {
                for (int term = 0; term < members[0].Length; term++)
                {
                    Transforms +=
                        (double)AddTerm(grid, n, term, limits) * width * height / (vectors.Width * vectors.Height);
                }
            }

            sums.Add(grid, width, height);
        }
    }

    private double HighestWavenumber(int n) => vectors.Lengths[waves.Stretch(n).First + waves.Stretch(n).Count - 1];

    /// <summary>Returns the number of transforms that it took.</summary>
    private int AddTerm<T>(ProductGrid<T> grid, int n, int term, double[] limits)
        where T : unmanaged, ILanes<T>
    {
        (int first, int count) = waves.Stretch(n);
        double firstPower = Prepare(n, term);
        double[] own = Array.ConvertAll(limits, limit => limit / firstPower);
        if (!basis.MoveNext(own))
        {
            return 0;
        }

        waves.Conjugates(n, firstFactors, conjugates);
        grid.Add(conjugates, first, firstEnd.AsSpan(0, count));
        grid.KeepAsFirst();
        if (lobeFactors.Length > 1)
        {
            foreach ((Lobe lobe, Vector2[] factors) in shape.Second.Lobes.Zip(lobeFactors))
            {
                members[0][term].Second.Fill(lobe.Order, n, first, firstEnd.AsSpan(0, count));
                waves.Conjugates(n, factors, conjugates);
                grid.Add(conjugates, first, firstEnd.AsSpan(0, count));
            }

            grid.Multiply([1]);
            return 2;
        }

        waves.Conjugates(n, lobeFactors[0], conjugates);
        int taken = 1;
        do
        {
            grid.Add(conjugates, first, basis.Current);
            grid.Multiply(basis.Amounts);
            taken++;
        } while (basis.MoveNext(own));
        return taken;
    }

    /// <summary>Fills in the radial parts of both ends, and returns the power that the first one sees.</summary>
    [MethodImpl(Simd.Hot)]
    private double Prepare(int n, int term)
    {
        (int first, int count) = waves.Stretch(n);
        waves.Power(n, basis.Weights);
        members[0][term].First.Fill(0, n, first, firstEnd.AsSpan(0, count));
        for (int member = 0; member < members.Length; member++)
        {
            members[member]
                [term]
                .Second.Fill(shape.Second.Lobes[0].Order, n, first, basis.Functions[member].AsSpan(0, count));
        }

        basis.Reset(count);
        double power = 0;
        for (int k = 0; k < count; k++)
        {
            power += basis.Weights[k] * firstEnd[k] * firstEnd[k];
        }

        return power;
    }

    /// <summary>
    /// The variance that each frequency's remainder may add to each map. That of a product is the product of its
    /// factors' powers, less the square of their covariance in the imaginary part.
    /// </summary>
    private double[] Limits(int[] frequencies)
    {
        var variances = new double[members.Length];
        bool cancels = !shape.IsMean && shape.First == Aperture.Pixel && shape.Second.Lobes[0].Order == 0;
        foreach (int n in frequencies)
        {
            for (int term = 0; term < members[0].Length; term++)
            {
                double firstPower = Prepare(n, term);
                for (int member = 0; member < members.Length; member++)
                {
                    (double square, double sum) = basis.Moments(member);
                    variances[member] += firstPower * square - (cancels ? sum * sum : 0);
                }
            }
        }

        // The floor keeps a remainder that is only rounding error from counting.
        double share = Tolerance * Tolerance / (frequencies.Length * members[0].Length);
        return Array.ConvertAll(variances, variance => Math.Max(share * variance, double.Epsilon));
    }

    /// <summary>a iᵐ cos m(θ − α) e^(i k·centre), for each wave vector.</summary>
    [MethodImpl(Simd.Hot)]
    private Vector2[] Factors(Aperture aperture, Lobe lobe)
    {
        var factors = new Vector2[vectors.Count];
        (double sin, double cos) = Math.SinCos(lobe.Direction);
        Complex amplitude = lobe.Amplitude * Complex.FromPolarCoordinates(1, lobe.Order * Math.PI / 2);
        AngularWave wave = new(lobe.Order, IsSine: false);
        for (int i = 0; i < factors.Length; i++)
        {
            double kx = vectors.X[i] * vectors.StepX,
                ky = vectors.Y[i] * vectors.StepY,
                k = vectors.Lengths[vectors.LengthOf[i]];
            Complex factor = amplitude * wave.At((kx * cos + ky * sin) / k, (ky * cos - kx * sin) / k);
            factor *= aperture.IsCentred ? 1 : Complex.FromPolarCoordinates(1, kx * aperture.X + ky * aperture.Y);
            factors[i] = new((float)factor.Real, (float)factor.Imaginary);
        }

        return factors;
    }

    private readonly struct Work(MapGroup group, MapSums sums) : ILaneWork
    {
        public void Run<T>()
            where T : unmanaged, ILanes<T> => group.Measure<T>(sums);
    }
}
