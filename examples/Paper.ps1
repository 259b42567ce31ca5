<#
.SYNOPSIS
Rebuilds the figures of Jackiewicz et al. (2012), and tries the two experiments of their discussion.

.DESCRIPTION
docs/paper.md sets the results beside the paper's claims.

.PARAMETER OutputPath
The folder for the pictures. Those of an earlier run are replaced.

.PARAMETER Quick
Coarser pixels and fewer layers.

.PARAMETER PassThru
Returns the results as one object, in place of the tables.
#>
[CmdletBinding()]
param(
    [string] $OutputPath = "$PSScriptRoot/../out/paper",
    [switch] $Quick,
    [switch] $PassThru
)

$ErrorActionPreference = 'Stop'
if (-not (Get-Module Sola)) {
    Import-Module "$PSScriptRoot/../out/Sola"
}
$folder = (New-Item $OutputPath -ItemType Directory -Force).FullName
$picture = @{ Force = $true; Scale = 1.5 }
$getProblem = "$PSScriptRoot/Get-PaperProblem.ps1"
$size = $Quick ? @{ PixelSize = 2; LayerCount = 30 } : @{ PixelSize = 1; LayerCount = 80 }
$shiftCounts = $Quick ? (2, 5, 10, 15, 22) : (5, 10, 15, 20, 30, 45)
$mu = 0.01

# How far two arrays are apart: the norm of their difference over the norm of the second.
function Measure-Difference([Sola.Data.NumericArray] $Array, [Sola.Data.NumericArray] $Reference) {
    $values, $expected = $Array.ToArray(), $Reference.ToArray()
    $apart, $whole = 0.0, 0.0
    for ($i = 0; $i -lt $values.Length; $i++) {
        $apart += ($values[$i] - $expected[$i]) * ($values[$i] - $expected[$i])
        $whole += $expected[$i] * $expected[$i]
    }
    [Math]::Sqrt($apart / $whole)
}

# Figures 1 and 2: the inputs.
$problem = & $getProblem @size
$inputs = @{ Kernel = $problem.Kernel; Noise = $problem.Noise }
$problem.Kernel | Export-SolaPlot "$folder/paper-kernel.png" @picture
$problem.Target | Export-SolaPlot "$folder/paper-target.png" @picture -Kernel $problem.Kernel -Depth 1
$problem.Noise | Export-SolaPlot "$folder/paper-noise.png" @picture

# Figures 3 and 4: real space with more and more shifts, against Fourier space.
$fourierCurve = $problem.Target | Measure-SolaLCurve @inputs -Mu $problem.Mu
$fourier = $problem.Target | Invoke-SolaInversion @inputs -Mu $mu
$realSpace = foreach ($shifts in $shiftCounts) {
    $curve = $problem.Target | Measure-SolaLCurve @inputs -Mu $problem.Mu -Method RealSpace -Shifts $shifts
    $inversion = $problem.Target | Invoke-SolaInversion @inputs -Mu $mu -Method RealSpace -Shifts $shifts
    [pscustomobject] @{
        Shifts           = $shifts
        RelativeMisfit   = $inversion.RelativeMisfit
        Noise            = $inversion.Noise
        WeightDifference = Measure-Difference $inversion.Weights $fourier.Weights
        Curve            = $curve
        Inversion        = $inversion
    }
}
$fourierCurve + $realSpace.Curve | Export-SolaPlot "$folder/paper-l-curves.png" @picture
$limit = 2 * ($fourier.Weights.ToArray() | ForEach-Object { [Math]::Abs($_) } | Measure-Object -Maximum).Maximum
@($fourier) + $realSpace.Inversion | Export-SolaPlot "$folder/paper-weights.png" @picture -ColorLimit $limit

# Figures 5 and 6: the averaging kernel beside its target, and cuts through both.
$fourier | Get-SolaAveragingKernel | Export-SolaPlot "$folder/paper-averaging-kernel.png" @picture -Depth 1

# The same kernel, turned to angles evenly spaced from 0 to 90 degrees.
$rotations = foreach ($count in 1, 2, 3, 5, 9) {
    $turned = $count -eq 1 ? $problem : (& $getProblem @size -Angle (0..($count - 1) | ForEach-Object { 90 * $_ / ($count - 1) }))
    $turned.Target | Invoke-SolaInversion -Kernel $turned.Kernel -Noise $turned.Noise -Mu $mu
}
$rotations[0, 3, 4] | Get-SolaAveragingKernel |
    Export-SolaPlot "$folder/paper-rotations.png" @picture -Depth 1 -Label '1 angle', '5 angles', '9 angles'

# Several distances resolve depth. The pixels are 2 Mm, so that the real-space matrix fits in memory.
$deep = & $getProblem -Distance ($Quick ? (6, 9, 12, 15, 20) : (6, 9, 12, 15, 20, 25, 30)) -PixelSize 2 -LayerCount $size.LayerCount
$deepInputs = @{ Kernel = $deep.Kernel; Noise = $deep.Noise; Mu = 1e-3 }
$gaussian = New-SolaTarget -Depth 4 -Fwhm 20 -DepthFwhm 4
$distances = @(
    $gaussian | Invoke-SolaInversion @deepInputs
    $gaussian | Invoke-SolaInversion @deepInputs -Method RealSpace -Shifts ($Quick ? 15 : 22)
) | Get-SolaAveragingKernel
$distances | Export-SolaPlot "$folder/paper-distances.png" @picture

$results = [pscustomobject] @{
    Problem            = $problem
    Fourier            = $fourier
    FourierCurve       = $fourierCurve
    RealSpace          = $realSpace
    Rotations          = $rotations
    Distances          = $distances
    DistanceDifference = Measure-Difference $distances[1].Values $distances[0].Values
}
if ($PassThru) {
    return $results
}

$figures = 'RelativeMisfit', 'Noise' | ForEach-Object { @{ Expression = $_; FormatString = 'G4' } }
"Fourier space, mu = $mu"
$fourier | Format-Table ($figures + 'ReachedFwhm', 'GridSize')
'Real space'
$realSpace | Format-Table (@('Shifts') + $figures + @{ Expression = 'WeightDifference'; FormatString = 'P2' })
'Rotations'
$rotations | Format-Table (@(@{ Label = 'Angles'; Expression = { $_.Measurements.Count } }) + $figures + 'ReachedFwhm')
'A Gaussian at 4 Mm from several distances; the two averaging kernels differ by {0:P1}' -f $results.DistanceDifference
$distances | Format-Table (@(@{ Label = 'Method'; Expression = { $_.Settings.Method } }) + $figures + 'ReachedDepth', 'ReachedDepthFwhm')
"The pictures are in $folder"
