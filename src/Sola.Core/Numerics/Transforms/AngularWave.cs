namespace Sola.Numerics;

/// <summary>cos mφ or sin mφ.</summary>
internal readonly record struct AngularWave(int Order, bool IsSine)
{
    public Parity Parity =>
        (IsSine ? Parity.OddInY : Parity.Even) | ((Order % 2 == 1) != IsSine ? Parity.OddInX : Parity.Even);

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
