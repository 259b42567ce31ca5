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
$distances = 0..11 | ForEach-Object { 7 + 2 * $_ }
$measurements = New-SolaMeasurement -Filter f, p1, p2, p3, p4 -Geometry oi, ew, ns -Distance $distances
$kernel = $measurements | New-SolaKernel
$kernel | Export-SolaData "$Folder/kernels.fits" -Force
$measurements | New-SolaNoise -Hours 24 | Export-SolaData "$Folder/noise.fits" -Force

$case = Get-Content -LiteralPath "$PSScriptRoot/flows.json" -Raw | ConvertFrom-Json
$case.gridSize = 2 * $kernel.Values.Shape[-1]
$case | ConvertTo-Json | Set-Content -LiteralPath "$Folder/case.json"
