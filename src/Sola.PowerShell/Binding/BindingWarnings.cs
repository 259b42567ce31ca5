using System.Collections;
using System.Management.Automation;
using System.Runtime.CompilerServices;

namespace Sola.PowerShell.Binding;

/// <summary>
/// Warns about one call's arguments, once each. An attribute cannot: it runs before -WarningAction is known.
/// </summary>
internal sealed class BindingWarnings
{
    private static readonly ConditionalWeakTable<object, string[]> Held = [];

    private readonly HashSet<string> written = [];

    /// <summary>Keeps the warnings that reading an argument gave, until its cmdlet starts.</summary>
    public static void Hold(object argument, string[] warnings) => Held.AddOrUpdate(argument, warnings);

    public void Write(PSCmdlet cmdlet)
    {
        foreach ((string parameter, object? value) in cmdlet.MyInvocation.BoundParameters)
        {
            // -Values may hold millions of numbers, which have no usual range.
            bool hasUnit = UsualRange.Of(parameter) is not null;
            IEnumerable items = value is Array list && (hasUnit || list is object[]) ? list : new[] { value };
            foreach (object item in items.Cast<object?>().Select(ArrayBinding.Unwrap).OfType<object>())
            {
                if (Held.Remove(item, out string[]? warnings))
                {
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
