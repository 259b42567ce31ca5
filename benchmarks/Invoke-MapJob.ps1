<#
.SYNOPSIS
The script that a user runs: from the files of kernels, noise and travel times to a file of maps.
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory)] [string] $Folder,
    [Parameter(Mandatory)] [string] $CaseFile,
    [Parameter(Mandatory)] [string] $TravelTimePath,
    [Parameter(Mandatory)] [string] $MapPath,

    # Solves the baseline's periodic problem, in place of the default.
    [switch] $OnGrid
)

$ErrorActionPreference = 'Stop'
$ProgressPreference = $WarningPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../out/Sola"

$case = Get-Content -LiteralPath $CaseFile -Raw | ConvertFrom-Json
# The baseline's cost: the paper's, without mass conservation.
$cost = @{ Mu = $case.mu[0]; MassConserving = $false } + ($OnGrid ? @{ GridSize = $case.gridSize } : @{})
New-SolaTarget -Depth $case.depths -Quantity $case.quantities -Fwhm $case.fwhm -DepthFwhm $case.depthFwhm |
    Invoke-SolaInversion -Kernel "$Folder/kernels.fits" -Noise "$Folder/noise.fits" @cost |
    Get-SolaMap -TravelTime $TravelTimePath |
    Export-SolaData $MapPath -Force
