using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace Sola.Loader;

/// <summary>
/// Loads what lies in the module's lib folder, on first use, and leaves the rest (.NET, PowerShell) to the host.
/// </summary>
internal sealed class ModuleContext() : AssemblyLoadContext("Sola")
{
    private static readonly string Folder = Path.GetDirectoryName(typeof(ModuleContext).Assembly.Location)!;

    /// <summary>One for the process, so that objects pass between runspaces and outlive a second import.</summary>
    public static ModuleContext Instance { get; } = new();

    private static string NativeFolder
    {
        get
        {
            // The macOS libraries hold both architectures in one file.
            string architecture = RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant();
            string platform =
                OperatingSystem.IsMacOS() ? "osx"
                : OperatingSystem.IsWindows() ? $"win-{architecture}"
                : $"linux-{architecture}";
            return Path.Combine(Folder, "runtimes", platform, "native");
        }
    }

    protected override Assembly? Load(AssemblyName assemblyName)
    {
        string path = Path.Combine(Folder, assemblyName.Name + ".dll");
        return File.Exists(path) ? LoadFromAssemblyPath(path) : null;
    }

    protected override nint LoadUnmanagedDll(string unmanagedDllName)
    {
        string extension =
            OperatingSystem.IsWindows() ? ".dll"
            : OperatingSystem.IsMacOS() ? ".dylib"
            : ".so";
        string path = Path.Combine(NativeFolder, Path.ChangeExtension(unmanagedDllName, extension));
        return File.Exists(path) ? LoadUnmanagedDllFromPath(path) : 0;
    }
}
