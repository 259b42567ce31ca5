using System.Reflection;
using System.Runtime.InteropServices;
using PureHDF;

namespace Sola.Formats.Hdf5;

/// <summary>
/// PureHDF refuses big-endian numbers, which is what h5py makes of any array that came from FITS. It has no setting for
/// that, so its private record of the type is relabelled for the length of one read.
/// </summary>
internal static class Hdf5ByteOrder
{
    public static bool IsBigEndian(IH5DataType type) =>
        Find(type) is var (bits, order) && order.GetValue(bits)?.ToString() == "BigEndian";

    public static T[] Read<T>(IH5DataType type, Func<T[]> read)
        where T : struct
    {
        if (!IsBigEndian(type))
        {
            return read();
        }

        (object bits, PropertyInfo order) = Find(type)!.Value;
        order.SetValue(bits, Enum.Parse(order.PropertyType, "LittleEndian"));
        try
        {
            T[] values = read();
            for (Span<byte> rest = MemoryMarshal.AsBytes(values.AsSpan()); !rest.IsEmpty; rest = rest[type.Size..])
            {
                rest[..type.Size].Reverse();
            }

            return values;
        }
        finally
        {
            order.SetValue(bits, Enum.Parse(order.PropertyType, "BigEndian"));
        }
    }

    private static (object Bits, PropertyInfo Order)? Find(IH5DataType type)
    {
        object? message = type.GetType()
            .GetField("_dataType", BindingFlags.Instance | BindingFlags.NonPublic)
            ?.GetValue(type);
        object? bits = message?.GetType().GetProperty("BitField")?.GetValue(message);
        return bits?.GetType().GetProperty("ByteOrder") is PropertyInfo order ? (bits, order) : null;
    }
}
