using System.Management.Automation;
using Sola.Data;
using Sola.Formats;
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
        WriteObject(Run(context => Fgong.TryParse(TextFile.ReadLines(path), path) ?? ReadTable(path, context)));

    private static SolarModel ReadTable(string path, RunContext context)
    {
        StoredArray table = ArrayFile.Open(path, context).Choose(null);
        return ModelTable.FromColumns(new NumericArray(table.ToPlanes(context)).ToArray(), table.Shape, path);
    }
}
