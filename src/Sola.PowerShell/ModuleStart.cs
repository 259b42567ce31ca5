using System.Management.Automation;
using System.Management.Automation.Runspaces;

namespace Sola.PowerShell;

/// <summary>Lets Ctrl+C stop work that the reading of a property has started.</summary>
public sealed class ModuleStart : IModuleAssemblyInitializer
{
    // PowerShell has no public way to ask, but it refuses to run a script block in a pipeline that is stopping.
    public void OnImport() =>
        Host.ThrowIfStopping = () =>
        {
            if (Runspace.DefaultRunspace is not null)
            {
                ScriptBlock.Create("$null").Invoke();
            }
        };
}
