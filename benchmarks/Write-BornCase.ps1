<#
.SYNOPSIS
Writes a born case: 180 of Sola's own kernels, their noise, and 30 targets.
#>
[CmdletBinding()]
param([Parameter(Mandatory)] [string] $Case, [Parameter(Mandatory)] [string] $Folder)

$ErrorActionPreference = 'Stop'
$ProgressPreference = $WarningPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../out/Sola"

$null = New-Item $Folder -ItemType Directory -Force
$made = & "$PSScriptRoot/New-BornInput.ps1" $Case
$made.Kernel | Export-SolaData "$Folder/kernels.fits" -Force
$made.Noise | Export-SolaData "$Folder/noise.fits" -Force

$job = Get-Content -LiteralPath "$PSScriptRoot/flows.json" -Raw | ConvertFrom-Json
$job.gridSize = 2 * $made.Kernel.Values.Shape[-1]
$job | ConvertTo-Json | Set-Content -LiteralPath "$Folder/case.json"
