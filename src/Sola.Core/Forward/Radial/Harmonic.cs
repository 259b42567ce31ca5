using Sola.Numerics;

namespace Sola.Forward;

/// <summary>The angular factor Amplitude × cos(Order φ − Phase).</summary>
internal sealed record Harmonic(int Order, double Phase, double Amplitude)
{
    /// <summary>The same factor at φ + π.</summary>
    public Harmonic Opposite => this with { Amplitude = Order % 2 == 0 ? Amplitude : -Amplitude };

    /// <summary>With a sine in place of the cosine.</summary>
    public Harmonic Sine => this with { Phase = Phase + Math.PI / 2 };

    public static Harmonic Of(Lobe lobe) => new(lobe.Order, lobe.Order * lobe.Direction, lobe.Amplitude);

    public static Harmonic Of(AngularWave wave, double amplitude) =>
        new(wave.Order, wave.IsSine ? Math.PI / 2 : 0, amplitude);

    /// <summary>A product is the sum of two harmonics.</summary>
    public Harmonic[] Times(Harmonic other)
    {
        double half = Amplitude * other.Amplitude / 2;
        return
        [
            new(Order + other.Order, Phase + other.Phase, half),
            new(Math.Abs(Order - other.Order), Order >= other.Order ? Phase - other.Phase : other.Phase - Phase, half),
        ];
    }

    /// <summary>Its parts in cos mφ and in sin mφ, less any that is only a rounding error.</summary>
    public List<WavePart> Parts()
    {
        List<WavePart> parts = [];
        (double sin, double cos) = Math.SinCos(Phase);
        if (Math.Abs(cos) > 1e-13)
        {
            parts.Add(new(new(Order, IsSine: false), Amplitude * cos));
        }

        if (Math.Abs(sin) > 1e-13 && Order > 0)
        {
            parts.Add(new(new(Order, IsSine: true), Amplitude * sin));
        }

        return parts;
    }
}

internal sealed record WavePart(AngularWave Wave, double Amplitude);
