using System.Management.Automation;
using Sola.Formats;
using Sola.Forward;
using Sola.PowerShell.Binding;

namespace Sola.PowerShell.Commands;

/// <summary>A cmdlet that makes synthetic data from a known flow or change of sound speed.</summary>
public abstract class FlowCmdlet : ValuesCmdlet
{
    private protected const string GivenSet = "Perturbation",
        FlowSet = "UniformFlow",
        CellSet = "Supergranule",
        AnomalySet = "SoundSpeed";

    [Parameter(ParameterSetName = GivenSet, Position = 1), ValidateNotNull, LiveObject]
    public object? Perturbation { get; set; }

    [Parameter(ParameterSetName = GivenSet), ValidateNotNullOrEmpty]
    public string? Dataset { get; set; }

    [Parameter(ParameterSetName = FlowSet, Mandatory = true), ValidateCount(1, 3), Numbers]
    public double[] UniformFlow { get; set; } = [];

    [Parameter(ParameterSetName = CellSet, Mandatory = true)]
    public SwitchParameter Supergranule { get; set; }

    [Parameter(ParameterSetName = CellSet), OneNumber]
    public virtual double Speed { get; set; } = 300;

    [Parameter(ParameterSetName = CellSet), OneNumber]
    public double Radius { get; set; } = 15;

    [Parameter(ParameterSetName = CellSet), ValidateNotNull, ObjectOrPath<SolarModel>]
    public virtual SolarModel? Model { get; set; }

    [Parameter(ParameterSetName = CellSet), Parameter(ParameterSetName = AnomalySet), OneNumber]
    public double Depth { get; set; } = 4;

    [Parameter(ParameterSetName = AnomalySet, Mandatory = true), OneNumber]
    public double SoundSpeed { get; set; }

    [Parameter(ParameterSetName = AnomalySet), OneNumber]
    public double Fwhm { get; set; } = 20;

    [Parameter(ParameterSetName = AnomalySet), OneNumber]
    public double DepthFwhm { get; set; } = 4;

    [Parameter(ParameterSetName = GivenSet), Parameter(ParameterSetName = FlowSet)]
    [Parameter(ParameterSetName = CellSet), Parameter(ParameterSetName = AnomalySet)]
    [ValidateNotNull, ValidateCount(1, 2), Numbers]
    public virtual int[]? Size { get; set; }

    [Parameter(ParameterSetName = GivenSet), Parameter(ParameterSetName = FlowSet)]
    [Parameter(ParameterSetName = CellSet), Parameter(ParameterSetName = AnomalySet)]
    [ValidateNotNull, OneNumber]
    public virtual int? Seed { get; set; }

    /// <summary>
    /// Null for the quiet Sun; a <see cref="Forward.Perturbation"/>; or else what <see cref="Read"/> takes.
    /// </summary>
    private protected object? Given()
    {
        object? given = ParameterSetName switch
        {
            FlowSet => Forward.Perturbation.UniformFlow(
                UniformFlow[0],
                UniformFlow.ElementAtOrDefault(1),
                UniformFlow.ElementAtOrDefault(2)
            ),
            CellSet => Supergranule ? Forward.Perturbation.Supergranule(Speed, Radius, Depth, Model) : null,
            AnomalySet => Forward.Perturbation.SoundSpeedAnomaly(SoundSpeed, Depth, Fwhm, DepthFwhm),
            _ => ArrayBinding.Unwrap(Perturbation),
        };
        return given is string or FileInfo ? Paths.Resolve(this, (given as FileInfo)?.FullName ?? (string)given)
            : Dataset is null ? given
            : throw SolaException.Argument(
                "NoFile",
                $"-Dataset names an array in a file, and -Perturbation is no file. "
                    + $"Give its path, or leave out -Dataset."
            );
    }

    /// <summary>The user's array, or the one in the file at a path.</summary>
    private protected StoredArray Read(object given, RunContext context)
    {
        StoredArray array = given is string path
            ? ArrayFile.Open(path, context).Choose(Dataset)
            : ArrayBinding.ToArray(given, "-Perturbation");
        return Size is null || array.Shape.Length < 3 || (Size[0], Size[^1]) == (array.Shape[^1], array.Shape[^2])
            ? array
            : throw SolaException.Argument(
                "ShapeMismatch",
                $"The size is taken from the perturbation, which is {array.Shape[^1]} x {array.Shape[^2]} pixels. "
                    + $"Leave out -Size."
            );
    }
}
