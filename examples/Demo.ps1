<#
.SYNOPSIS
Goes from nothing to a recovered supergranule: model, kernels, noise, noisy travel times, and flow maps at four depths.

.DESCRIPTION
Each row of the table compares the recovered horizontal flow with the truth. Correlation and the peaks are taken over the
cell. An inversion aims at the true flow as its averaging kernel smooths it; MeasuredError is the rms difference from that
over the whole map, and should be within a few per cent of PredictedError, which was known before any travel time was seen.

.PARAMETER Seed
Chooses the noise.

.PARAMETER PassThru
Gives the rows as objects, in place of the printed table.
#>
[CmdletBinding()]
param([int] $Seed = 1, [switch] $PassThru)

$ErrorActionPreference = 'Stop'
if (-not (Get-Module Sola)) {
    Import-Module "$PSScriptRoot/../out/Sola"
}

$clock = [Diagnostics.Stopwatch]::StartNew()
$model = Get-SolaModel
$measurement = New-SolaMeasurement -Filter f, p1, p2 -Geometry oi, ew, ns -Distance 7, 10, 13, 16, 19
$kernel = $measurement | New-SolaKernel -Model $model
$noise = $measurement | New-SolaNoise -Model $model -Hours 24

$radius = 20
$truth = [Sola.Forward.Perturbation]::Supergranule(300, $radius)
$observed = New-SolaTravelTime -Kernel $kernel -Perturbation $truth -Noise $noise -Seed $Seed
$noiseless = New-SolaTravelTime -Kernel $kernel -Perturbation $truth

$inversions = 0.5, 1, 2, 3 | New-SolaTarget -Quantity vx, vy -Fwhm 10 -DepthFwhm 2 |
    Invoke-SolaInversion -Kernel $kernel -Noise $noise -NoiseLevel 30
$maps = $inversions | Get-SolaMap -TravelTime $observed -Periodic
$smoothed = $inversions | Get-SolaMap -TravelTime $noiseless -Periodic

$rows = foreach ($depth in $maps.Depth | Select-Object -Unique) {
    $squaredError = $pixels = $both = $squaredTruth = $squaredFound = $truePeak = $smoothedPeak = $foundPeak = 0.0
    foreach ($index in 0..($maps.Count - 1) | Where-Object { $maps[$_].Depth -eq $depth }) {
        $map = $maps[$index]
        $found = $map.Values.ToArray()
        $aimedAt = $smoothed[$index].Values.ToArray()
        $pixels += $found.Length
        for ($i = 0; $i -lt $found.Length; $i++) {
            $miss = $found[$i] - $aimedAt[$i]
            $squaredError += $miss * $miss
        }

        $reach = [int] ($radius / $map.PixelSize)
        foreach ($y in -$reach..$reach) {
            foreach ($x in -$reach..$reach) {
                $i = ($map.Height / 2 + $y) * $map.Width + $map.Width / 2 + $x
                $flow = $truth.At($map.Quantity, $x * $map.PixelSize, $y * $map.PixelSize, $depth)
                $both += $flow * $found[$i]
                $squaredTruth += $flow * $flow
                $squaredFound += $found[$i] * $found[$i]
                if ($flow -gt $truePeak) {
                    $truePeak, $smoothedPeak, $foundPeak = $flow, $aimedAt[$i], $found[$i]
                }
            }
        }
    }

    [pscustomobject] @{
        Depth          = $depth
        Correlation    = $both / [Math]::Sqrt($squaredTruth * $squaredFound)
        TruePeak       = $truePeak
        SmoothedPeak   = $smoothedPeak
        RecoveredPeak  = $foundPeak
        PredictedError = $map.Noise
        MeasuredError  = [Math]::Sqrt($squaredError / $pixels)
    }
}

if ($PassThru) {
    return $rows
}

"A supergranule, seen for 24 hours in $($measurement.Count) travel-time maps. Flows and errors are in m/s."
$rows | Format-Table @(
    @{ Label = 'Depth (Mm)'; Expression = 'Depth'; FormatString = 'F1' }
    @{ Label = 'Correlation'; Expression = 'Correlation'; FormatString = 'F2' }
    @{ Label = 'Peak: true'; Expression = 'TruePeak'; FormatString = 'F0' }
    @{ Label = 'smoothed'; Expression = 'SmoothedPeak'; FormatString = 'F0' }
    @{ Label = 'found'; Expression = 'RecoveredPeak'; FormatString = 'F0' }
    @{ Label = 'Error: predicted'; Expression = 'PredictedError'; FormatString = 'F1' }
    @{ Label = 'measured'; Expression = 'MeasuredError'; FormatString = 'F1' }
)
'Correlation is with the true flow. Smoothed is its peak as the averaging kernel blurs it,'
'and the measured error is the rms difference between the found and the smoothed flow.'
'Done in {0:F0} s.' -f $clock.Elapsed.TotalSeconds
