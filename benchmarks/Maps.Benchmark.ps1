<#
.SYNOPSIS
Times Get-SolaMap on 30 inversions and 300 travel-time maps, beside NumPy and beside one inversion at a time.

.DESCRIPTION
The inversions are those of the solver's survey case. Each run reads the travel times from their file, and times are
medians of warm runs. It fails unless every pixel agrees with NumPy's.

.PARAMETER Size
The side of the travel-time maps, in pixels.

.PARAMETER Runs
Warm runs of each side.
#>
[CmdletBinding()]
param([ValidateRange(96, 2048)] [int] $Size = 512, [ValidateRange(1, 100)] [int] $Runs = 3)

$ErrorActionPreference = 'Stop'
$ProgressPreference = $WarningPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../out/Sola"
. "$PSScriptRoot/Cases.ps1"

function Measure-Run([int] $Count, [scriptblock] $Job) {
    foreach ($run in 1..$Count) {
        [GC]::Collect()
        (Measure-Command $Job).TotalSeconds
    }
}

$files = Get-Case survey
$case = Get-Content -LiteralPath $files.CaseFile -Raw | ConvertFrom-Json
$inputs = @{
    Kernel = Get-SolaKernel -LiteralPath "$($files.Folder)/kernels.fits"
    Noise  = Get-SolaNoise -LiteralPath "$($files.Folder)/noise.fits"
}
$inversions = New-SolaTarget -Depth $case.depths -Quantity $case.quantities -Fwhm $case.fwhm `
    -DepthFwhm $case.depthFwhm |
    Invoke-SolaInversion @inputs -Mu $case.mu[0] -GridSize $case.gridSize
$errorBars = Measure-Run 1 { $inversions[0].MapNoise }

$folder = [IO.Directory]::CreateTempSubdirectory('sola-maps').FullName
try {
    $inversions | Export-SolaData "$folder/inversions.fits"
    Invoke-Python maps.py "$folder/inversions.fits", "$folder/tau.fits", --write, $Size

    $together = Measure-Run ($Runs + 1) { $inversions | Get-SolaMap (Get-SolaTravelTime "$folder/tau.fits") }
    $singly = Measure-Run 1 {
        $inversions | ForEach-Object { $_ | Get-SolaMap (Get-SolaTravelTime "$folder/tau.fits") }
    }
    $inversions | Get-SolaMap (Get-SolaTravelTime "$folder/tau.fits") | Export-SolaData "$folder/maps.fits"
    $numPy = Invoke-Python maps.py "$folder/inversions.fits", "$folder/tau.fits", --compare, "$folder/maps.fits",
        --runs, ($Runs + 1) | ConvertFrom-Json
}
finally {
    Remove-Item -LiteralPath $folder -Recurse
}
if (-not ($numPy.difference -lt 1e-10)) {
    throw "The maps differ from NumPy's by $($numPy.difference)."
}

$seconds = [ordered] @{
    'Get-SolaMap, one pipeline'  = Get-WarmMedian $together
    'Get-SolaMap, one at a time' = $singly
    $numPy.library               = Get-WarmMedian $numPy.seconds
}
'{0} inversions on a grid of {1}, {2} maps of {3} x {3}, {4} cores.' -f $inversions.Count, $case.gridSize,
    $inputs.Kernel.Measurements.Count, $Size, [Environment]::ProcessorCount
$seconds.GetEnumerator() |
    Format-Table @{ Name = 'Job'; Expression = 'Key' },
    @{ Name = 'Seconds'; Expression = 'Value'; FormatString = 'F2' },
    @{ Name = 'Ratio'; Expression = { $_.Value / $seconds[0] }; FormatString = 'F1' }
'The first call took {0:F2} s, after {1:F2} s for the error bars, which are checked once for all later maps.' -f
    $together[0], $errorBars
'The maps agree with NumPy within {0:0e+0}.' -f $numPy.difference
