using System.Management.Automation;
using Sola.Formats;
using Sola.Formats.Storage;
using Sola.Formats.Text;
using Sola.Forward;

namespace Sola.PowerShell.Commands;

[Cmdlet(VerbsCommon.Get, "SolaModel", DefaultParameterSetName = BuiltInSet)]
[OutputType(typeof(SolarModel))]
public sealed class GetSolaModelCommand : ReadingCmdlet
{
    private const string BuiltInSet = "BuiltIn";

    private protected override void Process()
    {
        if (ParameterSetName == BuiltInSet)
        {
            WriteObject(SolarModel.BuiltIn);
        }
        else
        {
            base.Process();
        }
    }

    private protected override void ReadFile(string path) =>
        WriteObject(
            Run(context =>
            {
                ByteSource bytes = InflatedBytes.Unwrap(new FileBytes(path), context);

                // A FITS file starts with text, so more than its start is looked at.
                if (!TextFile.LooksLikeText(bytes.Peek(1 << 16)))
                {
                    throw SolaException.BadData(
                        "NotAModel",
                        $"'{path}' is not text. Give a model as FGONG, in GYRE's text format, or as a table of r/R, "
                            + $"sound speed, density and pressure."
                    );
                }

                string[] lines = TextFile.Read(bytes).Split('\n');
                SolarModel model = Gyre.TryParse(lines, path, context)
                    ?? Fgong.TryParse(lines, path)
                    ?? ModelTable.FromColumns(
                        [.. TextTable.Read(bytes).Columns.Select(column => column.Numbers).OfType<double[]>()],
                        path
                    );
                model.WarnIfShallow(context);
                return model;
            })
        );
}
