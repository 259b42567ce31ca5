using System.Management.Automation;
using Sola.Data;
using Sola.Forward;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

/// <summary>
/// The parameters that New-SolaKernel and New-SolaNoise share, so that one splatted table suits both.
/// </summary>
public abstract class ForwardModelCmdlet : ArrayCmdlet
{
    private protected const string ModelSet = "Model",
        TravelTimeSet = "TravelTime";

    /// <summary>All that came down the pipeline. They are computed together, since they share their waves.</summary>
    private readonly List<Measurement> measurements = [];

    private protected static ForwardModel Defaults { get; } = new();

    [Parameter(ParameterSetName = ModelSet, Mandatory = true, Position = 0, ValueFromPipeline = true), LiveObject]
    public Measurement[] Measurement { get; set; } = [];

    [Parameter(ParameterSetName = TravelTimeSet, Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [ObjectOrPath<TravelTimeMaps>]
    public TravelTimeMaps? TravelTime { get; set; }

    [Parameter(ParameterSetName = ModelSet), Parameter(ParameterSetName = TravelTimeSet)]
    [ValidateNotNull, ObjectOrPath<WaveSpectrum>]
    public WaveSpectrum? Spectrum { get; set; }

    [Parameter(ParameterSetName = ModelSet), Parameter(ParameterSetName = TravelTimeSet)]
    [ValidateNotNull, ObjectOrPath<SolarModel>]
    public SolarModel? Model { get; set; }

    [Parameter, ValidateNotNull, OneNumber]
    public double? PixelSize { get; set; }

    [Parameter(ParameterSetName = ModelSet), Parameter(ParameterSetName = TravelTimeSet), ValidateNotNull, OneNumber]
    public int? Size { get; set; }

    [Parameter(ParameterSetName = ModelSet), OneNumber]
    public double PeakFrequency { get; set; } = Defaults.Waves.PeakFrequency;

    [Parameter(ParameterSetName = ModelSet), OneNumber]
    public double EnvelopeWidth { get; set; } = Defaults.Waves.EnvelopeWidth;

    [Parameter(ParameterSetName = ModelSet), OneNumber]
    public double LineWidth { get; set; } = Defaults.Waves.LineWidth;

    [Parameter(ParameterSetName = ModelSet), OneNumber]
    public double TransferScale { get; set; } = Defaults.Waves.TransferScale;

    [Parameter(ParameterSetName = ModelSet), ValidateNotNull, ValidateCount(2, 2), Numbers]
    public double[] WavenumberRange { get; set; } =
    [Defaults.Waves.MinimumWavenumber, Defaults.Waves.MaximumWavenumber];

    [Parameter(ParameterSetName = ValuesSet), ValidateCount(2, 2), Numbers]
    public int[]? Centre { get; set; }

    private protected sealed override void Process()
    {
        if (TravelTime is null)
        {
            measurements.AddRange(Measurement);
            return;
        }

        IReadOnlyList<Measurement> held = Forward.Measurement.Of(TravelTime);
        ForwardModel forward = ForwardModel.For(TravelTime);
        if (TravelTime.Names.Provenance.Waves is null && Spectrum is null)
        {
            WriteWarning(
                $"Nothing in {TravelTime.Label} says what spectrum they were measured with, so the model's own is "
                    + "used. For observed waves, give -Spectrum, from Measure-SolaSpectrum or Get-SolaSpectrum."
            );
        }

        if (Spectrum is not null)
        {
            forward = forward with
            {
                Waves = forward.Waves.Spectrum is null
                    ? CarriedWaves.Suiting(held, Spectrum, forward.PixelSize)
                    : forward.Waves with
                    {
                        Spectrum = Spectrum,
                    },
            };
        }

        Write(forward, held);
    }

    private protected sealed override void End()
    {
        if (ParameterSetName == ValuesSet)
        {
            WriteObject(FromValues());
        }
        else if (TravelTime is null)
        {
            Write(new() { Waves = GivenWaves() }, measurements);
        }
    }

    private protected abstract object FromValues();

    private protected abstract object Compute(
        ForwardModel forward,
        IReadOnlyList<Measurement> chosen,
        RunContext context
    );

    private protected bool IsGiven(string parameter) => MyInvocation.BoundParameters.ContainsKey(parameter);

    private void Write(ForwardModel forward, IReadOnlyList<Measurement> chosen)
    {
        forward = forward with
        {
            Model = Model ?? forward.Model,
            PixelSize = PixelSize ?? forward.PixelSize,
            Size = Size,
        };
        WriteObject(Run(context => Compute(forward, chosen, context)));
    }

    private WaveSettings GivenWaves()
    {
        WaveSettings waves = CarriedWaves.Suiting(measurements, Spectrum, PixelSize ?? Defaults.PixelSize) with
        {
            PeakFrequency = PeakFrequency,
            EnvelopeWidth = EnvelopeWidth,
            LineWidth = LineWidth,
            TransferScale = TransferScale,
        };
        return IsGiven(nameof(WavenumberRange))
            ? waves with
            {
                MinimumWavenumber = WavenumberRange[0],
                MaximumWavenumber = WavenumberRange[1],
            }
            : waves;
    }
}
