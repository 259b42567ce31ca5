<#
.SYNOPSIS
Times Measure-SolaTravelTime from a file to 180 maps (5 ridges x 3 geometries x 12 distances), beside NumPy.

.DESCRIPTION
The cube is 256 x 256 x 640, in single precision. Sola's time includes cleaning it and fitting its spectrum; the
baseline does neither, and is given the ridges. Times are medians of warm runs. The two differ in their references and
pass bands, so it asks only that the typical map correlates at 0.95.

.PARAMETER Runs
Warm runs of each side.

.PARAMETER Memory
Instead, measures a day of 512 x 512 under -MemoryLimit 2GB in a process of its own, and gives that process's peak.
#>
[CmdletBinding()]
param([ValidateRange(1, 100)] [int] $Runs = 3, [switch] $Memory, [Parameter(DontShow)] [string] $PeakOf)

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../out/Sola"
. "$PSScriptRoot/Cases.ps1"

$distances = 0..11 | ForEach-Object { 6 + 2 * $_ }
$measurement = New-SolaMeasurement -Filter f, p1, p2, p3, p4 -Geometry oi, ew, ns -Distance $distances

if ($PeakOf) {
    $time = Measure-Command { Get-SolaCube $PeakOf | Measure-SolaTravelTime -Measurement $measurement -MemoryLimit 2GB }
    $peak = [Diagnostics.Process]::GetCurrentProcess().PeakWorkingSet64
    '180 maps of a day of 512 x 512 took {0:F1} s, and the process {1:F2} GB.' -f $time.TotalSeconds, ($peak / 1GB)
    exit [int] ($peak -gt 2GB)
}
if ($Memory) {
    $program, $arguments = Get-ScriptCommand $PSCommandPath '-PeakOf', (Get-CubeFile 512 24)
    & $program @arguments
    if ($LASTEXITCODE -ne 0) {
        throw 'Measuring failed, or passed its limit.'
    }
    return
}

$cube = Get-CubeFile 256 8
$seconds = foreach ($run in 0..$Runs) {
    [GC]::Collect()
    $watch = [Diagnostics.Stopwatch]::StartNew()
    $maps = Get-SolaCube $cube | Measure-SolaTravelTime -Measurement $measurement -Periodic
    $watch.Elapsed.TotalSeconds
}

$folder = [IO.Directory]::CreateTempSubdirectory('sola-times').FullName
try {
    $maps | Export-SolaData "$folder/tau.fits"
    $rows = $maps.Spectrum.Ridges | ForEach-Object { "$($_.Order),$($_.Wavenumber),$($_.Frequency)" }
    @('order,wavenumber,frequency') + $rows | Set-Content -LiteralPath "$folder/ridges.csv"
    $options = '--ridges', "$folder/ridges.csv", '--compare', "$folder/tau.fits", '--runs', ($Runs + 1), '--distances'
    $numPy = Invoke-Python measure.py (@($cube) + $options + $distances) | ConvertFrom-Json
}
finally {
    Remove-Item -LiteralPath $folder -Recurse
}
if (-not ($numPy.correlation -gt 0.95)) {
    throw "The typical map correlates with NumPy's at only $($numPy.correlation)."
}

$ours, $theirs = (Get-WarmMedian $seconds), (Get-WarmMedian $numPy.seconds)
"180 maps from 256 x 256 x 640, on $([Environment]::ProcessorCount) cores of $(Get-ProcessorName)."
'Sola: {0:F2} s ({1:F2} s the first time). {2}: {3:F2} s.' -f $ours, $seconds[0], $numPy.library, $theirs
'Sola is {0:F1} times as fast. The typical map correlates at {1:F3}.' -f ($theirs / $ours), $numPy.correlation
