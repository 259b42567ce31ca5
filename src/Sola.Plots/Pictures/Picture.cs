using Sola.Data;
using Sola.Forward;
using Sola.Plots.Figures;

namespace Sola.Plots.Pictures;

/// <summary>Chooses the picture that suits each kind of object.</summary>
internal static class Picture
{
    public const string ChooseMeasurements = "Choose with -Measurement.",
        PlotFewer = "Plot the rest in another picture.";

    /// <summary>
    /// Stands in for the measurements' unit where none was stated, so that a compound unit stays true.
    /// </summary>
    public const string DataUnit = "[data]";

    /// <summary>Objects of one kind are shown together, and the kinds in the order in which they first come.</summary>
    public static Figure Of(IEnumerable<object> items, PlotRequest request)
    {
        string? assumption = Captions.Assumption(items.OfType<TargetResult>());
        Figure figure = new()
        {
            Title = assumption is null ? request.Title : Wording.Join(", ", request.Title, assumption),
        };
        foreach (IGrouping<Type, object> kind in items.GroupBy(item => item.GetType()))
        {
            void Add<T>(Action<Figure, IReadOnlyList<T>, PlotRequest> picture)
            {
                if (kind.Key == typeof(T))
                {
                    picture(figure, [.. kind.Cast<T>()], request);
                }
            }

            Add<DopplerCube>(CubePicture.Add);
            Add<WaveSpectrum>(SpectrumPicture.Add);
            Add<KernelSet>(KernelPicture.Add);
            Add<NoiseCovariance>(NoisePicture.Add);
            Add<TravelTimeMaps>(TravelTimePicture.Add);
            Add<SolarSignal>(SignalPicture.Add);
            Add<Target>(TargetPicture.Add);
            Add<InversionResult>(WeightPicture.Add);
            Add<AveragingKernel>(AveragingKernelPicture.Add);
            Add<LCurvePoint>(LCurvePicture.Add);
            Add<SolarMap>(MapPicture.Add);
            Add<MapMean>(MapMeanPicture.Add);
            Add<RingFit>(RingFitPicture.Add);
        }

        return figure;
    }

    /// <summary>A plane of a box, at its offsets.</summary>
    public static Field Plane(NumericArray plane, Box box, double pixelSize) =>
        new(
            plane.ToArray(),
            Cells.Offsets(box.Width, box.CentreX, pixelSize),
            Cells.Offsets(box.Height, box.CentreY, pixelSize)
        );

    /// <summary>A plane of a map, at its coordinates.</summary>
    public static Field Plane(NumericArray plane, MapCoordinates at) =>
        new(
            plane.ToArray(),
            Cells.Pixels(at.X(plane.Planes.Columns), at.PixelSize),
            Cells.Pixels(at.Y(plane.Planes.Rows), at.PixelSize)
        );

    /// <summary>
    /// For problems with no horizontal extent: one number for each measurement, against its place in the set.
    /// </summary>
    public static Panel[] ByMeasurement(
        string title,
        Measure measure,
        IEnumerable<(string Label, int[] Measurements, Func<int, double> Value)> sets
    )
    {
        Curve[] curves =
        [
            .. sets.Select(
                (set, series) =>
                    new Curve(
                        set.Label,
                        [.. set.Measurements.Select(a => a + 1.0)],
                        [.. set.Measurements.Select(set.Value)]
                    )
                    {
                        Series = series,
                        Markers = true,
                        Joined = false,
                    }
            ),
        ];
        return
        [
            Panel.Chart(
                title,
                Axis.Around(new("measurement number"), curves.SelectMany(curve => curve.X)),
                measure,
                curves
            ) with
            {
                Width = 520,
                Height = 260,
            },
        ];
    }
}
