<#
.SYNOPSIS
Goes from a simulated Dopplergram cube to maps of vx, vy and vz, and sets them beside the truth.

.DESCRIPTION
Waves are stepped through a known field of supergranules, with no kernel. Everything after that is what an observer
would do, with no setting touched but -MassConserving, and -Periodic for a cube that repeats at its edges.

.PARAMETER OutputPath
The folder for the picture. That of an earlier run is replaced.

.PARAMETER Seed
Chooses the flow and the waves' sources.

.PARAMETER Size
The side of the cube, in pixels of 1.46 Mm.

.PARAMETER PassThru
Gives the rows as objects, in place of the printed table.
#>
[CmdletBinding()]
param(
    [string] $OutputPath = "$PSScriptRoot/../out/examples",
    [int] $Seed = 1,
    [int] $Size = 96,
    [switch] $PassThru
)

$ErrorActionPreference = 'Stop'
if (-not (Get-Module Sola)) {
    Import-Module "$PSScriptRoot/../out/Sola"
}

$clock = [Diagnostics.Stopwatch]::StartNew()
$truth = [Sola.Forward.Perturbation]::Supergranulation($Size, 1.46, 150, $Seed)
$cube = New-SolaCube $truth -Hours 24 -Seed $Seed

$measurements = New-SolaMeasurement -Filter f, p1, p2 -Geometry oi, ew, ns -Distance 8, 14, 20
$tau = $cube | Measure-SolaTravelTime -Measurement $measurements -Periodic
$kernel = New-SolaKernel -TravelTime $tau
$noise = New-SolaNoise -TravelTime $tau
$maps = 1, 2, 3.5 | New-SolaTarget -Quantity vx, vy, vz -Fwhm 15 -DepthFwhm 2 |
    Invoke-SolaInversion -Kernel $kernel -Noise $noise -MassConserving |
    Get-SolaMap -TravelTime $tau -Periodic

$picture = Join-Path (New-Item $OutputPath -ItemType Directory -Force).FullName demo.png
$maps | Export-SolaPlot $picture -Truth $truth -Force -Scale 1.5 -Title 'From a day of simulated Dopplergrams'

$rows = foreach ($map in $maps) {
    $found = $map.Values.ToArray()
    $flow = $truth.Map($map.Quantity, $map.Depth, $map.Width, $map.Height, $map.PixelSize).ToArray()
    $both = $squared = 0.0
    for ($i = 0; $i -lt $found.Length; $i++) {
        $both += $flow[$i] * ($found[$i] - $map.Mean)
        $squared += $flow[$i] * $flow[$i]
    }

    $speed = [Math]::Sqrt($squared / $found.Length)
    [pscustomobject] @{
        Quantity     = $map.Quantity
        Depth        = $map.Depth
        Correlation  = $both / $found.Length / $speed / $map.Scatter
        Truth        = $speed
        Found        = $map.Scatter
        Noise        = $map.Noise
        ReachedDepth = $map.ReachedDepth
    }
}

if ($PassThru) {
    return $rows
}

"A day of $Size x $Size Dopplergrams, measured in $($measurements.Count) ways. Flows are rms values in m/s."
$rows | Format-Table @(
    'Quantity'
    @{ Label = 'Depth (Mm)'; Expression = 'Depth'; FormatString = 'F1' }
    @{ Label = 'Reached'; Expression = 'ReachedDepth'; FormatString = 'F1' }
    @{ Label = 'Correlation'; Expression = 'Correlation'; FormatString = 'F2' }
    foreach ($name in 'Truth', 'Found', 'Noise') { @{ Expression = $name; FormatString = 'F1' } }
)
'Correlation is with the true flow. A map is weaker than that, since its averaging kernel is 15 Mm wide.'
'Done in {0:F0} s. The maps and the truth are in {1}' -f $clock.Elapsed.TotalSeconds, $picture
