<#
.SYNOPSIS
Makes the inputs of the example in Jackiewicz et al. (2012), from the built-in solar model.

.DESCRIPTION
Unfiltered point-to-point mean travel times, their sound-speed kernels down to 20 Mm in a box 91 Mm wide, their noise
for 8 hours, a target 20 Mm wide with the kernels' own depth profile, and ten values of mu.

.PARAMETER Distance
Between the two points, in Mm.

.PARAMETER Angle
Of the line between them, in degrees.

.PARAMETER PixelSize
In Mm.

.PARAMETER LayerCount
How many layers the kernels have.
#>
[CmdletBinding()]
param(
    [double[]] $Distance = 15,
    [double[]] $Angle = 0,
    [double] $PixelSize = 1,
    [int] $LayerCount = 80
)

$measurements = New-SolaMeasurement -Filter all -Geometry pp-mn -Distance $Distance -Angle $Angle
$box = @{ PixelSize = $PixelSize; Size = 2 * [Math]::Floor(45 / $PixelSize) + 1 }
[pscustomobject] @{
    Kernel = $measurements | New-SolaKernel @box -Quantity c2 -MaximumDepth 20 -LayerCount $LayerCount
    Noise  = $measurements | New-SolaNoise @box -Hours 8
    Target = New-SolaTarget -MatchKernel -Fwhm 20
    Mu     = 0..9 | ForEach-Object { [Math]::Pow(10, (2 * $_ - 12) / 3) }
}
