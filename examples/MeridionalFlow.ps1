<#
.SYNOPSIS
Finds the zonal and meridional flow from a ring of patches round the centre of the disc, and joins them into one map.

.DESCRIPTION
Give your own travel times, or none to have four days of ten patches made. Their Sun turns faster at the equator and
flows toward the poles, each patch is tracked at a rate of its own, and the travel times hold a false flow away from the
centre of the disc. The profile is in one frame, and free of that flow.

.PARAMETER Destination
The folder for profile.csv, profile.png and sun.png.

.PARAMETER TravelTimePath
Files of travel times with one set of measurements, from patches on both sides of the central meridian.
#>
[CmdletBinding()]
param(
    [Parameter(Mandatory, Position = 0)] [string] $Destination,
    [string[]] $TravelTimePath,
    [switch] $Force
)

$ErrorActionPreference = 'Stop'
if (-not (Get-Module Sola)) {
    Import-Module "$PSScriptRoot/../out/Sola"
}

if ($TravelTimePath) {
    $travelTimes = @(Get-SolaTravelTime $TravelTimePath)
    $kernel = New-SolaKernel -TravelTime $travelTimes[0]
    $noise = New-SolaNoise -TravelTime $travelTimes[0]
}
else {
    $measurements = New-SolaMeasurement -Filter f, p1 -Geometry oi, ew, ns -Distance 12
    $kernel = $measurements | New-SolaKernel -PixelSize 2 -MaximumDepth 8 -LayerCount 16
    $noise = $measurements | New-SolaNoise -PixelSize 2 -Hours 24
    $degree, $carrington = ([Math]::PI / 180), 456.03
    $travelTimes = foreach ($patch in 0..9) {
        # The patches lie 40 degrees from the centre of the disc, where the false flow is 12 m/s.
        $ring, $latitude, $side = (40 * $degree), (15 * ($patch % 5 - 2) * $degree), ($patch -lt 5 ? -1 : 1)
        $west = $side * [Math]::Acos([Math]::Cos($ring) / [Math]::Cos($latitude))
        $away = 12 / [Math]::Sin($ring)

        # Each is tracked 3 nHz slower than the Sun turns there, and 1 nHz is 4.373 m/s at the equator.
        $rate = $carrington - 70 * [Math]::Pow([Math]::Sin($latitude), 2) - 3
        $vx = 3 * 4.373 * [Math]::Cos($latitude) + $away * [Math]::Sin($west)
        $vy = 15 * [Math]::Sin(2 * $latitude) + $away * [Math]::Sin($latitude) * [Math]::Cos($west)
        New-SolaTravelTime $kernel -UniformFlow $vx, $vy -Noise $noise -Size 80 -Count 4 -Seed $patch `
            -Longitude (180 + $west / $degree) -FromMeridian ($west / $degree) -Latitude ($latitude / $degree) `
            -RotationRate $rate
    }
}

$inversions = New-SolaTarget -Depth 1 -Quantity vx, vy -Fwhm 15 -DepthFwhm 2 |
    Invoke-SolaInversion -Kernel $kernel -Noise $noise
$maps = $travelTimes | Get-SolaMap $inversions
$rows = $maps | Measure-SolaMap -By Latitude -Step 15

$folder = (New-Item -ItemType Directory -Path $Destination -Force).FullName
$rows | Export-SolaPlot "$folder/profile.png" -Force:$Force
$rows | Select-Object Quantity, Depth, Latitude, Mean, Noise, CentreToLimb |
    Export-Csv -LiteralPath "$folder/profile.csv" -NoClobber:(-not $Force)
$maps | Join-SolaMap -Average | Export-SolaPlot "$folder/sun.png" -Force:$Force
$rows
