<#
.SYNOPSIS
Makes 180 kernels and their noise, as parameters of Invoke-SolaInversion. Sola must be loaded.
#>
[CmdletBinding()]
param([ValidateSet('born', 'born63')] [string] $Case = 'born')

$box = $Case -eq 'born63' ? @{ Size = 63 } : @{}
$distances = 0..11 | ForEach-Object { 7 + 2 * $_ }
$measurements = New-SolaMeasurement -Filter f, p1, p2, p3, p4 -Geometry oi, ew, ns -Distance $distances
@{ Kernel = $measurements | New-SolaKernel @box; Noise = $measurements | New-SolaNoise -Hours 24 @box }
