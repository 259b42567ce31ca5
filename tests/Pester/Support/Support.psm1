# Helpers for the Pester tests. Those that skip must be called inside an It block.

. "$PSScriptRoot/../../../build/Common.ps1"

$script:pythons = @{}
$script:sampleFolder = $null

# The path of a file in the optional ../shared/data. Skips the test where that folder is absent.
function Get-SharedData([string] $RelativePath) {
    $folder = Get-RepositoryPath ../shared/data
    if (-not (Test-Path -LiteralPath $folder)) {
        Set-ItResult -Skipped -Because '../shared/data is not there.'
    }
    Join-Path $folder $RelativePath
}

# A file of a NuGet package that tests/Pester/Tools.csproj or the module's build has fetched.
function Get-PackageFile([string] $RelativePath) {
    Join-Path (Get-Restored).project.restore.packagesPath $RelativePath
}

# Fills a folder with small kernels.fits, noise.fits and tau.fits, which are computed once for each build.
function Copy-SampleData([string] $Destination) {
    if (-not $script:sampleFolder) {
        $lock = Wait-Lock (Get-RepositoryPath out/sample.lock)
        try {
            $script:sampleFolder = Build-SampleData (Get-RepositoryPath out/sample)
        }
        finally {
            $lock.Dispose()
        }
    }
    $null = [IO.Directory]::CreateDirectory($Destination)
    Get-ChildItem -LiteralPath $script:sampleFolder -Filter *.fits |
        ForEach-Object { $null = $_.CopyTo((Join-Path $Destination $_.Name)) }
}

# Test files run side by side, and only one may write what they share.
function Wait-Lock([string] $Path) {
    $deadline = [datetime]::UtcNow.AddMinutes(5)
    while ($true) {
        try {
            return [IO.File]::Open($Path, 'OpenOrCreate', 'ReadWrite', 'None')
        }
        catch [IO.IOException] {
            if ([datetime]::UtcNow -gt $deadline) {
                throw
            }
            Start-Sleep -Milliseconds 100
        }
    }
}

function Build-SampleData([string] $Folder) {
    $libraries = 'Core', 'PowerShell' | ForEach-Object { Get-RepositoryPath "out/Sola/lib/Sola.$_.dll" }
    $build = (Get-FileHash -LiteralPath ($libraries + $PSCommandPath)).Hash
    if ("$build" -ne (Get-Content -LiteralPath "$Folder/build" -ErrorAction Ignore)) {
        Remove-Item -LiteralPath $Folder -Recurse -ErrorAction Ignore
        $null = Invoke-ChildShell -ArgumentList ([IO.Directory]::CreateDirectory($Folder).FullName) {
            Set-Location -LiteralPath $args[0]
            $measurements = New-SolaMeasurement -Filter f, p1 -Geometry oi, ew, ns -Distance 8, 14
            $kernel = $measurements | New-SolaKernel -Size 41 -MaximumDepth 8 -LayerCount 16
            $noise = $measurements | New-SolaNoise -Size 41
            $kernel | Export-SolaData kernels.fits
            $noise | Export-SolaData noise.fits
            New-SolaTravelTime $kernel -Supergranule -Noise $noise -Seed 1 -Size 64 | Export-SolaData tau.fits
        }
        Set-Content -LiteralPath "$Folder/build" "$build"
    }
    $Folder
}

# The path of an outside program, such as fitsverify. Skips the test where it is not installed.
function Get-Checker([string] $Name) {
    $program = Get-Command $Name -CommandType Application -ErrorAction Ignore | Select-Object -First 1
    if (-not $program) {
        Set-ItResult -Skipped -Because "$Name is not installed."
    }
    $program.Source
}

# Runs Python code, or a .py file, and returns the lines it prints. Skips the test where no Python has the modules.
function Invoke-Python([string] $Script, [string[]] $ArgumentList = @(), [string[]] $Module = 'astropy') {
    $probe = "import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, sys.argv[1:])))"
    $script:pythons["$Module"] ??= Get-Command /usr/bin/python3, python3 -CommandType Application -ErrorAction Ignore |
        Where-Object { $null = & $_ -B -c $probe @Module 2>&1; $LASTEXITCODE -eq 0 } | Select-Object -First 1
    $python = $script:pythons["$Module"]
    if (-not $python) {
        Set-ItResult -Skipped -Because "Python with $($Module -join ', ') is not installed."
    }
    [string[]] $source = $Script -match '^[^\n]+\.py$' ? $Script : ('-c', $Script)
    Invoke-Checked $python.Source (@('-B') + $source + $ArgumentList)
}

<#
Runs a script block in a new PowerShell process, with Sola imported unless -NoImport is given, and returns the lines it
prints. Arguments reach it as text. Any error in it is thrown here.
#>
function Invoke-ChildShell {
    param([scriptblock] $Script, [string[]] $ArgumentList = @(), [hashtable] $Environment = @{}, [switch] $NoImport)

    $file = Join-Path ([IO.Path]::GetTempPath()) "sola-test-$([guid]::NewGuid()).ps1"
    $import = $NoImport ? '' : "Import-Module '$((Get-RepositoryPath out/Sola).Replace("'", "''"))'"
    Set-Content -LiteralPath $file "`$ErrorActionPreference = 'Stop'", $import, "& {$Script} @args"
    try {
        Invoke-ScriptFile $file $ArgumentList $Environment
    }
    finally {
        Remove-Item -LiteralPath $file
    }
}

# Runs a script in a new PowerShell process, as Invoke-Checked runs a program.
function Invoke-ScriptFile([string] $Path, [string[]] $ArgumentList = @(), [hashtable] $Environment = @{}) {
    $program, $arguments = Get-ScriptCommand $Path $ArgumentList
    Invoke-Checked $program $arguments $Environment
}

# Runs a program in the current location and returns the lines it prints. Throws with all its output where it fails.
function Invoke-Checked([string] $Program, [string[]] $ArgumentList = @(), [hashtable] $Environment = @{}) {
    $start = [Diagnostics.ProcessStartInfo]::new($Program, $ArgumentList)
    $start.WorkingDirectory = (Get-Location -PSProvider FileSystem).ProviderPath
    $start.RedirectStandardOutput = $start.RedirectStandardError = $true
    $start.Environment['NO_COLOR'] = '1'
    foreach ($name in $Environment.Keys) {
        $start.Environment[$name] = $Environment[$name]
    }
    $process = [Diagnostics.Process]::Start($start)
    $errors = $process.StandardError.ReadToEndAsync()
    $output = $process.StandardOutput.ReadToEnd()
    $process.WaitForExit()
    if ($process.ExitCode -ne 0) {
        throw "$(Split-Path $Program -Leaf) ended with exit code $($process.ExitCode).`n$output$($errors.Result)"
    }
    if ($output) {
        $output.TrimEnd() -split '\r?\n'
    }
}
