using System.Runtime.InteropServices;
using System.Text;
using Sola.Data;
using Sola.Formats;
using Sola.Numerics;

namespace Sola.Cluster;

/// <summary>
/// The planes of Sola's own kernels or noise, as they are held. After their count, the side and the pixel size, each
/// plane has its number of waves, or −1 and its pixels. Numbers are little-endian.
/// </summary>
internal static class ProfileFile
{
    public const string Extension = ".profiles";

    private const int Pixels = -1,
        Largest = 4096;

    /// <summary>Whether any of the planes, which lie in this box, has profiles.</summary>
    public static bool Suits(PlaneSource planes, Box box) =>
        First(planes) is not null && box == Box.Centred(planes.Rows, planes.Rows);

    public static void Write(PlaneSource planes, Stream stream, RunContext context)
    {
        using BinaryWriter writer = new(stream, Encoding.UTF8, leaveOpen: true);
        using PlaneReader reader = planes.Open();
        writer.Write(checked((int)planes.Count));
        writer.Write(planes.Rows);
        writer.Write(First(planes)?.Canvas.Pixels.PixelSize ?? 1);
        var pixels = new double[planes.Area];
        for (long index = 0; index < planes.Count; index++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            if (planes.Polar(index) is not PolarPlane plane)
            {
                reader.Read(index, pixels);
                writer.Write(Pixels);
                writer.Write(MemoryMarshal.AsBytes(pixels.AsSpan()));
                continue;
            }

            writer.Write(plane.Waves.Length);
            if (plane.Waves.Length > 0)
            {
                Array.ForEach([plane.Canvas.Step, plane.Canvas.Reach, plane.Scale, plane.Spike], writer.Write);
                Array.ForEach(plane.Waves, wave => writer.Write(wave.IsSine ? -wave.Order : wave.Order));
                writer.Write(MemoryMarshal.AsBytes(plane.Profiles.AsSpan()));
            }
        }
    }

    public static PlaneSource Read(string path, RunContext context)
    {
        try
        {
            using FileStream stream = File.OpenRead(path);
            MemoryBudget.Check(stream.Length, $"'{path}'", "Give the shards more -Memory.");
            using BinaryReader reader = new(stream);
            return Read(reader, stream.Length, context);
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw FileErrors.Damaged(path, $"it is not what Submit-SolaJob wrote", error);
        }
        catch (Exception error) when (FileErrors.IsSystemFailure(error))
        {
            throw FileErrors.Unreadable(path, error);
        }
    }

    private static PolarPlanes Read(BinaryReader reader, long bytes, RunContext context)
    {
        static void Require(bool holds)
        {
            if (!holds)
            {
                throw new InvalidDataException();
            }
        }

        double[] Doubles(long count)
        {
            Require(count <= bytes / sizeof(double));
            var values = new double[count];
            reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            return values;
        }

        (int count, int size, double pixelSize) = (reader.ReadInt32(), reader.ReadInt32(), reader.ReadDouble());
        Require(count > 0 && count <= bytes / sizeof(int) && size is > 0 and <= Largest && pixelSize > 0);
        (PolarPlanes planes, PixelRings pixels) = (new(count, size), new(size, pixelSize));
        Dictionary<(double, double), PolarCanvas> canvases = [];
        for (int index = 0; index < count; index++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            int length = reader.ReadInt32();
            Require(length is >= Pixels and <= Largest);
            if (length == Pixels)
            {
                planes.Set(index, Doubles(planes.Area));
            }
            else if (length > 0)
            {
                (double step, double reach, double scale, double spike) = (
                    reader.ReadDouble(),
                    reader.ReadDouble(),
                    reader.ReadDouble(),
                    reader.ReadDouble()
                );
                Require(step > 0 && reach >= 0 && reach / step <= bytes / sizeof(double));
                var waves = new AngularWave[length];
                for (int wave = 0; wave < length; wave++)
                {
                    int order = reader.ReadInt32();
                    Require(order is >= -Largest and <= Largest);
                    waves[wave] = new(Math.Abs(order), IsSine: order < 0);
                }

                if (!canvases.TryGetValue((step, reach), out PolarCanvas? canvas))
                {
                    canvases[(step, reach)] = canvas = new(pixels, step, reach);
                }

                planes.Set(
                    index,
                    new PolarPlane(canvas, waves, Doubles((long)length * canvas.Count)) { Scale = scale, Spike = spike }
                );
            }
        }

        Require(reader.BaseStream.Position == bytes);
        return planes;
    }

    private static PolarPlane? First(PlaneSource planes)
    {
        for (long index = 0; index < planes.Count; index++)
        {
            if (planes.Polar(index) is { Waves.Length: > 0 } plane)
            {
                return plane;
            }
        }

        return null;
    }
}
