<#
.SYNOPSIS
Maps the horizontal flow at ten depths in one pipeline, and saves the maps, the weights and a table of their figures.

.DESCRIPTION
Give your own three files, or none to have them made from the built-in solar model with a supergranule in it. The
targets widen with depth, where the waves see less detail.

.PARAMETER Destination
The folder for flows.fits, inversions.fits and figures.csv.

.PARAMETER NoiseLevel
The noise of every map, in m/s. By default each has the least total error.
#>
[CmdletBinding(DefaultParameterSetName = 'Model')]
param(
    [Parameter(Mandatory, Position = 0)] [string] $Destination,
    [Parameter(Mandatory, ParameterSetName = 'Files')] [string] $KernelPath,
    [Parameter(Mandatory, ParameterSetName = 'Files')] [string] $NoisePath,
    [Parameter(Mandatory, ParameterSetName = 'Files')] [string] $TravelTimePath,
    [double] $NoiseLevel,
    [switch] $Force
)

$ErrorActionPreference = 'Stop'
if (-not (Get-Module Sola)) {
    Import-Module "$PSScriptRoot/../out/Sola"
}

if ($KernelPath) {
    $kernel = Get-SolaKernel -LiteralPath $KernelPath
    $noise = Get-SolaNoise -LiteralPath $NoisePath
    $travelTime = Get-SolaTravelTime -LiteralPath $TravelTimePath
}
else {
    $measurements = New-SolaMeasurement
    $kernel = $measurements | New-SolaKernel
    $noise = $measurements | New-SolaNoise -Hours 24
    $travelTime = New-SolaTravelTime -Kernel $kernel -Supergranule -Noise $noise -Seed 1
}

$tradeOff = $NoiseLevel ? @{ NoiseLevel = $NoiseLevel } : @{}
$inversions = 0.25, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 5 |
    ForEach-Object { New-SolaTarget -Depth $_ -Quantity vx, vy -Fwhm (12 + 2 * $_) -DepthFwhm (1.5 + $_ / 2) } |
    Invoke-SolaInversion -Kernel $kernel -Noise $noise @tradeOff

$folder = (New-Item -ItemType Directory -Path $Destination -Force).FullName
$inversions | Get-SolaMap -TravelTime $travelTime | Export-SolaData "$folder/flows.fits" -Force:$Force
$inversions | Export-SolaData "$folder/inversions.fits" -Force:$Force
$inversions | Select-Object Quantity, Depth, Noise, TotalError, Gain, ExpectedCorrelation, Radius, Reached* |
    Export-Csv -LiteralPath "$folder/figures.csv" -NoClobber:(-not $Force)
$inversions
