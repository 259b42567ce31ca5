namespace Sola.Formats.Fits;

/// <summary>
/// Turns the integers of a tile back into the floats that they stand for, less the dither that the packer added.
/// </summary>
internal sealed class Quantisation
{
    private const int DitherLength = 10_000;
    private const int ExactZero = -2147483646;

    /// <summary>The FITS standard's fixed sequence, from Park and Miller's generator.</summary>
    private static readonly float[] Dither = MakeDither();

    private readonly bool dithered,
        keepsZero,
        single;
    private readonly long seed;

    public Quantisation(FitsUnit unit, bool single)
    {
        string method = unit.Header.Stated("ZQUANTIZ")?.ToUpperInvariant() ?? "NO_DITHER";
        if (method is not ("NONE" or "NO_DITHER" or "SUBTRACTIVE_DITHER_1" or "SUBTRACTIVE_DITHER_2"))
        {
            throw FileErrors.Unsupported(
                unit.Source.Path,
                $"floats quantised by {FileErrors.Excerpt(method)}",
                "Unpack it with funpack."
            );
        }

        (IsOff, dithered, keepsZero, this.single) = (method == "NONE", method[0] == 'S', method[^1] == '2', single);
        seed = dithered && unit.Header.Has("ZDITHER0") ? unit.Count("ZDITHER0", int.MaxValue) : 1;
    }

    /// <summary>The header says that the floats were kept as they are.</summary>
    public bool IsOff { get; }

    public void Restore(Span<double> samples, long tile, double scale, double zero, double? blank)
    {
        int restart = (int)((tile + seed + DitherLength - 1) % DitherLength),
            place = (int)(Dither[restart] * 500);
        foreach (ref double sample in samples)
        {
            double value =
                sample == blank ? double.NaN
                : keepsZero && sample == ExactZero ? 0
                : (dithered ? sample - Dither[place] + 0.5 : sample) * scale + zero;
            sample = single ? (float)value : value;
            if (++place == DitherLength)
            {
                restart = (restart + 1) % DitherLength;
                place = (int)(Dither[restart] * 500);
            }
        }
    }

    private static float[] MakeDither()
    {
        long state = 1;
        return
        [
            .. Enumerable
                .Range(0, DitherLength)
                .Select(_ => (float)((state = state * 16807 % int.MaxValue) / (double)int.MaxValue)),
        ];
    }
}
