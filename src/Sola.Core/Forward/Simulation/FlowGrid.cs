using System.Runtime.Intrinsics;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// A flow on the smallest grid on which its product with the waves has no aliases among them. The lanes of a vector are
/// a batch of layers.
/// </summary>
internal sealed class FlowGrid
{
    /// <summary>The share of a quantity's power that may be cut off along each axis.</summary>
    private const double Negligible = 1e-5;

    public FlowGrid(LayeredFlow flow, WaveSet waves, int width, int height, RunContext context)
    {
        Batches = flow.Heights.Length / LayeredFlow.Batch;
        var spectra = new (float[] Re, float[] Im)[]?[flow.Planes.Length];
        int mostX = 0,
            mostY = 0;
        foreach ((int quantity, float[][]? planes) in flow.Planes.Index().Where(entry => entry.Item is not null))
        {
            var layers = spectra[quantity] = Array.ConvertAll(planes!, plane =>
                (plane.ToArray(), new float[plane.Length])
            );
            context.ForEach("Sampling the flow", layers.Length, i =>
                Fft.Forward<float>(layers[i].Re, layers[i].Im, height, width)
            );
            (int x, int y) = Band(layers, width, height);
            (mostX, mostY) = (
                Math.Max(mostX, Math.Min(x, 2 * waves.MostX)),
                Math.Max(mostY, Math.Min(y, 2 * waves.MostY))
            );
        }

        (Width, Height) = (Fft.FastSize(2 * waves.MostX + mostX + 1), Fft.FastSize(2 * waves.MostY + mostY + 1));

        // Speeds become Mm/s, and the factor of a transform there and back is taken out.
        Values = new Vector256<float>[]?[spectra.Length];
        context.ForEach("Sampling the flow", spectra.Length, quantity =>
        {
            double scale = (quantity == LayeredFlow.SoundSpeed ? 1 : 1e-6) / width / height / Width / Height;
            Values[quantity] = spectra[quantity] is { } layers
                ? Resample(layers, width, mostX, mostY, (float)scale)
                : null;
        });
    }

    public int Width { get; }

    public int Height { get; }

    public int Batches { get; }

    /// <summary>[vx, vy, vz or c2][batch, y, x]. Null for a quantity that is zero.</summary>
    public Vector256<float>[]?[] Values { get; }

    /// <summary>The greatest indices in kx and ky that matter.</summary>
    private static (int X, int Y) Band((float[] Re, float[] Im)[] layers, int width, int height)
    {
        double[] alongX = new double[width / 2 + 1],
            alongY = new double[height / 2 + 1];
        foreach ((float[] re, float[] im) in layers)
        {
            for (int y = 0, i = 0; y < height; y++)
            {
                for (int x = 0; x < width; x++, i++)
                {
                    double power = (double)re[i] * re[i] + (double)im[i] * im[i];
                    alongX[Math.Min(x, width - x)] += power;
                    alongY[Math.Min(y, height - y)] += power;
                }
            }
        }

        static int End(double[] power, int length)
        {
            int end = power.Length - 1;
            for (double room = Negligible * power.Sum(); end > 0 && (room -= power[end]) >= 0; )
            {
                end--;
            }

            return Math.Min(end, (length - 1) / 2);
        }

        return (End(alongX, width), End(alongY, height));
    }

    private Vector256<float>[] Resample((float[] Re, float[] Im)[] layers, int width, int mostX, int mostY, float scale)
    {
        var values = new Vector256<float>[Batches * Width * Height];
        Span<float> lanes = System.Runtime.InteropServices.MemoryMarshal.Cast<Vector256<float>, float>(values.AsSpan());
        for (int layer = 0; layer < layers.Length; layer++)
        {
            float[] re = new float[Width * Height],
                im = new float[re.Length];
            for (int y = -mostY; y <= mostY; y++)
            {
                for (int x = -mostX; x <= mostX; x++)
                {
                    int from = Planes.Wrap(y, layers[layer].Re.Length / width) * width + Planes.Wrap(x, width),
                        to = Planes.Wrap(y, Height) * Width + Planes.Wrap(x, Width);
                    (re[to], im[to]) = (layers[layer].Re[from], layers[layer].Im[from]);
                }
            }

            Fft.Inverse<float>(re, im, Height, Width);
            (int batch, int lane) = Math.DivRem(layer, LayeredFlow.Batch);
            for (int i = 0; i < re.Length; i++)
            {
                lanes[(batch * re.Length + i) * LayeredFlow.Batch + lane] = scale * re[i];
            }
        }

        return values;
    }
}
