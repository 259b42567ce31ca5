using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Sola.Numerics;

namespace Sola.Forward;

/// <summary>
/// The force of a flow on the waves, (u·∇) ξ, or that of a change in sound speed, δc²/c² div ξ: for one component and
/// one batch of layers at a time. The product is taken in space, a row at a time. It is one thread's scratch.
/// </summary>
internal sealed unsafe class Advection : IDisposable
{
    private readonly WaveSet waves;
    private readonly FlowGrid flow;
    private readonly LaneFft<float> alongX,
        alongY;
    private readonly int columns,
        room;
    private readonly NativeBuffer buffer;

    public Advection(WaveSet waves, FlowGrid flow)
    {
        (this.waves, this.flow, columns) = (waves, flow, 2 * waves.MostX + 1);
        (alongX, alongY) = (LaneFft.Of<float>(flow.Width), LaneFft.Of<float>(flow.Height));

        // One element more keeps the lines out of one another's cache sets.
        room = Math.Max(alongX.Room, alongY.Room) + 1;
        buffer = new((5L * room + 3L * columns * flow.Height) * sizeof(ComplexLanes) / sizeof(double));
    }

    /// <summary>The horizontal ones lack the factor i, which their projection would take out again.</summary>
    public enum Component
    {
        X,
        Y,
        Z,
        Divergence,
    }

    private ComplexLanes* Spare => Line(4);

    public void Dispose() => buffer.Dispose();

    /// <summary>From each wave's amplitudes, over the ridges, to the force on it, over the layers.</summary>
    public void Apply(Component component, int batch, ComplexLanes[] amplitudes, ComplexLanes[] forces)
    {
        for (int column = 0; column < columns; column++)
        {
            ToSpace(column, component, batch, amplitudes);
        }

        for (int y = 0; y < flow.Height; y++)
        {
            Multiply(y, component, batch);
        }

        for (int column = 0; column < columns; column++)
        {
            ToWaves(column, forces);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static ComplexLanes* Transform(LaneFft<float> fft, ComplexLanes* line, ComplexLanes* spare) =>
        (ComplexLanes*)fft.Transform((Singles256*)line, (Singles256*)spare);

    /// <summary>
    /// The place of index i of a transform. Waves are put at −i, so that a forward transform inverts.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static int Wrap(int i, int length) => i < 0 ? i + length : i;

    [MethodImpl(Simd.Inline)]
    private ComplexLanes* Line(int index) => (ComplexLanes*)buffer.Pointer + index * room;

    /// <summary>A row of the field's slope in x, y or z, between the two transforms.</summary>
    [MethodImpl(Simd.Inline)]
    private ComplexLanes* Row(int part, int y) => Line(5) + (y * 3L + part) * columns;

    [MethodImpl(Simd.Inline)]
    private bool Needs(int part, Component component) =>
        component == Component.Divergence ? part == 0 : flow.Values[part] is not null;

    [MethodImpl(Simd.Hot)]
    private void ToSpace(int column, Component component, int batch, ComplexLanes[] amplitudes)
    {
        new Span<ComplexLanes>(Line(0), 3 * room).Clear();
        for (int i = waves.ColumnStarts[column]; i < waves.ColumnStarts[column + 1]; i++)
        {
            WaveSet.Wave wave = waves.Waves[i];
            ModeTable.Shapes shapes = wave.Kind.Shapes[batch];
            int at = Wrap(-wave.Y, flow.Height);
            if (component == Component.Divergence)
            {
                Line(0)[at] = ComplexLanes.Combine(shapes.Divergence, ref amplitudes[i]);
                continue;
            }

            bool isVertical = component == Component.Z;
            float share =
                isVertical ? 1
                : component == Component.X ? wave.Cos
                : wave.Sin;
            ComplexLanes field = ComplexLanes.Combine(isVertical ? shapes.U : shapes.V, ref amplitudes[i]);
            Line(0)[at] = field.TimesI(share * (float)(wave.X * waves.StepX));
            Line(1)[at] = field.TimesI(share * (float)(wave.Y * waves.StepY));
            Line(2)[at] = share * ComplexLanes.Combine(isVertical ? shapes.USlope : shapes.VSlope, ref amplitudes[i]);
        }

        for (int part = 0; part < 3; part++)
        {
            if (Needs(part, component))
            {
                ComplexLanes* line = Transform(alongY, Line(part), Spare),
                    to = Row(part, 0) + column;
                for (int y = 0; y < flow.Height; y++, to += 3 * columns)
                {
                    *to = line[y];
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Multiply(int y, Component component, int batch)
    {
        int width = flow.Width,
            most = waves.MostX;
        ComplexLanes* sum = Line(3),
            line = Line(0);
        new Span<ComplexLanes>(sum, width).Clear();
        for (int part = 0; part < 3; part++)
        {
            if (!Needs(part, component))
            {
                continue;
            }

            ComplexLanes* row = Row(part, y) + most;
            new Span<ComplexLanes>(line + most + 1, width - columns).Clear();
            for (int x = -most; x <= most; x++)
            {
                line[Wrap(-x, width)] = row[x];
            }

            ComplexLanes* slope = Transform(alongX, line, Spare);
            Span<Vector256<float>> speed = flow.Values[
                    component == Component.Divergence ? LayeredFlow.SoundSpeed : part
                ]
                .AsSpan((batch * flow.Height + y) * width, width);
            for (int x = 0; x < speed.Length; x++)
            {
                sum[x] += speed[x] * slope[x];
            }
        }

        ComplexLanes* force = Transform(alongX, sum, Spare),
            to = Row(0, y) + most;
        for (int x = -most; x <= most; x++)
        {
            to[x] = force[Wrap(x, width)];
        }
    }

    [MethodImpl(Simd.Hot)]
    private void ToWaves(int column, ComplexLanes[] forces)
    {
        ComplexLanes* line = Line(0),
            from = Row(0, 0) + column;
        for (int y = 0; y < flow.Height; y++, from += 3 * columns)
        {
            line[y] = *from;
        }

        line = Transform(alongY, line, Spare);
        for (int i = waves.ColumnStarts[column]; i < waves.ColumnStarts[column + 1]; i++)
        {
            forces[i] = line[Wrap(waves.Waves[i].Y, flow.Height)];
        }
    }
}
