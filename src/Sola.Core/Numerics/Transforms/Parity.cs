using System.Numerics;

namespace Sola.Numerics;

/// <summary>
/// The mirrors that change the sign of a plane, a measurement or a quantity. Those of a product are an exclusive or.
/// </summary>
[Flags]
internal enum Parity
{
    Even = 0,
    OddInX = 1,
    OddInY = 2,
}

internal static class Parities
{
    public const int Count = 4;

    /// <summary>0 where a plane is a sum of cosines along x, and 1 for sines.</summary>
    public static int AlongX(this Parity parity) => (int)parity & 1;

    public static int AlongY(this Parity parity) => (int)parity >> 1;

    /// <summary>With x and y exchanged.</summary>
    public static Parity Exchanged(this Parity parity) => (Parity)(2 * parity.AlongX() + parity.AlongY());

    /// <summary>f(−r) over f(r).</summary>
    public static double Reversal(this Parity parity) => BitOperations.PopCount((uint)parity) == 1 ? -1 : 1;

    /// <summary>
    /// A plane's transform is its sum with cosines or sines, times −i for each sine. Taking that phase out of every
    /// measurement and quantity leaves of it only this sign, in a plane that maps one onto another.
    /// </summary>
    public static double Sign(Parity from, Parity to) => (from & ~to).Reversal();
}
