namespace Sola.Numerics;

/// <summary>
/// A vector of floats or of doubles: what the transforms need. Pointers and strides are in its elements.
/// </summary>
internal unsafe interface ILanes<TSelf>
    where TSelf : unmanaged, ILanes<TSelf>
{
    static abstract int Width { get; }

    static abstract TSelf Broadcast(double value);

    /// <summary>One element, of the vector's own precision, in every lane.</summary>
    static abstract TSelf Repeat(void* element);

    /// <summary>sum + a b</summary>
    static abstract TSelf MultiplyAdd(TSelf a, TSelf b, TSelf sum);

    /// <summary>
    /// sum += a b. In place, the compiler keeps a running sum in one register and does not copy it about.
    /// </summary>
    static abstract void AddProduct(ref TSelf sum, TSelf a, TSelf b);

    /// <summary>sum − a b</summary>
    static abstract TSelf MultiplySubtract(TSelf a, TSelf b, TSelf sum);

    /// <summary>Transposes a block of Width × Width.</summary>
    static abstract void Transpose(void* source, nint sourceStride, void* destination, nint destinationStride);

    static abstract TSelf operator +(TSelf a, TSelf b);

    static abstract TSelf operator -(TSelf a, TSelf b);

    static abstract TSelf operator *(TSelf a, TSelf b);
}

/// <summary>Work in either precision, for <see cref="Simd.Run{TReal, TWork}"/>.</summary>
internal interface ILaneWork
{
    void Run<T>()
        where T : unmanaged, ILanes<T>;
}
