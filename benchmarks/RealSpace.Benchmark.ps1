<#
.SYNOPSIS
Solves real-space SOLA for 120 measurements and 10 shifts, whose matrix would take 11 GB, within a limit on memory.

.DESCRIPTION
The kernels and noise are Sola's own, and are read from files. It fails if the process ever holds more than the limit.

.PARAMETER MemoryLimit
In bytes.
#>
[CmdletBinding()]
param([long] $MemoryLimit = 4GB)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../out/Sola"
. "$PSScriptRoot/Cases.ps1"

$folder = [IO.Directory]::CreateDirectory("$caseRoot/real-space").FullName
if (-not (Test-Path -LiteralPath "$folder/noise.fits")) {
    $distances = 3..12 | ForEach-Object { 2 * $_ }
    $measurements = New-SolaMeasurement -Filter f, p1, p2, p3 -Geometry oi, ew, ns -Distance $distances
    $measurements | New-SolaKernel | Export-SolaData "$folder/kernels.fits" -Force
    $measurements | New-SolaNoise | Export-SolaData "$folder/noise.fits"
}

$inputs = @{ Kernel = Get-SolaKernel "$folder/kernels.fits"; Noise = Get-SolaNoise "$folder/noise.fits" }
$inputs.MassConserving = $false
$target = New-SolaTarget 2 -Quantity vx -Fwhm 15 -DepthFwhm 2
$watch = [Diagnostics.Stopwatch]::StartNew()
$inversion = $target | Invoke-SolaInversion @inputs -Mu 1e-7 -Method RealSpace -Shifts 10 -MemoryLimit $MemoryLimit
$peak = [Diagnostics.Process]::GetCurrentProcess().PeakWorkingSet64

'{0} measurements and 10 shifts took {1:F1} s and {2:F1} GB, on {3} cores of {4}.' -f $inputs.Kernel.Measurements.Count,
    $watch.Elapsed.TotalSeconds, ($peak / 1GB), [Environment]::ProcessorCount, (Get-ProcessorName)
$inversion | Format-Table RelativeMisfit, Noise, ReachedDepth, ReachedFwhm
if ($peak -gt $MemoryLimit) {
    throw 'The process held more than the limit.'
}
