using System.Buffers;
using System.Runtime.CompilerServices;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>One plane, as a sum of radial profiles times angular waves.</summary>
internal sealed unsafe class PolarDrawing(PolarCanvas canvas, PolarTerm[] terms)
{
    // Those of one wave are together.
    private readonly (AngularWave Wave, double Amplitude, double[] Profile)[] parts = Split(terms);

    public void Draw(Span<double> plane) => Draw(plane, null);

    /// <inheritdoc cref="Data.PlaneReader.ReadQuadrant"/>
    [MethodImpl(Simd.Hot)]
    public Parity? DrawQuadrant(ComplexMatrix quadrant)
    {
        Parity parity = parts.Length > 0 ? ParityOf(parts[0].Wave) : Parity.Even;
        foreach ((AngularWave wave, _, _) in parts)
        {
            if (ParityOf(wave) != parity)
            {
                return null;
            }
        }

        new Span<double>(quadrant.Re, (int)quadrant.Stride * quadrant.Rows).Clear();
        Draw([], quadrant);
        return parity;
    }

    private static Parity ParityOf(AngularWave wave) =>
        (wave.IsSine ? Parity.OddInY : Parity.Even)
        | ((wave.Order % 2 == 1) != wave.IsSine ? Parity.OddInX : Parity.Even);

    private static (AngularWave, double, double[])[] Split(PolarTerm[] terms)
    {
        List<(AngularWave Wave, double, double[])> parts = [];
        foreach ((double[] profile, Harmonic factor) in terms)
        {
            foreach ((AngularWave wave, double amplitude) in factor.Parts())
            {
                int last = parts.FindLastIndex(part => part.Wave == wave);
                parts.Insert(last < 0 ? parts.Count : last + 1, (wave, amplitude, profile));
            }
        }

        return [.. parts];
    }

    [MethodImpl(Simd.Hot)]
    private void Draw(Span<double> plane, ComplexMatrix? quadrant)
    {
        for (int next = 0; next < parts.Length; )
        {
            (AngularWave wave, int samples) = (parts[next].Wave, parts[next].Profile.Length);
            double[] room = ArrayPool<double>.Shared.Rent(samples + canvas.RingCount);
            Span<double> profile = room.AsSpan(0, samples),
                rings = room.AsSpan(samples, canvas.RingCount);
            profile.Clear();
            for (; next < parts.Length && parts[next].Wave == wave; next++)
            {
                Vectors.AddMultiple(profile, parts[next].Amplitude, parts[next].Profile);
            }

            canvas.Interpolate(profile, rings);
            if (quadrant is ComplexMatrix part)
            {
                canvas.AddQuadrant(rings, wave, part);
            }
            else
            {
                canvas.Add(rings, wave, plane);
            }

            ArrayPool<double>.Shared.Return(room);
        }
    }
}
