<#
.SYNOPSIS
Rebuilds the figures of Jackiewicz et al. (2012), and tries the two experiments of their discussion.

.DESCRIPTION
docs/paper.md sets the results beside the paper's claims.

.PARAMETER OutputPath
The folder for the pictures. Those of an earlier run are replaced.

.PARAMETER PassThru
Returns the results as one object, in place of the tables.
#>
[CmdletBinding()]
param(
    [string] $OutputPath = "$PSScriptRoot/../out/examples",
    [switch] $PassThru
)

$ErrorActionPreference = 'Stop'
if (-not (Get-Module Sola)) {
    Import-Module "$PSScriptRoot/../out/Sola"
}
$folder = (New-Item $OutputPath -ItemType Directory -Force).FullName
$picture = @{ Force = $true; Scale = 1.25 }
$getProblem = "$PSScriptRoot/Get-PaperProblem.ps1"
$mu = 0.01
$padded = @{ GridSize = 192 }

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
$problem = & $getProblem
$inputs = @{ Kernel = $problem.Kernel; Noise = $problem.Noise }
$problem.Kernel | Export-SolaPlot "$folder/paper-kernel.png" @picture
$problem.Target | Export-SolaPlot "$folder/paper-target.png" @picture -Kernel $problem.Kernel -Depth 1
$problem.Noise | Export-SolaPlot "$folder/paper-noise.png" @picture

# Figures 3 and 4: real space with more and more shifts, against Fourier space.
# The paper's Fourier weights are periodic. Only a padded grid lets them spread further than 45 shifts do.
$fourierCurve = $problem.Target | Measure-SolaLCurve @inputs -Mu $problem.Mu -GridSize 91
$paddedCurve = $problem.Target | Measure-SolaLCurve @inputs -Mu $problem.Mu @padded
$fourier = $problem.Target | Invoke-SolaInversion @inputs -Mu $mu @padded
$centre = $fourier.GridSize -shr 1
$peak = [Math]::Abs($fourier.Weights[0, $centre, $centre])
$realSpace = foreach ($shifts in 5, 10, 15, 20, 30, 45) {
    $curve = $problem.Target | Measure-SolaLCurve @inputs -Mu $problem.Mu -Method RealSpace -Shifts $shifts
    $inversion = $problem.Target | Invoke-SolaInversion @inputs -Mu $mu -Method RealSpace -Shifts $shifts
    $apart = 0..($fourier.GridSize - 1) |
        ForEach-Object { [Math]::Abs($inversion.Weights[0, $centre, $_] - $fourier.Weights[0, $centre, $_]) }
    [pscustomobject] @{
        Shifts           = $shifts
        RelativeMisfit   = $inversion.RelativeMisfit
        Noise            = $inversion.Noise
        WeightDifference = Measure-Difference $inversion.Weights $fourier.Weights
        CutDifference    = ($apart | Measure-Object -Maximum).Maximum / $peak
        Curve            = $curve
        Inversion        = $inversion
    }
}
$fourierCurve + $paddedCurve + $realSpace.Curve | Export-SolaPlot "$folder/paper-l-curves.png" @picture
@($fourier) + $realSpace[1..5].Inversion | Export-SolaPlot "$folder/paper-weights.png" @picture -ColorLimit (2 * $peak)

# On the grid of 91 itself, 45 shifts are all the shifts there are.
$unpadded = @{}, @{ Method = 'RealSpace'; Shifts = 45 } |
    ForEach-Object { $problem.Target | Invoke-SolaInversion @inputs -Mu $mu -GridSize 91 @_ }

# Figures 5 and 6: the averaging kernel beside its target, and cuts through both.
$fourier | Get-SolaAveragingKernel | Export-SolaPlot "$folder/paper-averaging-kernel.png" @picture -Depth 1

# The same kernel, turned to angles evenly spaced from 0 to 90 degrees.
$rotations = foreach ($count in 1, 2, 3, 5, 9) {
    $turned = $count -eq 1 ? $problem :
        (& $getProblem -Angle (0..($count - 1) | ForEach-Object { 90 * $_ / ($count - 1) }))
    $turned.Target | Invoke-SolaInversion -Kernel $turned.Kernel -Noise $turned.Noise -Mu $mu @padded
}
$rotated = $rotations[0, 3, 4] | Get-SolaAveragingKernel
$rotated | Export-SolaPlot "$folder/paper-rotations.png" @picture -Depth 1 -Label '1 angle', '5 angles', '9 angles'

# Several distances resolve depth. The pixels are 2 Mm, which keeps the real-space matrix near the size above.
$deep = & $getProblem -Distance 5, 8, 11, 14, 17, 20 -PixelSize 2
$deepInputs = @{ Kernel = $deep.Kernel; Noise = $deep.Noise; Mu = $mu; GridSize = 90 }
$gaussian = New-SolaTarget -Depth 4 -Fwhm 20 -DepthFwhm 4
$distances = @(
    $gaussian | Invoke-SolaInversion @deepInputs
    $gaussian | Invoke-SolaInversion @deepInputs -Method RealSpace -Shifts 18
) | Get-SolaAveragingKernel
$distances | Export-SolaPlot "$folder/paper-distances.png" @picture

$results = [pscustomobject] @{
    Problem            = $problem
    Fourier            = $fourier
    FourierCurve       = $fourierCurve
    PaddedCurve        = $paddedCurve
    RealSpace          = $realSpace
    UnpaddedDifference = Measure-Difference $unpadded[1].Weights $unpadded[0].Weights
    Rotations          = $rotations
    RotationDifference = Measure-Difference $rotated[1].Values $rotated[2].Values
    Distances          = $distances
    DistanceDifference = Measure-Difference $distances[1].Values $distances[0].Values
}
if ($PassThru) {
    return $results
}

$figures = 'RelativeMisfit', 'Noise' | ForEach-Object { @{ Expression = "$_"; FormatString = 'G4' } }
$shares = 'WeightDifference', 'CutDifference' | ForEach-Object { @{ Expression = "$_"; FormatString = 'P1' } }
$method = @{ Label = 'Method'; Expression = { $_.Settings.Method } }
"Fourier space, mu = $mu"
$fourier | Format-Table ($figures + 'ReachedFwhm', 'GridSize')
'Real space. The weights differ from those above in rms, and along y = 0 by this share of the peak at most'
$realSpace | Format-Table (@('Shifts') + $figures + $shares)
'On a grid of 91, the weights of 45 shifts and of Fourier space differ by {0:G2}' -f $results.UnpaddedDifference
'The trade-off with 45 shifts, and in Fourier space on a grid of 91 and on the padded grid'
0..9 | ForEach-Object { $realSpace[-1].Curve[$_], $fourierCurve[$_], $paddedCurve[$_] } |
    Format-Table (@(@{ Expression = 'Mu'; FormatString = 'G3' }, $method,
        @{ Label = 'Grid'; Expression = { $_.Settings.GridSize } }) + $figures)
'Rotations; the averaging kernels of five and nine differ by {0:P1}' -f $results.RotationDifference
$rotations | Format-Table (@(@{ Label = 'Angles'; Expression = { $_.Measurements.Count } }) + $figures + 'ReachedFwhm')
'A Gaussian at 4 Mm from several distances; the two averaging kernels differ by {0:P1}' -f $results.DistanceDifference
$distances | Format-Table (@($method) + $figures + 'ReachedFwhm', 'ReachedDepthFwhm')
"The pictures are in $folder"
