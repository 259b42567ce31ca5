<#
.SYNOPSIS
Times 180 flow kernels (5 ridges x 3 geometries x 12 distances, 3 x 40 layers, 63 x 63) and their noise.

.DESCRIPTION
Kernels and noise of annuli are held as radial profiles, so drawing every pixel of them is timed as well. The last line
sets this against computing one measurement at a time, which shares nothing, from a sample of five.
#>
[CmdletBinding()]
param()

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../out/Sola"

function Measure-Step([string] $Name, [scriptblock] $Action) {
    [pscustomobject] @{ Step = $Name; Seconds = [Math]::Round((Measure-Command $Action).TotalSeconds, 2) }
}

$distances = 0..11 | ForEach-Object { 6 + 2 * $_ }
$measurement = New-SolaMeasurement -Filter f, p1, p2, p3, p4 -Geometry oi, ew, ns -Distance $distances

# The size is part of the case. That it cuts off the higher ridges' kernels is known.
$box = @{ Size = 63; Quantity = 'vx', 'vy', 'vz'; MaximumDepth = 20; LayerCount = 40 }
$box.WarningAction = 'SilentlyContinue'
$made = @{}
$steps = @(
    Measure-Step 'Kernels' { $made.Kernel = $measurement | New-SolaKernel @box }
    Measure-Step 'Noise' { $made.Noise = $measurement | New-SolaNoise -Size 63 -Hours 24 }
    Measure-Step 'Drawing every pixel of both' {
        foreach ($index in 0..($measurement.Count - 1)) {
            $null = $made.Kernel.Values.Slice($index).ToArray()
            $null = $made.Noise.Values.Slice($index).ToArray()
        }
    }
)
$alone = Measure-Step 'Alone' { 0..4 | ForEach-Object { $measurement[36 * $_ + 19] | New-SolaKernel @box } }

$cores = [Environment]::ProcessorCount
"Kernels $($made.Kernel.Values) and noise $($made.Noise.Values), on $cores cores, from a cold start"
$total = ($steps | Measure-Object Seconds -Sum).Sum
$steps + [pscustomobject] @{ Step = 'Total (the aim is under 120)'; Seconds = $total } | Format-Table
$gain = $alone.Seconds / 5 * $measurement.Count / $steps[0].Seconds
'Together, the kernels are {0:F0} times faster than one at a time.' -f $gain
