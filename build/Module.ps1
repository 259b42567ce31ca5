# Builds out/Sola, doing only the steps whose inputs have changed.

. "$PSScriptRoot/Precompile.ps1"

function Build-Module {
    $settings = Get-ChildItem -LiteralPath (Get-RepositoryPath) -File -Force |
        Where-Object Name -Match '^(Directory\..*|\.editorconfig)$'
    $code = @(Get-SourceFile src) + $settings
    $binaries = Get-RepositoryPath src/Sola.PowerShell/bin/Release/net10.0
    Invoke-WhenChanged compile -From $code -To "$binaries/Sola.PowerShell.dll" {
        Write-Step Compile
        $project = Get-RepositoryPath src/Sola.PowerShell
        Invoke-Program dotnet 'build', $project, '--configuration', 'Release', '--verbosity', 'quiet'
    }

    $content = (Get-ModuleContent $binaries) + (Get-PrecompiledContent $binaries)
    $sources = @($content.Values) + @(Get-SourceFile module, build, docs/cmdlets) + $settings
    Invoke-WhenChanged module -From $sources -To (Get-RepositoryPath out/Sola/Sola.psd1) {
        Sync-Folder (Get-RepositoryPath out/Sola) $content
        Invoke-Script "$PSScriptRoot/Write-Metadata.ps1" '-Version', (Get-Property Directory.Build.props Version)
    }
}

function Invoke-WhenChanged([string] $Step, [IO.FileInfo[]] $From, [string] $To, [scriptblock] $Action) {
    $stamp = Get-RepositoryPath "out/stamps/$Step"
    $lines = $From | ForEach-Object { "$($_.FullName) $($_.Length) $($_.LastWriteTimeUtc.Ticks)" }
    $state = ($lines | Sort-Object) -join "`n"
    if ([IO.File]::Exists($To) -and [IO.File]::Exists($stamp) -and [IO.File]::ReadAllText($stamp) -ceq $state) {
        return
    }
    $null = [IO.Directory]::CreateDirectory((Split-Path $stamp))
    [IO.File]::Delete($stamp)
    & $Action
    [IO.File]::WriteAllText($stamp, $state)
}

# Maps each path inside the module to the file that it is copied from.
function Get-ModuleContent([string] $Binaries) {
    $content = @{}
    # HarfBuzz's native library stays behind: it serves text shaping, which the plots do not use.
    $shipped = '^[^/]+\.dll$|^runtimes/((linux|win)-(x64|arm64)|osx)/native/libSkiaSharp\.(so|dll|dylib)$'
    foreach ($file in Get-ChildItem -LiteralPath $Binaries -File -Recurse) {
        $path = [IO.Path]::GetRelativePath($Binaries, $file.FullName).Replace('\', '/')
        if ($path -match $shipped) {
            $content["lib/$path"] = $file
        }
    }
    foreach ($file in Get-SourceFile module | Where-Object Name -NE Sola.psd1) {
        $content[[IO.Path]::GetRelativePath((Get-RepositoryPath module), $file.FullName).Replace('\', '/')] = $file
    }
    foreach ($name in 'LICENSE', 'THIRD-PARTY-NOTICES.txt') {
        $content[$name] = [IO.FileInfo] (Get-RepositoryPath $name)
    }
    $restored = Get-Restored
    $notices = @{
        SkiaSharp = 'SkiaSharp.NativeAssets.Win32', 'THIRD-PARTY-NOTICES.txt'
        ScottPlot = 'ScottPlot', 'Notices/NOTICES.txt'
    }
    foreach ($name in $notices.Keys) {
        $package, $file = $notices[$name]
        foreach ($library in $restored.libraries.Keys -like "$package/*") {
            $folder = Join-Path $restored.project.restore.packagesPath $restored.libraries[$library].path
            $content["Notices/$name.txt"] = [IO.FileInfo] (Join-Path $folder $file)
        }
    }
    $content
}

function Sync-Folder([string] $Folder, [hashtable] $Content) {
    # A changed file is deleted, not overwritten: a running session may have the old one mapped.
    foreach ($file in Get-ChildItem -LiteralPath ([IO.Directory]::CreateDirectory($Folder)) -File -Recurse) {
        $source = $Content[[IO.Path]::GetRelativePath($Folder, $file.FullName).Replace('\', '/')]
        if (-not $source -or $source.Length -ne $file.Length -or $source.LastWriteTimeUtc -ne $file.LastWriteTimeUtc) {
            $file.Delete()
        }
    }
    foreach ($path in $Content.Keys) {
        $copy = [IO.FileInfo] (Join-Path $Folder $path)
        if (-not $copy.Exists) {
            $copy.Directory.Create()
            $Content[$path].CopyTo($copy.FullName).LastWriteTimeUtc = $Content[$path].LastWriteTimeUtc
        }
    }
}
