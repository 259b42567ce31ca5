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
    [int] $Runs = 15,

    # Holds both sides to AVX2, on a processor that has AVX-512.
    [switch] $Avx2,

    # Leaves out the runs on one thread, and those that search for mu.
    [switch] $Brief
)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Cases.ps1"

# The real operations of the survey case by Sola's own method, without padding or bookkeeping. With 16 registers a
# complex product takes three real ones in place of four.
function Get-SurveyWork([int] $WaveVectors, [double] $RealProducts) {
    $m, $rows, $targets, $kept = 300.0, 120.0, 30.0, ($WaveVectors / 2)
    $columns = [Math]::Sqrt($WaveVectors / [Math]::PI)
    $plane = { param([double] $reach) 8 * $reach * $reach * $columns + 4 * $reach * $kept }
    $transforms = $m * $rows * (& $plane 32) + $m * ($m + 1) / 2 * (& $plane 21)
    $factors = 4 / 3 * ($m * $m * $m + $rows * $rows * $rows) + 4 * $m * $rows * ($m + $rows)
    $solves = $targets * (8 * $rows * $rows + 16 * $m * $rows + 4 * $m * $m)
    $transforms + $kept * ($factors + $solves) * $RealProducts / 4
}

$instructions = Select-InstructionSet -Avx2:$Avx2
$cores = [Environment]::ProcessorCount
$peak = [PeakRate]::Gigaflops($cores, $instructions -eq 'AVX-512')
$notes = [Collections.Generic.List[string]]::new()
$library = $null
$table = foreach ($name in $Case) {
    $files = Get-Case $name
    if (-not $files) {
        $notes.Add("Skipped ${name}: ../shared/data is not there.")
        continue
    }

    $baseline = Measure-Baseline $files ($Runs + 1)
    $sola = Measure-Sola $files ($Runs + 1) ($Brief -or $name -eq 'lcurve' ? @() : '-Search')
    $seconds, $library = (Get-WarmMedian $sola.seconds), $baseline.library
    $processes = $sola, (Measure-Sola $files 1), (Measure-Sola $files 1)
    $cold = ($processes | ForEach-Object { $_.seconds[0] } | Sort-Object)[1]
    $single = $Brief ? $null : (Measure-Sola $files ($Runs + 1) '-Threads', 1)
    [pscustomobject] @{
        Case       = $name
        'NumPy(s)' = '{0:F2}' -f (Get-WarmMedian $baseline.seconds)
        'Sola(s)'  = '{0:F3}' -f $seconds
        Ratio      = '{0:F1}' -f ((Get-WarmMedian $baseline.seconds) / $seconds)
        Cold       = '{0:F2}x' -f ($cold / $seconds)
        Threads    = $single ? '{0:F2}x' -f ((Get-WarmMedian $single.seconds) / $seconds) : ''
        NoiseLevel = $sola.noiseLevel ? '{0:F2}x' -f ((Get-WarmMedian $sola.noiseLevel) / $seconds) : ''
        Corner     = $sola.corner ? '{0:F2}x' -f ((Get-WarmMedian $sola.corner) / $seconds) : ''
        Agreement  = '{0:0e+0}' -f (Assert-Agreement $baseline $sola)
    }
    if ($name -eq 'survey') {
        $rate = (Get-SurveyWork $sola.waveVectors ($instructions -in 'AVX-512', 'Neon' ? 4 : 3)) / 1e9 / $seconds
        $notes.Add(('Survey runs at {0:F0} GFLOP/s, reading included: {1:P0} of the peak.' -f $rate, ($rate / $peak)))
    }
    if ($sola.lifted) {
        $notes.Add("In $name the noise is indefinite at $($sola.lifted) of $($sola.waveVectors) wave vectors.")
    }
}

'{0}, {1} cores, measured peak {2:F0} GFLOP/s.' -f (Get-ProcessorName), $cores, $peak
"Sola uses $instructions. The baseline is $library."
$table | Format-Table *
"Cold is a process's first call, in the median of three, over the warm time. Threads is the gain of $cores over one."
'NoiseLevel and Corner are times over that of a fixed mu.'
$notes
