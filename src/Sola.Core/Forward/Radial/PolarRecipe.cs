using Sola.Data;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>How a plane is made of numbered profiles and harmonics. It serves every layer.</summary>
internal sealed class PolarRecipe
{
    private readonly List<Term> terms = [];
    private AngularWave[] waves = [];

    public void Add(int profile, params Harmonic[] factors)
    {
        foreach (Harmonic factor in factors)
        {
            foreach ((AngularWave wave, double amplitude) in factor.Parts())
            {
                int place = 0;
                while (place < waves.Length && (waves[place].Order != wave.Order || waves[place].IsSine != wave.IsSine))
                {
                    place++;
                }

                if (place == waves.Length)
                {
                    var longer = new AngularWave[place + 1];
                    waves.CopyTo(longer, 0);
                    (waves, longer[place]) = (longer, wave);
                }

                terms.Add(new(place, profile, amplitude));
            }
        }
    }

    public PolarPlane Make(PolarCanvas canvas, IReadOnlyList<double[]> profiles)
    {
        var values = new double[waves.Length * canvas.Count];
        foreach ((int wave, int profile, double amplitude) in terms)
        {
            Vectors.AddMultiple(values.AsSpan(wave * canvas.Count), amplitude, profiles[profile]);
        }

        return new(canvas, waves, values);
    }

    private sealed record Term(int Wave, int Profile, double Amplitude);
}
