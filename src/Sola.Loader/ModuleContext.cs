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

    private static string Platform =>
        OperatingSystem.IsMacOS() ? "osx"
        : OperatingSystem.IsWindows() ? "win"
        : "linux";

    private static string Architecture => RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant();

    // The macOS libraries hold both architectures in one file.
    private static string NativeFolder =>
        Path.Combine(Folder, "runtimes", OperatingSystem.IsMacOS() ? Platform : $"{Platform}-{Architecture}", "native");

    /// <summary>
    /// A library that the build compiled to this platform's machine code comes before the portable one.
    /// </summary>
    protected override Assembly? Load(AssemblyName assemblyName)
    {
        foreach (string folder in (string[])[$"{Folder}-{Platform}-{Architecture}", Folder])
        {
            string path = Path.Combine(folder, assemblyName.Name + ".dll");
            if (File.Exists(path))
            {
                return LoadFromAssemblyPath(path);
            }
        }

        return null;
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
