<#
.SYNOPSIS
Times 180 of Sola's own kernels (5 ridges x 3 geometries x 12 distances) and 30 targets beside NumPy, which uses no
symmetry but that of real data.

.DESCRIPTION
The first table is the periodic solve at one mu, straight from New-SolaKernel and New-SolaNoise and from their files.
The two sides take turns, so that a machine whose speed drifts treats them alike. The second table is the default
inversion, with compact weights, from the files to a saved result, over the periodic solve of the same files.
#>
[CmdletBinding()]
param(
    [ValidateRange(1, 100)]
    [int] $Rounds = 5,

    # The cases of the second table. All but the first are those of the solver's benchmark, and have no symmetry.
    [ValidateSet('symmetry', 'survey', 'lcurve', 'few')]
    [AllowEmptyCollection()]
    [string[]] $Saved = 'symmetry'
)

$ErrorActionPreference = 'Stop'
$ProgressPreference = $WarningPreference = 'SilentlyContinue'
. "$PSScriptRoot/Cases.ps1"
Import-Module "$PSScriptRoot/../out/Sola"

function Read-Case([hashtable] $Files) {
    @{
        Kernel = Get-SolaKernel -LiteralPath "$($Files.Folder)/kernels.fits"
        Noise  = Get-SolaNoise -LiteralPath "$($Files.Folder)/noise.fits"
    }
}

function Invoke-Case([psobject] $Case, [hashtable] $Parameter) {
    New-SolaTarget -Depth $Case.depths -Quantity $Case.quantities -Fwhm $Case.fwhm -DepthFwhm $Case.depthFwhm |
        Invoke-SolaInversion @Parameter
}

function Measure-Job([scriptblock] $Job) {
    [GC]::Collect()
    $clock = [Diagnostics.Stopwatch]::StartNew()
    $results = & $Job
    [pscustomobject] @{ Seconds = $clock.Elapsed.TotalSeconds; Results = $results }
}

$distances = 0..11 | ForEach-Object { 6 + 2 * $_ }
$measurements = New-SolaMeasurement -Filter f, p1, p2, p3, p4 -Geometry oi, ew, ns -Distance $distances
$own = @{
    Kernel = $measurements | New-SolaKernel -Size 63 -MaximumDepth 20 -LayerCount 40
    Noise  = $measurements | New-SolaNoise -Size 63 -Hours 24
}
$case = Get-Content -LiteralPath "$PSScriptRoot/flows.json" -Raw | ConvertFrom-Json
$case.gridSize = 126
$files = @{ Folder = "$caseRoot/symmetry"; CaseFile = "$caseRoot/symmetry/case.json" }
if (-not (Test-Path -LiteralPath $files.CaseFile)) {
    $null = New-Item $files.Folder -ItemType Directory -Force
    $own.Kernel | Export-SolaData "$($files.Folder)/kernels.fits" -Force
    $own.Noise | Export-SolaData "$($files.Folder)/noise.fits" -Force
    $case | ConvertTo-Json | Set-Content -LiteralPath $files.CaseFile
}

$periodic = @{ GridSize = $case.gridSize; Mu = $case.mu[0] }
$jobs = [ordered] @{
    'New-SolaKernel' = { Invoke-Case $case ($own + $periodic) }
    'files'          = { Invoke-Case $case ((Read-Case $files) + $periodic) }
}
$first = Measure-Job $jobs[0]
$numpy = [Collections.Generic.List[double]]::new()
$runs = foreach ($round in 1..$Rounds) {
    $baseline = Measure-Baseline $files 2
    $numpy.Add($baseline.seconds[1])
    foreach ($source in @($jobs.Keys) * 5) {
        $run = Measure-Job $jobs[$source]
        $figures = @{ misfit = $run.Results.Misfit; noise = $run.Results.Noise }
        [pscustomobject] @{ Source = $source; Seconds = $run.Seconds; Agreement = Assert-Agreement $baseline $figures }
    }
}

'{0}, {1} cores. The baseline is {2}.' -f (Get-ProcessorName), [Environment]::ProcessorCount, $baseline.library
$runs | Group-Object Source | ForEach-Object {
    [pscustomobject] @{
        From       = $_.Name
        'NumPy(s)' = '{0:F2}' -f (Get-Median $numpy)
        'Sola(s)'  = '{0:F3}' -f (Get-Median $_.Group.Seconds)
        Ratio      = '{0:F1}' -f ((Get-Median $numpy) / (Get-Median $_.Group.Seconds))
        Agreement  = '{0:0e+0}' -f ($_.Group.Agreement | Measure-Object -Maximum).Maximum
    }
} | Format-Table
"Times are medians. This process's first inversion, from New-SolaKernel, took {0:F2} s." -f $first.Seconds

$Saved | ForEach-Object {
    $files = Get-Case $_
    $case = Get-Content -LiteralPath $files.CaseFile -Raw | ConvertFrom-Json
    $mu = @{ Mu = $case.mu[0] }
    $path = "$($files.Folder)/inversions.fits"
    $times = foreach ($round in 1..$Rounds) {
        $solve = Measure-Job { Invoke-Case $case ((Read-Case $files) + $mu + @{ GridSize = $case.gridSize }) }
        $compact = Measure-Job { Invoke-Case $case ((Read-Case $files) + $mu) }
        $level = @{ NoiseLevel = ($compact.Results.Noise | Measure-Object -Average).Average }
        $atLevel = Measure-Job { Invoke-Case $case ((Read-Case $files) + $level) }
        $saving = Measure-Job { $compact.Results | Export-SolaData $path }
        Remove-Item -LiteralPath $path
        @{ Solve = $solve.Seconds; Compact = $compact.Seconds; Level = $atLevel.Seconds; Saving = $saving.Seconds }
    }
    $solve, $compact, $atLevel, $saving = 'Solve', 'Compact', 'Level', 'Saving' |
        ForEach-Object { Get-Median $times.$_ }
    [pscustomobject] @{
        Case            = $_
        'Periodic(s)'   = '{0:F2}' -f $solve
        'Compact(s)'    = '{0:F2}' -f $compact
        'NoiseLevel(s)' = '{0:F2}' -f $atLevel
        'Saving(s)'     = '{0:F2}' -f $saving
        Mu              = '{0:F1}x' -f (($compact + $saving) / $solve)
        NoiseLevel      = '{0:F1}x' -f (($atLevel + $saving) / $solve)
    }
} | Format-Table
