namespace Sola.Formats.Hdf5;

internal enum TypeClass
{
    Integer = 0,
    Float = 1,
    Time = 2,
    Text = 3,
    Bitfield = 4,
    Opaque = 5,
    Compound = 6,
    Reference = 7,
    Enumeration = 8,
    VariableLength = 9,
    Array = 10,
    Complex = 11,
}

/// <summary>What one value of a dataset or an attribute is, and the bytes that it takes.</summary>
internal sealed record Datatype(TypeClass Class, int Size)
{
    /// <summary>Null for anything but a real number.</summary>
    public NumberType? Number { get; private init; }

    public bool IsText { get; private init; }

    /// <summary>A list of addresses, which is how a dataset points to the scales of an axis.</summary>
    public bool IsListOfObjects { get; private init; }

    public static Datatype Read(Fields message)
    {
        (var kind, int bits, long size) = ((TypeClass)(message.Byte() & 15), (int)message.Whole(3), message.Word());
        if (size is 0 or > int.MaxValue)
        {
            throw message.File.Damaged($"a type has a size of {size} bytes");
        }

        // h5py's booleans are an enumeration, whose integer type comes next.
        if (kind == TypeClass.Enumeration && (TypeClass)(message.Copy().Byte() & 15) == TypeClass.Integer)
        {
            return Read(message) with { Class = kind };
        }

        bool isList = kind == TypeClass.VariableLength;
        return new(kind, (int)size)
        {
            Number = kind is TypeClass.Integer or TypeClass.Float
                ? NumberType.Read(kind, bits, (int)size, message)
                : null,
            IsText = kind == TypeClass.Text || (isList && (bits & 15) == 1),
            IsListOfObjects =
                isList
                && (TypeClass)(message.Byte() & 15) == TypeClass.Reference
                && message.Whole(3) == 0
                && message.Word() == message.File.AddressSize,
        };
    }

    /// <summary>The next value, for a type that <see cref="IsText"/>.</summary>
    public string Text(Fields values, GlobalHeap heap)
    {
        if (Class == TypeClass.Text)
        {
            return values.Text(Size).TrimEnd(' ');
        }

        Fields text = heap.Follow(values.Part(Size), 1);
        return text.Text(text.Left);
    }
}
