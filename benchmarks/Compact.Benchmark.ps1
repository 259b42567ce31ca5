<#
.SYNOPSIS
Times the default inversion, with compact weights, from files to a saved result, beside Sola's own periodic solve.

.DESCRIPTION
The noise level is the mean of the noises at the case's mu. The jobs take turns, so that a machine whose speed drifts
treats them alike. docs/performance.md describes the cases.
#>
[CmdletBinding()]
param(
    [ValidateSet('born', 'survey', 'lcurve', 'few')]
    [string[]] $Case = ('born', 'survey', 'lcurve', 'few'),

    [ValidateRange(1, 100)]
    [int] $Rounds = 3
)

$ErrorActionPreference = 'Stop'
$ProgressPreference = $WarningPreference = 'SilentlyContinue'
. "$PSScriptRoot/Cases.ps1"
Import-Module "$PSScriptRoot/../out/Sola"

function Measure-Inversion([string] $Folder, [hashtable] $Shape, [hashtable] $Parameter) {
    [GC]::Collect()
    $clock = [Diagnostics.Stopwatch]::StartNew()
    $results = New-SolaTarget @Shape |
        Invoke-SolaInversion -Kernel "$Folder/kernels.fits" -Noise "$Folder/noise.fits" @Parameter
    @{ Seconds = $clock.Elapsed.TotalSeconds; Results = $results }
}

function Measure-Saving([object[]] $Results, [string] $Path) {
    $clock = [Diagnostics.Stopwatch]::StartNew()
    $Results | Export-SolaData $Path -Force
    $clock.Elapsed.TotalSeconds
    Remove-Item -LiteralPath $Path
}

$table = foreach ($name in $Case) {
    $files = Get-Case $name
    $job = Get-Content -LiteralPath $files.CaseFile -Raw | ConvertFrom-Json
    $shape = @{ Depth = $job.depths; Quantity = $job.quantities; Fwhm = $job.fwhm; DepthFwhm = $job.depthFwhm }
    $mu = $job.mu[[Math]::Floor($job.mu.Count / 2)]
    $periodic = @{ Mu = $mu; GridSize = $job.gridSize }
    $null = Measure-Inversion $files.Folder $shape $periodic
    $times = foreach ($round in 1..$Rounds) {
        $compact = Measure-Inversion $files.Folder $shape @{ Mu = $mu }
        $level = @{ NoiseLevel = ($compact.Results.Noise | Measure-Object -Average).Average }
        @{
            Compact = $compact.Seconds
            Solve   = (Measure-Inversion $files.Folder $shape $periodic).Seconds
            Level   = (Measure-Inversion $files.Folder $shape $level).Seconds
            Saving  = Measure-Saving $compact.Results "$($files.Folder)/inversions.fits"
        }
    }
    $solve, $atMu, $atLevel, $saving = 'Solve', 'Compact', 'Level', 'Saving' | ForEach-Object { Get-Median $times.$_ }
    [pscustomobject] @{
        Case            = $name
        'Periodic(s)'   = '{0:F2}' -f $solve
        'Mu(s)'         = '{0:F2}' -f $atMu
        'NoiseLevel(s)' = '{0:F2}' -f $atLevel
        'Saving(s)'     = '{0:F2}' -f $saving
        Mu              = '{0:F1}x' -f (($atMu + $saving) / $solve)
        NoiseLevel      = '{0:F1}x' -f (($atLevel + $saving) / $solve)
    }
}

'{0}, {1} cores.' -f (Get-ProcessorName), [Environment]::ProcessorCount
$table | Format-Table
'Times are medians. The ratios are of solving and saving, over the periodic solve.'
