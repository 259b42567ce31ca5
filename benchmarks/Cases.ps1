# What the benchmarks share: their cases, and a process for each side.

. "$PSScriptRoot/../build/Common.ps1"
$caseRoot = $env:SOLA_CASES ?? "$PSScriptRoot/../out/cases"

# Debian's own Python comes first, since its NumPy is the one on OpenBLAS.
function Invoke-Python([string] $Script, [string[]] $Argument) {
    $python = Get-Command /usr/bin/python3, python3 -CommandType Application -ErrorAction Ignore |
        Select-Object -First 1
    $needs = 'python3 with numpy, scipy, astropy and threadpoolctl. docs/performance.md lists the packages.'
    if (-not $python) {
        throw "The baseline needs $needs"
    }

    # OpenBLAS must choose its own kernel, unless the benchmark holds it to one.
    [string[]] $kernel = $env:SOLA_OPENBLAS_KERNEL ? "OPENBLAS_CORETYPE=$env:SOLA_OPENBLAS_KERNEL" : @()
    env -u OPENBLAS_CORETYPE -u OPENBLAS_L2_SIZE @kernel $python.Source -B "$PSScriptRoot/baseline/$Script" @Argument
    if ($LASTEXITCODE -ne 0) {
        throw "$Script failed. It needs $needs"
    }
}

# A case's folder and settings. Its files are written the first time. Nothing where a case needs data that are absent.
function Get-Case([string] $Name) {
    if ($Name -eq 'flows') {
        $folder = "$PSScriptRoot/../../shared/data/flows"
        return (Test-Path -LiteralPath $folder) ? @{ Folder = $folder; CaseFile = "$PSScriptRoot/flows.json" } : $null
    }
    if (-not (Test-Path -LiteralPath "$caseRoot/$Name/case.json")) {
        if ($Name -like 'born*') {
            Invoke-Script "$PSScriptRoot/Write-BornCase.ps1" $Name, "$caseRoot/$Name"
        }
        else {
            Invoke-Python make_case.py $Name, "$caseRoot/$Name"
        }
    }
    @{ Folder = "$caseRoot/$Name"; CaseFile = "$caseRoot/$Name/case.json" }
}

# The path of a quiet cube in single precision, which is written the first time.
function Get-CubeFile([int] $Size, [int] $Hours) {
    $path = "$((New-Item -ItemType Directory -Force $caseRoot).FullName)/cube-$Size-$Hours.fits"
    if (-not (Test-Path -LiteralPath $path)) {
        Invoke-Script "$PSScriptRoot/Write-Cube.ps1" "$path.part.fits", $Size, $Hours
        Invoke-Python measure.py "$path.part.fits", --single
        Move-Item -LiteralPath "$path.part.fits" $path
    }
    $path
}

function Measure-Baseline([hashtable] $Case, [int] $Runs) {
    Invoke-Python baseline.py $Case.Folder, $Case.CaseFile, --runs, $Runs | ConvertFrom-Json
}

function Measure-Sola([hashtable] $Case, [int] $Runs, [string[]] $Argument = @()) {
    $arguments = $Case.Folder, $Case.CaseFile, '-Runs', $Runs + $Argument
    $program, $arguments = Get-ScriptCommand "$PSScriptRoot/Invoke-Case.ps1" $arguments
    $json = & $program @arguments
    if ($LASTEXITCODE -ne 0) {
        throw "Sola failed on $($Case.Folder)."
    }
    $json | ConvertFrom-Json
}

# Names the instructions that the processes started after it will use. -Avx2 holds both sides to those.
function Select-InstructionSet([switch] $Avx2) {
    Add-Type -LiteralPath "$PSScriptRoot/PeakRate.cs" -CompilerOptions '-optimize'
    $instructions = [PeakRate]::InstructionSet(-not $Avx2)
    if ($Avx2) {
        if ($instructions -ne 'AVX2') {
            throw "-Avx2 needs a processor with AVX2, and this one has $instructions."
        }
        $env:DOTNET_EnableAVX512 = '0'
        $env:SOLA_OPENBLAS_KERNEL = 'Haswell'
    }
    $instructions
}

function Get-ProcessorName {
    $name = $IsWindows ? $env:PROCESSOR_IDENTIFIER : $IsMacOS ? (sysctl -n machdep.cpu.brand_string) : $null
    $facts = $IsLinux ? (Get-Content /proc/cpuinfo) -match '^(model name|cpu family|model)\s*:' : @()
    if ($facts.Count -ge 3) {
        $family, $model, $title = $facts[0..2] -replace '^.*?: '
        $name = "$title (family $family, model $model)"
    }
    $name ?? "$([Runtime.InteropServices.RuntimeInformation]::ProcessArchitecture)"
}

function Get-Median([double[]] $Seconds) {
    $sorted = @($Seconds | Sort-Object)
    ($sorted[[Math]::Floor(($sorted.Count - 1) / 2)] + $sorted[[Math]::Floor($sorted.Count / 2)]) / 2
}

# The median of all but the first run, which is cold.
function Get-WarmMedian([double[]] $Seconds) {
    Get-Median ($Seconds | Select-Object -Skip 1)
}

# The largest relative difference in any misfit or noise. A time means nothing unless both sides got the same answer.
function Assert-Agreement([psobject] $Expected, [psobject] $Actual, [double] $Tolerance = 1e-6) {
    [double[]] $wanted = $Expected.misfit + $Expected.noise
    [double[]] $found = $Actual.misfit + $Actual.noise
    $worst = $wanted.Count -eq $found.Count ? 0.0 : [double]::NaN
    foreach ($i in 0..($wanted.Count - 1)) {
        $worst = [Math]::Max($worst, [Math]::Abs([double] $found[$i] / $wanted[$i] - 1))
    }
    if (-not ($worst -le $Tolerance)) {
        throw "The figures differ by $worst, which is over $Tolerance."
    }
    $worst
}
