# How the ring fits in v3 were made: one wild fit, and ux that scatter by more than their errors. It replaces none.
[CmdletBinding()]
param([string] $Destination = "$PSScriptRoot/v3")

$ErrorActionPreference = 'Stop'
Import-Module "$PSScriptRoot/../../out/Sola"
$rows = 0..13 | ForEach-Object { "0,$(600 + 20 * $_),$(30 * ($_ % 2)),5,$($_ -eq 7 ? 900 : 10),8" }
$table = Join-Path ([IO.Path]::GetTempPath()) fits.csv
@('n,l,ux,d_ux,uy,d_uy') + $rows | Set-Content -LiteralPath $table
$fit = Get-SolaRingFit -LiteralPath $table
Remove-Item -LiteralPath $table
'fits', 'h5' | ForEach-Object { $fit | Export-SolaData "$Destination/ringfits.$_" }
