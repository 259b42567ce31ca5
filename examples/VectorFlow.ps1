<#
.SYNOPSIS
Inverts for all three components of a supergranule's flow, from the surface to 5 Mm, by SOLA and by least squares.

.DESCRIPTION
The horizontal flow is many times the vertical one, so a little of it leaking into the estimate of vz swamps the upflow.
-CrossTalkWeight closes that leak, at the price of the signal. Mass conservation, the default, turns it to use.
docs/paper.md discusses the results.

.PARAMETER OutputPath
The folder for the pictures. Those of an earlier run are replaced.

.PARAMETER Quick
Coarser pixels and fewer layers.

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

$measurements = New-SolaMeasurement -Filter f, p1, p2, p3 -Geometry oi, ew, ns -Distance 11, 14, 17, 20
$box = $Quick ? @{ PixelSize = 2; Size = 63 } : @{ PixelSize = 1.46; Size = 91 }
$mapSize = $Quick ? 80 : 112
$kernel = $measurements | New-SolaKernel @box -MaximumDepth 20 -LayerCount ($Quick ? 20 : 36)

# One cell's vz is lost in the noise, so this is the average of 10,000 cells, each seen for a day.
$noise = $measurements | New-SolaNoise @box -Hours (10000 * 24) -WarningAction Ignore
$inputs = @{ Kernel = $kernel; Noise = $noise }

$truth = [Sola.Forward.Perturbation]::Supergranule(300, $radius)
$observed = New-SolaTravelTime $kernel $truth -Size $mapSize -Noise $noise -Seed 1
$noiseless = New-SolaTravelTime $kernel $truth -Size $mapSize

# Kernels for vz alone give the travel times that the cell would have without its horizontal flow, as the warning says.
$upflowOnly = $measurements | New-SolaKernel @box -Quantity vz -Height $kernel.Heights |
    New-SolaTravelTime -Perturbation $truth -Size $mapSize -WarningAction Ignore

# The paper's cost, which knows nothing of mass conservation.
$plain = $inputs + @{ MassConserving = $false }
$widths = @{ Fwhm = 15; DepthFwhm = 2 }
$horizontal = $depths | New-SolaTarget @widths -Quantity vx, vy | Invoke-SolaInversion @plain -Mu 3e-6
$smoothing = @{ HorizontalSmoothing = 5; DepthSmoothing = 2 }
$leastSquares = Invoke-SolaRlsInversion @plain @smoothing -Mu 3e-4 -Depth $depths -Quantity vx, vz `
    -WarningAction Ignore

# The first two rightly warn of the leak that this example is about.
$upflow = $depths | New-SolaTarget @widths -Quantity vz
$vertical = @(
    $upflow | Invoke-SolaInversion @plain -Mu 3e-6 -WarningAction Ignore
    $upflow | Invoke-SolaInversion @plain -Mu 3e-6 -CrossTalkWeight 100 -WarningAction Ignore
    $upflow | Invoke-SolaInversion @inputs -Mu 3e-6
)

function Get-MethodName([Sola.Data.InversionSettings] $Settings) {
    $Settings.Method -ne 'Fourier' ? 'least squares' :
        $Settings.MassConserving ? 'mass-conserving' : "SOLA, weight $($Settings.CrossTalkWeight)"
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
        Method    = Get-MethodName $inversion.Settings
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
$compared.Inversion | Get-SolaMap -TravelTime $observed -Periodic |
    Export-SolaPlot "$folder/flow-vz.png" @picture -ColorLimit 20
$horizontal + ($vertical | Where-Object { $_.Settings.MassConserving }) | Get-SolaMap -TravelTime $observed -Periodic |
    Export-SolaPlot "$folder/flow-depths.png" @picture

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
