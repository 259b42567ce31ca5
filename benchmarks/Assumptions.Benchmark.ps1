<#
.SYNOPSIS
Shows what the default maps make of a Sun that is not like the typical signal.

.DESCRIPTION
The weights are those for a day of the default measurements. The travel times have no noise, so each row shows the
misfit alone: the truth as the target sees it, the map, and their difference over TotalError.
#>
[CmdletBinding()]
param()

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../out/Sola"

$measurements = New-SolaMeasurement
$kernel = $measurements | New-SolaKernel
$inversions = 1, 2, 3.5, 5 | New-SolaTarget -Quantity vx, vy, vz -Fwhm 15 -DepthFwhm 2 |
    Invoke-SolaInversion -Kernel $kernel -Noise ($measurements | New-SolaNoise -Hours 24)
$size = 128

function Get-Row([string] $Sun, [Sola.Data.TravelTimeMaps] $Times, [string] $Quantity, [int] $X, [scriptblock] $Truth) {
    foreach ($inversion in $inversions | Where-Object Quantity -EQ $Quantity) {
        $map = $inversion | Get-SolaMap -TravelTime $Times -Periodic -WarningAction Ignore
        $wanted, $found = (& $Truth $map), $map.Values[($size / 2), $X]
        [pscustomobject] @{
            Sun      = $Sun
            Quantity = $Quantity
            Depth    = $map.Depth
            Truth    = [Math]::Round($wanted, 1)
            Found    = [Math]::Round($found, 1)
            Errors   = [Math]::Round(($found - $wanted) / $inversion.TotalError, 1)
        }
    }
}

# Kernels of some components alone give the travel times of a cell that lacks the others.
function Get-PartTime([Sola.Forward.Perturbation] $Cell, [string[]] $Quantity) {
    $measurements | New-SolaKernel -Quantity $Quantity -Height $kernel.Heights -WarningAction Ignore |
        New-SolaTravelTime -Perturbation $Cell -Size $size -WarningAction Ignore
}

$middle, $flank = ($size / 2), ($size / 2 + 7)
$cell, $strong = 300, 1000 | ForEach-Object { [Sola.Forward.Perturbation]::Supergranule($_, 20) }
$rows = @(
    $level = Get-PartTime $cell vx, vy
    Get-Row 'An outflow of 300 m/s with no upflow' $level vx $flank { $cell.SeenBy($args[0])[$middle, $flank] }
    Get-Row 'An outflow of 300 m/s with no upflow' $level vz $middle { 0 }
    Get-Row 'Its upflow with no outflow' (Get-PartTime $cell vz) vz $middle { $cell.SeenBy($args[0])[$middle, $middle] }

    $lone = New-SolaTravelTime $kernel $strong -Size $size
    Get-Row 'A lone cell of 1,000 m/s' $lone vx $flank { $strong.SeenBy($args[0])[$middle, $flank] }
    Get-Row 'A lone cell of 1,000 m/s' $lone vz $middle { $strong.SeenBy($args[0])[$middle, $middle] }

    # 100 m/s in a Gaussian layer 1 Mm thick at 3.5 Mm. Under a target, two Gaussians give a third.
    $layer = [double[, , , ]]::new(3, $kernel.Heights.Count, $size, $size)
    foreach ($z in 0..($kernel.Heights.Count - 1)) {
        $plane = [double[]] (, (100 * [Math]::Pow(2, -4 * [Math]::Pow($kernel.Heights[$z] + 3.5, 2))) * ($size * $size))
        [Buffer]::BlockCopy($plane, 0, $layer, 8 * $z * $plane.Length, 8 * $plane.Length)
    }
    Get-Row 'A thin layer of 100 m/s at 3.5 Mm' (New-SolaTravelTime $kernel $layer) vx $middle {
        100 / [Math]::Sqrt(5) * [Math]::Pow(2, -4 * [Math]::Pow($args[0].Depth - 3.5, 2) / 5)
    }
)

'Flows are in m/s.'
$rows | Format-Table Quantity, Depth, Truth, Found, Errors -GroupBy Sun
