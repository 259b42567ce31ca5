using Sola.Data;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// The power that two filters both pass, and their families' ends, on one set of <see cref="WaveNodes"/>. Threads may
/// share it.
/// </summary>
internal sealed class SharedWaves : IDisposable
{
    private readonly Dictionary<Measurement, Term[]> terms = [];

    /// <param name="pairs">Their first families have one filter, and their second families have one.</param>
    public SharedWaves(ForwardSetup setup, IReadOnlyList<FamilyPair> pairs)
    {
        (WavePacket a, WavePacket b) = (pairs[0].First.Packet, pairs[0].Second.Packet);
        (int first, int end) = (Math.Max(a.Passed.First, b.Passed.First), Math.Min(a.Passed.End, b.Passed.End));
        (double apertures, int order) = (0, 0);
        foreach ((Family one, Family other) in pairs)
        {
            apertures = Math.Max(apertures, one.Outer + other.Outer);
            order = Math.Max(
                order,
                setup.HighestOrderOn(one.Packet.Path.To) + setup.HighestOrderOn(other.Packet.Path.To)
            );
        }

        // An inversion seeks out the combinations with the least noise, which are small differences.
        Nodes = new(
            setup,
            (first, end),
            pairs.Select(pair => setup.CanvasFor(pair.First, pair.Second)),
            apertures,
            order,
            tolerance: 1e-10
        );
        PaddedMatrix power = new(end, setup.Spectrum.Omega.Length);
        for (int i = first * power.Stride; i < power.Values.Length; i++)
        {
            power.Values[i] = a.Gain.Values[i] * b.Gain.Values[i] * setup.Spectrum.Power.Values[i];
        }

        Power = Nodes.Gather(power);
        foreach (Family family in pairs.SelectMany(pair => new[] { pair.First, pair.Second }).Distinct())
        {
            // Members on the same rings share their tables, and so the transforms of those.
            Dictionary<RingSet, Term[]> byRings = [];
            foreach (int member in family.Members)
            {
                Geometry shape = setup.Measurements[member].Shape;
                RingSet rings = shape.Second.Rings;
                terms[setup.Measurements[member]] = byRings.TryGetValue(rings, out Term[]? known)
                    ? known
                    : byRings[rings] = Array.ConvertAll(Nodes.Terms(family, shape.First.Rings, rings), term => new Term(
                        Tabulate(term.First, 0),
                        Tabulate(term.Second, setup.HighestOrderOn(rings))
                    ));
            }
        }
    }

    public WaveNodes Nodes { get; }

    /// <summary>[ω, node]</summary>
    public ComplexMatrix Power { get; }

    public Term[] TermsOf(Measurement measurement) => terms[measurement];

    public void Dispose() => Nodes.Dispose();

    private Factor[] Tabulate(RingSum end, int highestOrder)
    {
        var factors = new Factor[highestOrder + 1];
        for (int order = 0; order < factors.Length; order++)
        {
            factors[order] = new(Nodes.Tabulate(end, order));
        }

        return factors;
    }

    /// <summary>An end's radial factor, [ω, node].</summary>
    public sealed class Factor(ComplexMatrix table)
    {
        public ComplexMatrix Table => table;
    }

    /// <summary>An <see cref="EndPair"/>, with a factor for each order of lobe.</summary>
    public sealed record Term(Factor[] First, Factor[] Second);
}

internal sealed record FamilyPair(Family First, Family Second);
