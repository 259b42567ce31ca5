<#
.SYNOPSIS
The script that a user runs: from the files of kernels, noise and travel times to a file of maps.
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory)] [string] $Folder,
    [Parameter(Mandatory)] [string] $TravelTimePath,
    [Parameter(Mandatory)] [string] $MapPath,

    # With spaces between them, since a new process takes no arrays.
    [Parameter(Mandatory)] [string] $Quantity,
    [Parameter(Mandatory)] [string] $Depth,
    [Parameter(Mandatory)] [double] $Fwhm,
    [Parameter(Mandatory)] [double] $DepthFwhm,
    [Parameter(Mandatory)] [double] $Mu,

    # Solves the baseline's periodic problem, in place of the default.
    [int] $GridSize
)

$ErrorActionPreference = 'Stop'
$ProgressPreference = $WarningPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../out/Sola"

# The baseline's cost: the paper's, without mass conservation.
$cost = @{ Mu = $Mu; MassConserving = $false } + ($GridSize ? @{ GridSize = $GridSize } : @{})
New-SolaTarget -Depth (-split $Depth) -Quantity (-split $Quantity) -Fwhm $Fwhm -DepthFwhm $DepthFwhm |
    Invoke-SolaInversion -Kernel "$Folder/kernels.fits" -Noise "$Folder/noise.fits" @cost |
    Get-SolaMap -TravelTime $TravelTimePath |
    Export-SolaData $MapPath -Force
