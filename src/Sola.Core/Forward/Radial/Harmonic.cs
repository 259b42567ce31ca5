namespace Sola.Forward;

/// <summary>The angular factor Amplitude × cos(Order φ − Phase).</summary>
internal readonly record struct Harmonic(int Order, double Phase, double Amplitude)
{
    /// <summary>The same factor at φ + π.</summary>
    public Harmonic Opposite => this with { Amplitude = Order % 2 == 0 ? Amplitude : -Amplitude };

    /// <summary>With a sine in place of the cosine.</summary>
    public Harmonic Sine => this with { Phase = Phase + Math.PI / 2 };

    public static Harmonic Of(Lobe lobe) => new(lobe.Order, lobe.Order * lobe.Direction, lobe.Amplitude);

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
    public IEnumerable<(AngularWave Wave, double Amplitude)> Parts()
    {
        (double sin, double cos) = Math.SinCos(Phase);
        if (Math.Abs(cos) > 1e-13)
        {
            yield return (new(Order, IsSine: false), Amplitude * cos);
        }

        if (Math.Abs(sin) > 1e-13 && Order > 0)
        {
            yield return (new(Order, IsSine: true), Amplitude * sin);
        }
    }
}

/// <summary>cos mφ or sin mφ.</summary>
internal readonly record struct AngularWave(int Order, bool IsSine)
{
    public Harmonic Times(double amplitude) => new(Order, IsSine ? Math.PI / 2 : 0, amplitude);

    public double At(double cos, double sin)
    {
        (double re, double im) = (1, 0);
        for (int m = 0; m < Order; m++)
        {
            (re, im) = (re * cos - im * sin, re * sin + im * cos);
        }

        return IsSine ? im : re;
    }
}
