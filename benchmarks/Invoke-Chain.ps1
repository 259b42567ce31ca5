<#
.SYNOPSIS
The script that an observer runs, from a cube to 12 maps on disk. It prints its figures as Name=value lines.

.DESCRIPTION
JSON would add a quarter of a second, which PowerShell takes to load its converter.
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory)] [string] $Module,
    [Parameter(Mandatory)] [string] $CubePath,
    [Parameter(Mandatory)] [string] $MapPath,
    [Parameter(Mandatory)] [long] $MemoryLimit,

    # 27 measurements on ridges and 12 of holography, which every release takes, in place of the default ones.
    [switch] $Listed
)

$ErrorActionPreference = 'Stop'
$ProgressPreference = $WarningPreference = 'SilentlyContinue'
$clock = [Diagnostics.Stopwatch]::StartNew()

function Complete-Stage([string] $Name) {
    "$Name=$($clock.Elapsed.TotalSeconds)"
    $clock.Restart()
}

Import-Module $Module
$choice = @{}
if ($Listed) {
    $choice.Measurement = @(
        New-SolaMeasurement -Filter f, p1, p2 -Geometry oi, ew, ns -Distance 8, 14, 20
        New-SolaMeasurement -Geometry holo-oi, holo-ew, holo-ns -FocusDepth 1, 2.5, 4, 6
    )
}
$targets = 1, 2, 3.5, 5 | New-SolaTarget -Quantity vx, vy, vz -Fwhm 15 -DepthFwhm 2
$clock.Restart()

$tau = Get-SolaCube -LiteralPath $CubePath | Measure-SolaTravelTime @choice -MemoryLimit $MemoryLimit
Complete-Stage Measuring
$kernel = New-SolaKernel -TravelTime $tau
Complete-Stage Kernels
$noise = New-SolaNoise -TravelTime $tau
Complete-Stage Noise
$inversions = $targets | Invoke-SolaInversion -Kernel $kernel -Noise $noise -MemoryLimit $MemoryLimit
Complete-Stage Inversion
$inversions | Get-SolaMap -TravelTime $tau | Export-SolaData $MapPath -Force
Complete-Stage Maps

"Measurements=$($tau.Measurements.Count)"
"Peak=$([Diagnostics.Process]::GetCurrentProcess().PeakWorkingSet64)"
