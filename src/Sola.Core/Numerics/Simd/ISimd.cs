namespace Sola.Numerics;

/// <summary>
/// A vector of doubles. Hot loops are generic over it, so each is written once and compiled per width.
/// </summary>
internal unsafe interface ISimd<TSelf> : ILanes<TSelf>
    where TSelf : unmanaged, ISimd<TSelf>
{
    static abstract TSelf Load(double* source);

    /// <summary>sum −= a b</summary>
    static abstract void SubtractProduct(ref TSelf sum, TSelf a, TSelf b);

    static abstract TSelf Abs(TSelf a);

    /// <summary>The lanes in the opposite order.</summary>
    static abstract TSelf Reverse(TSelf a);

    /// <summary>Zero in the lanes whose magnitude is under <paramref name="floor"/>.</summary>
    static abstract TSelf ZeroBelow(TSelf a, TSelf floor);

    static abstract double Sum(TSelf a);

    static abstract void Store(TSelf a, double* destination);

    /// <summary>Stores past the cache. The address is aligned to the vector.</summary>
    static abstract void Stream(TSelf a, double* destination);

    static abstract TSelf operator /(TSelf a, TSelf b);
}

/// <summary>A hot loop and its arguments, for <see cref="Simd.Run{TWork}"/>.</summary>
internal interface IVectorWork
{
    void Run<T>()
        where T : unmanaged, ISimd<T>;
}
