<#
.SYNOPSIS
Makes the inputs of the example in Jackiewicz et al. (2012), from the built-in solar model.

.DESCRIPTION
Unfiltered point-to-point mean travel times, their sound-speed kernels in 80 layers down to 20 Mm and a box 91 Mm wide,
their noise for 8 hours, a target 20 Mm wide with the kernels' own depth profile, and ten values of mu from 0.01 to 10.

.PARAMETER Distance
Between the two points, in Mm.

.PARAMETER Angle
Of the line between them, in degrees.

.PARAMETER PixelSize
In Mm.
#>
[CmdletBinding()]
param(
    [double[]] $Distance = 15,
    [double[]] $Angle = 0,
    [double] $PixelSize = 1
)

$measurements = New-SolaMeasurement -Filter all -Geometry pp-mn -Distance $Distance -Angle $Angle
$box = @{ PixelSize = $PixelSize; Size = 2 * [Math]::Floor(45 / $PixelSize) + 1 }
[pscustomobject] @{
    Kernel = $measurements | New-SolaKernel @box -Quantity c2 -MaximumDepth 20 -LayerCount 80
    Noise  = $measurements | New-SolaNoise @box -Hours 8
    Target = New-SolaTarget -MatchKernel -Fwhm 20
    Mu     = 0..9 | ForEach-Object { 0.01 * [Math]::Pow(10, $_ / 3) }
}
