<#
.SYNOPSIS
Inverts for all three components of a supergranule's flow, from the surface to 5 Mm, by SOLA and by least squares.

.DESCRIPTION
The horizontal flow is many times the vertical one, so a little of it leaking into the estimate of vz swamps the upflow.
-CrossTalkWeight closes that leak. Least squares, at about the same noise, has no such control.
docs/paper.md discusses the results.

.PARAMETER OutputPath
The folder for the pictures. Those of an earlier run are replaced.

.PARAMETER Quick
Fewer measurements, on coarser pixels and fewer layers.

.PARAMETER PassThru
Returns the results as one object, in place of the tables.
#>
[CmdletBinding()]
param(
    [string] $OutputPath = "$PSScriptRoot/../out/examples",
    [switch] $Quick,
    [switch] $PassThru
)

$ErrorActionPreference = 'Stop'
if (-not (Get-Module Sola)) {
    Import-Module "$PSScriptRoot/../out/Sola"
}
$folder = (New-Item $OutputPath -ItemType Directory -Force).FullName
$picture = @{ Force = $true; Scale = 1.25 }
$depths = 0, 1, 2, 3.5, 5
$radius = 20

$measurements = New-SolaMeasurement -Filter f, p1, p2, p3 -Geometry oi, ew, ns -Distance ($Quick ? (8, 14, 20) : (8, 11, 14, 17, 20))
$box = $Quick ? @{ PixelSize = 2; Size = 63 } : @{ PixelSize = 1.46; Size = 91 }
$mapSize = $Quick ? 36 : 48
$kernel = $measurements | New-SolaKernel @box -MaximumDepth 20 -LayerCount ($Quick ? 20 : 36)

# One cell's vz is lost in the noise, so this is the average of 10,000 cells, each seen for a day.
$noise = $measurements | New-SolaNoise @box -Hours (10000 * 24)
$inputs = @{ Kernel = $kernel; Noise = $noise; GridSize = 4 * $mapSize }

$truth = [Sola.Forward.Perturbation]::Supergranule(300, $radius)
$observed = New-SolaTravelTime $kernel $truth -Size $mapSize -Noise $noise -Seed 1
$noiseless = New-SolaTravelTime $kernel $truth -Size $mapSize

# Kernels for vz alone give the travel times that the cell would have without its horizontal flow, as the warning says.
$upflowOnly = $measurements | New-SolaKernel @box -Quantity vz -Height $kernel.Heights |
    New-SolaTravelTime -Perturbation $truth -Size $mapSize -WarningAction Ignore

# Without -SpreadWeight, so little noise would let the weights reach the edge of their grid.
$leastSquares = Invoke-SolaRlsInversion @inputs -Mu 3e-4 -SpreadWeight 3e-7 -Depth $depths -Quantity vx, vz -HorizontalSmoothing 5 -DepthSmoothing 2

$widths = @{ Fwhm = 15; DepthFwhm = 2 }
$sola = $inputs + @{ Mu = 3e-6; SpreadWeight = 1e-7; Tolerance = 1e-5 }
$horizontal = $depths | New-SolaTarget @widths -Quantity vx, vy | Invoke-SolaInversion @sola

# The kernels hardly feel a uniform vz, so holding the averaging kernel's integral at 1 would spend the noise on the mean.
$vertical = foreach ($weight in 0, 1, 100) {
    $depths | New-SolaTarget @widths -Quantity vz | Invoke-SolaInversion @sola -CrossTalkWeight $weight -Unconstrained
}

# What each inversion makes of the cell without noise: vz at its centre, and vx where the outflow is fastest.
$centre = $mapSize / 2
$rows = foreach ($inversion in ($horizontal | Where-Object Quantity -EQ vx) + $vertical + $leastSquares) {
    $offset = $inversion.Quantity -eq 'vz' ? 0 : [int] ($radius / 2 / $box.PixelSize)
    $found, $fromUpflow = $noiseless, $upflowOnly | ForEach-Object {
        ($inversion | Get-SolaMap -TravelTime $_ -Periodic).Values[$centre, ($centre + $offset)]
    }
    [pscustomobject] @{
        Quantity  = $inversion.Quantity
        Method    = $inversion.Settings.Method -eq 'Fourier' ? "SOLA, weight $($inversion.Settings.CrossTalkWeight)" : 'least squares'
        Depth     = $inversion.Depth
        Truth     = $truth.At($inversion.Quantity, $offset * $box.PixelSize, 0, $inversion.Depth)
        Found     = $found
        Leak      = $inversion.Quantity -eq 'vz' ? $found - $fromUpflow : $fromUpflow
        Noise     = $inversion.Noise
        Inversion = $inversion
    }
}

$compared = $rows | Where-Object { $_.Quantity -eq 'vz' -and $_.Depth -eq 1 }
$compared.Inversion | Get-SolaAveragingKernel | Export-SolaPlot "$folder/flow-cross-talk.png" @picture -ColorLimit 2e-3
$compared.Inversion | Get-SolaMap -TravelTime $observed -Periodic | Export-SolaPlot "$folder/flow-vz.png" @picture -ColorLimit 20

$flows = $horizontal + ($vertical | Where-Object { $_.Settings.CrossTalkWeight -eq 100 }) | Get-SolaMap -TravelTime $observed -Periodic
$flows | Export-SolaPlot "$folder/flow-depths.png" @picture
$flows | Where-Object Depth -In 1, 2, 3.5 |
    Export-SolaPlot "$folder/overview.png" -Force -Scale 1.5 -Quantity vx, vy -Title 'An average supergranule, recovered from noisy synthetic travel times'

if ($PassThru) {
    return [pscustomobject] @{ Rows = $rows; Truth = $truth }
}

'Flows are in m/s. Leak is the part of Found that came from vz into vx, or from the horizontal flow into vz.'
$rows | Sort-Object Quantity, Depth -Stable | Format-Table -GroupBy Quantity @(
    'Depth', 'Method'
    foreach ($name in 'Truth', 'Found', 'Leak', 'Noise') { @{ Expression = $name; FormatString = 'F1' } }
    @{ Label = 'FWHM'; Expression = { $_.Inversion.ReachedFwhm }; FormatString = 'F1' }
    @{ Label = 'Depth FWHM'; Expression = { $_.Inversion.ReachedDepthFwhm }; FormatString = 'F1' }
)
"The pictures are in $folder"
