<#
.SYNOPSIS
Accepts or rejects a set of inversions. Copy it, and put your own bounds in the param block.

.EXAMPLE
$inversions | Export-SolaData inversions.fits
Invoke-Pester -Container (New-PesterContainer -Path Acceptance.Tests.ps1 -Data @{ Path = 'inversions.fits' })
#>
param(
    [string] $Path = 'inversions.fits',

    # In the unit of the quantity: m/s for flows.
    [double] $MaximumNoise = 35,

    # The least that a map must be expected to correlate with the Sun as its target sees it.
    [double] $MinimumCorrelation = 0.5,

    # How much wider than its target the averaging kernel may be, as a ratio.
    [double] $MaximumWidening = 1.3,

    # How far from the depth aimed for the averaging kernel's mean depth may lie, in Mm.
    [double] $MaximumDepthError = 1,

    # The averaging kernel's misfit, where 1 is the size of the target itself.
    [double] $MaximumMisfit = 0.5,

    # The other quantities' part of that.
    [double] $MaximumCrossTalk = 0.05
)

$bounds = @{
    Noise       = $MaximumNoise
    Correlation = $MinimumCorrelation
    Widening    = $MaximumWidening
    DepthError  = $MaximumDepthError
    Misfit      = $MaximumMisfit
    CrossTalk   = $MaximumCrossTalk
}
$cases = Import-SolaData -LiteralPath $Path -ErrorAction Stop | ForEach-Object { @{ Inversion = $_; Bound = $bounds } }

# Each check is written with -le, which NaN fails.
Describe '<Inversion.Target>' -ForEach $cases {
    # The Map figures are what a map really gets. They can exceed the plain ones for weights on a -GridSize.
    It 'has noise under the bound' {
        $Inversion.MapNoise -le $Bound.Noise |
            Should -BeTrue -Because "a map's noise is $($Inversion.MapNoise) $($Inversion.Unit)"
    }

    It 'is expected to show the Sun' {
        if ([double]::IsNaN($Inversion.ExpectedCorrelation)) {
            Set-ItResult -Skipped -Because 'the signal of this quantity is not known.'
        }
        $Bound.Correlation -le $Inversion.ExpectedCorrelation |
            Should -BeTrue -Because "the expected correlation is $($Inversion.ExpectedCorrelation)"
    }

    It 'reaches the horizontal resolution aimed for' {
        if ($Inversion.GridSize -eq 1) {
            Set-ItResult -Skipped -Because 'a one-dimensional inversion has no horizontal width.'
        }
        $Inversion.ReachedFwhm / $Inversion.Target.Fwhm -le $Bound.Widening |
            Should -BeTrue -Because "the averaging kernel is $($Inversion.ReachedFwhm) Mm wide"
    }

    It 'senses the depth aimed for' {
        [Math]::Abs($Inversion.ReachedDepth - $Inversion.Depth) -le $Bound.DepthError |
            Should -BeTrue -Because "the averaging kernel lies at $($Inversion.ReachedDepth) Mm"
    }

    It 'has an averaging kernel like its target' {
        $Inversion.MapRelativeMisfit -le $Bound.Misfit |
            Should -BeTrue -Because "the relative misfit is $($Inversion.MapRelativeMisfit)"
    }

    It 'has little cross-talk from the other quantities' {
        $share = $Inversion.MapCrossTalk ? $Inversion.MapCrossTalk / $Inversion.Misfit * $Inversion.RelativeMisfit : 0
        $share -le $Bound.CrossTalk | Should -BeTrue -Because "the relative cross-talk is $share"
    }
}
