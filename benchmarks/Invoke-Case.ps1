<#
.SYNOPSIS
Times one job, from the files to every target's misfit and noise, and prints the result as baseline.py does.

.DESCRIPTION
Run it in a process of its own, so that the first run is cold and the peak memory is the job's. With several ways to
choose mu, the runs take turns, so that a machine whose speed drifts treats them alike.
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory)] [string] $Folder,
    [Parameter(Mandatory)] [string] $CaseFile,
    [int] $Runs = 1,
    [int] $Threads = [Environment]::ProcessorCount,
    [long] $MemoryLimit,

    # Also time -NoiseLevel and the corner.
    [switch] $Search,

    # Makes the born case's kernels and noise before the clock starts, and reads no file of them.
    [switch] $Born
)

$ErrorActionPreference = 'Stop'
$ProgressPreference = $WarningPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../out/Sola"

$case = Get-Content -LiteralPath $CaseFile -Raw | ConvertFrom-Json
$settings = @{ GridSize = $case.gridSize; ThrottleLimit = $Threads }
if ($MemoryLimit) {
    $settings.MemoryLimit = $MemoryLimit
}
$solver = $case.mu.Count -gt 1 ? 'Measure-SolaLCurve' : 'Invoke-SolaInversion'
$kernelFile, $noiseFile = "$Folder/kernels.fits", "$Folder/noise.fits"
$shape = @{ Depth = $case.depths; Quantity = $case.quantities; Fwhm = $case.fwhm; DepthFwhm = $case.depthFwhm }
$made = $Born ? (& "$PSScriptRoot/New-BornInput.ps1") : $null

function Invoke-Job([hashtable] $TradeOff, [Collections.Generic.List[double]] $Seconds) {
    [GC]::Collect()
    $clock = [Diagnostics.Stopwatch]::StartNew()
    $inputs = $made ?? @{
        Kernel = Get-SolaKernel -LiteralPath $kernelFile
        Noise  = Get-SolaNoise -LiteralPath $noiseFile
    }
    $results = New-SolaTarget @shape | & $solver @inputs @settings @TradeOff
    $Seconds.Add($clock.Elapsed.TotalSeconds)
    @{
        misfit      = @($results.Misfit)
        noise       = @($results.Noise)
        waveVectors = $results[0].SolvedWaveVectors
        lifted      = $results[0].LiftedWaveVectors
    }
}

$times = @{}
'seconds', 'noiseLevel', 'corner' | ForEach-Object { $times[$_] = [Collections.Generic.List[double]]::new() }
foreach ($run in 1..$Runs) {
    $figures = Invoke-Job @{ Mu = $case.mu.Count -gt 1 ? $case.mu : $case.mu[0] } $times.seconds
    if ($Search) {
        $null = Invoke-Job @{ NoiseLevel = ($figures.noise | Measure-Object -Average).Average } $times.noiseLevel
        $null = Invoke-Job @{} $times.corner
    }
}
$times + $figures + @{ peakBytes = [Diagnostics.Process]::GetCurrentProcess().PeakWorkingSet64 } |
    ConvertTo-Json -Compress
