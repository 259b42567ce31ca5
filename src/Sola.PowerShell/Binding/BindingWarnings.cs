using System.Collections;
using System.Management.Automation;

namespace Sola.PowerShell.Binding;

/// <summary>
/// Warns about one call's arguments, once each. An attribute cannot: it runs before -WarningAction is known.
/// </summary>
internal sealed class BindingWarnings
{
    private const string Note = "WarningsFromReading";

    private readonly HashSet<string> written = [];

    /// <summary>Notes on an argument the warnings that reading it gave. Its cmdlet takes them off.</summary>
    public static void Hold(object argument, string[] warnings) =>
        PSObject.AsPSObject(argument).Properties.Add(new PSNoteProperty(Note, warnings));

    public void Write(PSCmdlet cmdlet)
    {
        foreach ((string parameter, object? value) in cmdlet.MyInvocation.BoundParameters)
        {
            // -Values may hold millions of numbers, which have no usual range.
            bool hasUnit = UsualRange.Of(parameter) is not null;
            IEnumerable items = value is Array list && (hasUnit || list is object[]) ? list : new[] { value };
            foreach (object item in items.Cast<object?>().Select(ArrayBinding.Unwrap).OfType<object>())
            {
                if (item is not ValueType && PSObject.AsPSObject(item).Properties[Note]?.Value is string[] warnings)
                {
                    PSObject.AsPSObject(item).Properties.Remove(Note);
                    Array.ForEach(warnings, cmdlet.WriteWarning);
                }
                else if (UsualRange.Of(parameter)?.Doubt(parameter, item) is string doubt && written.Add(parameter))
                {
                    cmdlet.WriteWarning(doubt);
                }
            }
        }
    }
}
