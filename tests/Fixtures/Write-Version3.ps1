# How the inversions in v3 were made. It replaces none: they stand for files that users already have.
[CmdletBinding()]
param([string] $Destination = "$PSScriptRoot/v3")

$ErrorActionPreference = 'Stop'
$WarningPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../../out/Sola"
$folder = [IO.Directory]::CreateDirectory($Destination).FullName

$measurements = New-SolaMeasurement f oi, ew 6
$problem = @{
    Kernel = $measurements | New-SolaKernel -Size 7 -LayerCount 3 -MaximumDepth 2
    Noise  = $measurements | New-SolaNoise -Hours 2 -Size 7
}
$inversion = New-SolaTarget -Depth 1 -Quantity vx -Fwhm 4 -DepthFwhm 2 | Invoke-SolaInversion @problem
'fits', 'h5' | ForEach-Object { $inversion | Export-SolaData "$folder/inversions.$_" }
