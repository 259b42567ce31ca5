# Compiles the module's libraries to machine code for this platform, which shortens a process's first call. The module
# keeps the portable libraries too, and uses them on other platforms or where the compiler is not to be had.

# Maps each path inside the module to its precompiled library.
function Get-PrecompiledContent([string] $Binaries) {
    $content = @{}
    $crossgen = $env:SOLA_NO_PRECOMPILE ? $null : (Get-Crossgen)
    if (-not $crossgen) {
        return $content
    }

    $runtime = [Runtime.InteropServices.RuntimeEnvironment]::GetRuntimeDirectory()
    $references = (Join-Path $runtime *.dll), (Join-Path $Binaries *.dll), [psobject].Assembly.Location

    # Without these, a generic of .NET's that is used with Sola's own types is compiled at its first call. The runtime
    # checks that its own code is the same before it uses the copy.
    $borrowed = 'System.Private.CoreLib', 'System.Linq', 'System.Collections', 'System.Collections.Concurrent'
    $options = @($references | ForEach-Object { "--reference:$_" }) + '--optimize' +
        ($borrowed | ForEach-Object { "--opt-cross-module:$_" }) + '--non-local-generics-module:*'
    foreach ($name in 'Sola.Core', 'Sola.PowerShell', 'Sola.Plots', 'MathNet.Numerics', 'PureHDF', 'ScottPlot') {
        $source, $image = (Join-Path $Binaries "$name.dll"), (Get-RepositoryPath "out/precompiled/$name.dll")
        Invoke-WhenChanged "precompile-$name" -From $source, $crossgen.Program -To $image {
            $null = [IO.Directory]::CreateDirectory((Split-Path $image))
            $output = & $crossgen.Program $source --out $image @options 2>&1
            if ($LASTEXITCODE -ne 0) {
                [IO.File]::Delete($image)
                Write-Information "$name was not precompiled, so its first call will be slower: $($output[0])"
            }
        }
        if ([IO.File]::Exists($image)) {
            $content["lib-$($crossgen.Platform)/$name.dll"] = [IO.FileInfo] $image
        }
    }
    $content
}

# The compiler's path and the platform that it compiles for. Nothing where NuGet cannot supply it.
function Get-Crossgen {
    $project, $assets = (Get-RepositoryPath build/Crossgen.proj), (Get-RepositoryPath build/obj/project.assets.json)
    Invoke-WhenChanged crossgen -From $project -To $assets { $null = dotnet restore $project --verbosity quiet 2>&1 }
    if ([IO.File]::Exists($assets)) {
        $restored = ([IO.File]::ReadAllText($assets) | ConvertFrom-Json -AsHashtable).project
        $package = @($restored.frameworks.Values)[0].downloadDependencies |
            Where-Object name -Like '*.crossgen2.*' | Select-Object -First 1
        $version = $package.version.Trim('[]').Split(',')[0]
        $tools = Join-Path $restored.restore.packagesPath $package.name $version tools
        $program = Join-Path $tools ($IsWindows ? 'crossgen2.exe' : 'crossgen2')
        if ([IO.File]::Exists($program)) {
            return @{ Program = $program; Platform = $package.name.Split('.')[-1].Replace('-musl', '') }
        }
    }
    Write-Information 'NuGet did not supply Crossgen2, so first calls will be slower. Delete out/stamps to retry.'
}
