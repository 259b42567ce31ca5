using System.Buffers.Binary;
using System.Text;

namespace Sola.Tests.Formats;

/// <summary>A test class with a folder of its own, and a record of the warnings given.</summary>
public abstract class Scratch : IDisposable
{
    protected string Folder { get; } = Directory.CreateTempSubdirectory("sola-test-").FullName;

    protected List<string> Warnings { get; } = [];

    protected RunContext Context => new() { Warning = Warnings.Add };

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static SolaException Refused(string id, Action action, params string[] words)
    {
        SolaException error = Assert.Throws<SolaException>(action);
        Assert.True(error.Id == id, $"Expected {id}, got {error.Id}: {error.Message}");
        Assert.All(words, word => Assert.Contains(word, error.Message, StringComparison.Ordinal));
        return error;
    }

    protected static double[] Counting(int count) => [.. Enumerable.Range(1, count).Select(number => (double)number)];

    /// <summary>A FITS header made without the code under test. Each card is taken as it stands.</summary>
    protected static byte[] FitsHeader(int bits, long[] shape, params string[] cards)
    {
        string text = string.Concat(
            (
                (string[])
                    [
                        "SIMPLE  = T",
                        $"BITPIX  = {bits}",
                        $"NAXIS   = {shape.Length}",
                        .. shape.Reverse().Select((axis, i) => $"NAXIS{i + 1}  = {axis}"),
                        .. cards,
                        "END",
                    ]
            ).Select(card => card.PadRight(80))
        );
        return Encoding.Latin1.GetBytes(text.PadRight((text.Length + 2879) / 2880 * 2880));
    }

    protected string PathOf(string name) => Path.Combine(Folder, name);

    protected string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }

    protected string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    /// <summary>A float32 image that holds 1, 2, 3, ….</summary>
    protected string Fits(string name, long[] shape, params string[] cards)
    {
        var data = new byte[4 * shape.Aggregate(1L, (count, axis) => count * axis)];
        for (int i = 0; 4 * i < data.Length; i++)
        {
            BinaryPrimitives.WriteSingleBigEndian(data.AsSpan(4 * i), i + 1);
        }

        return Write(name, [.. FitsHeader(-32, shape, cards), .. data]);
    }
}
