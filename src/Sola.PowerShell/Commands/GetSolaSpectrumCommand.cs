using System.Management.Automation;
using Sola.Formats;
using Sola.Formats.Layout;
using Sola.Formats.Storage;
using Sola.Formats.Text;
using Sola.Forward;
using Sola.Observed.Spectrum;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "SolaSpectrum", DefaultParameterSetName = BuiltInSet)]
[OutputType(typeof(WaveSpectrum))]
public sealed class GetSolaSpectrumCommand : ReadingCmdlet
{
    private const string BuiltInSet = "BuiltIn";

    private protected override void Process()
    {
        if (ParameterSetName == BuiltInSet)
        {
            WriteObject(WaveSpectrum.Hmi);
        }
        else
        {
            base.Process();
        }
    }

    private protected override void ReadFile(string path) => WriteObject(Run(context => Read(path, context)));

    private static WaveSpectrum Read(string path, RunContext context)
    {
        ByteSource bytes = InflatedBytes.Unwrap(new FileBytes(path), context);
        byte[] start = [.. bytes.Peek(1 << 16)];
        if (TextFile.LooksLikeText(start) && !start.AsSpan().StartsWith("SIMPLE  ="u8))
        {
            return RidgeTableFit.Of(RidgeTable.Read(TextTable.Read(bytes)), $"'{path}'", context);
        }

        ArrayFile file = ArrayFile.Open(path, context);
        return SpectrumLayout.Spectra.Expect(file.AllSets().FirstOrDefault()?.Header ?? file.Header, $"'{path}'")
            ? SavedObjects.Load(file, context).Cast<WaveSpectrum>().Single()
            : throw SolaException.BadData(
                "WrongKind",
                $"'{path}' is neither a table of ridges nor a saved spectrum. "
                    + $"For a cube, use Get-SolaCube and Measure-SolaSpectrum."
            );
    }
}
