<#
.SYNOPSIS
Writes the born case: 180 of Sola's own kernels, their noise, and 30 targets.
#>
[CmdletBinding()]
param([Parameter(Mandatory)] [string] $Folder)

$ErrorActionPreference = 'Stop'
$ProgressPreference = $WarningPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../out/Sola"

$null = New-Item $Folder -ItemType Directory -Force
$made = & "$PSScriptRoot/New-BornInput.ps1"
$made.Kernel | Export-SolaData "$Folder/kernels.fits" -Force
$made.Noise | Export-SolaData "$Folder/noise.fits" -Force

$case = Get-Content -LiteralPath "$PSScriptRoot/flows.json" -Raw | ConvertFrom-Json
$case.gridSize = 2 * $made.Kernel.Values.Shape[-1]
$case | ConvertTo-Json | Set-Content -LiteralPath "$Folder/case.json"
