<#
.SYNOPSIS
Times Sola beside NumPy on OpenBLAS, on the same files. docs/performance.md describes the cases.
#>
[CmdletBinding()]
param(
    [ValidateSet('survey', 'lcurve', 'few', 'flows', 'indefinite')]
    [string[]] $Case = ('survey', 'lcurve', 'few', 'flows', 'indefinite'),

    # Warm runs of each side. In a short case the first few still share the cores with the compiler.
    [ValidateRange(1, 100)]
    [int] $Runs = 15
)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Cases.ps1"
Add-Type -LiteralPath "$PSScriptRoot/PeakRate.cs" -CompilerOptions '-optimize'

# The real operations of the survey case by Sola's own method, without padding or bookkeeping.
function Get-SurveyWork([int] $WaveVectors) {
    $m, $rows, $targets, $kept = 300.0, 120.0, 30.0, ($WaveVectors / 2)
    $columns = [Math]::Sqrt($WaveVectors / [Math]::PI)
    $plane = { param([double] $reach) 8 * $reach * $reach * $columns + 4 * $reach * $kept }
    $transforms = $m * $rows * (& $plane 32) + $m * ($m + 1) / 2 * (& $plane 21)
    $factors = 4 / 3 * ($m * $m * $m + $rows * $rows * $rows) + 4 * $m * $rows * ($m + $rows)
    $transforms + $kept * ($factors + $targets * (8 * $rows * $rows + 16 * $m * $rows + 4 * $m * $m))
}

$cores = [Environment]::ProcessorCount
$peak = [PeakRate]::Gigaflops($cores)
$notes = [Collections.Generic.List[string]]::new()
$library = $null
$table = foreach ($name in $Case) {
    $files = Get-Case $name
    if (-not $files) {
        $notes.Add("Skipped ${name}: ../shared/data is not there.")
        continue
    }

    $baseline = Measure-Baseline $files ($Runs + 1)
    $sola = Measure-Sola $files ($Runs + 1) ($name -eq 'lcurve' ? @() : '-Search')
    $seconds, $library = (Get-WarmMedian $sola.seconds), $baseline.library
    [pscustomobject] @{
        Case       = $name
        'NumPy(s)' = '{0:F2}' -f (Get-WarmMedian $baseline.seconds)
        'Sola(s)'  = '{0:F3}' -f $seconds
        Ratio      = '{0:F1}' -f ((Get-WarmMedian $baseline.seconds) / $seconds)
        'Cold(s)'  = '{0:F2}' -f $sola.seconds[0]
        Threads    = '{0:F2}x' -f ((Get-WarmMedian (Measure-Sola $files ($Runs + 1) '-Threads', 1).seconds) / $seconds)
        NoiseLevel = $sola.noiseLevel ? '{0:F2}x' -f ((Get-WarmMedian $sola.noiseLevel) / $seconds) : ''
        Corner     = $sola.corner ? '{0:F2}x' -f ((Get-WarmMedian $sola.corner) / $seconds) : ''
        Agreement  = '{0:0e+0}' -f (Assert-Agreement $baseline $sola)
    }
    if ($name -eq 'survey') {
        $rate = (Get-SurveyWork $sola.waveVectors) / 1e9 / $seconds
        $notes.Add(('The whole survey job, reading included, runs at {0:F0} GFLOP/s, {1:P0} of the measured peak.' -f $rate, ($rate / $peak)))
    }
    if ($sola.lifted) {
        $notes.Add("In $name the noise is indefinite at $($sola.lifted) of $($sola.waveVectors) wave vectors.")
    }
}

$processor = (Get-Content /proc/cpuinfo -ErrorAction Ignore) -match '^model name' -replace '.*: ' | Select-Object -First 1
'{0}, {1} cores, measured peak {2:F0} GFLOP/s. {3}.' -f $processor, $cores, $peak, $library
$table | Format-Table *
"Threads is the gain of $cores over one. NoiseLevel and Corner are times over that of a fixed mu."
$notes
