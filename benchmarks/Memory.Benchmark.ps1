<#
.SYNOPSIS
Solves 4.3 GB of input within -MemoryLimit 2GB, and shows how time and memory grow with wave vectors and targets.

.DESCRIPTION
Writing the large case and running the baseline on it need about 12 GB of memory.
#>
[CmdletBinding()]
param(
    [ValidateSet('Limit', 'Growth')]
    [string[]] $Part = ('Limit', 'Growth')
)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Cases.ps1"

function Measure-Limit {
    $files = Get-Case large
    $baseline = Measure-Baseline $files 1
    $free = Measure-Sola $files 1
    $limited = Measure-Sola $files 1 '-MemoryLimit', 2GB
    $null = Assert-Agreement $free $limited 0
    [pscustomobject] @{ Large = 'NumPy'; Seconds = '{0:F1}' -f $baseline.seconds[0]; 'Peak(GiB)' = ''; Agreement = '' }
    foreach ($run in ([ordered] @{ 'Sola' = $free; 'Sola -MemoryLimit 2GB' = $limited }).GetEnumerator()) {
        [pscustomobject] @{
            Large       = $run.Key
            Seconds     = '{0:F1}' -f $run.Value.seconds[0]
            'Peak(GiB)' = '{0:F2}' -f ($run.Value.peakBytes / 1GB)
            Agreement   = '{0:0e+0}' -f (Assert-Agreement $baseline $run.Value)
        }
    }
}

# The lcurve case's files at one mu. The wave vectors kept grow as the square of the grid.
function Measure-Growth {
    $files = Get-Case lcurve
    $settings = Get-Content -LiteralPath $files.CaseFile -Raw | ConvertFrom-Json -AsHashtable
    $files.CaseFile = Join-Path $files.Folder growth.json
    $changes = [ordered] @{
        'None'   = @{}
        'Grid'   = @{ gridSize = 304 }
        'Depths' = @{ depths = 1..100 | ForEach-Object { 0.08 * $_ } }
    }
    $first = $null
    foreach ($change in $changes.GetEnumerator()) {
        $changed = $settings.Clone()
        $changed.mu = @(1e-3)
        $change.Value.GetEnumerator() | ForEach-Object { $changed[$_.Key] = $_.Value }
        $changed | ConvertTo-Json | Set-Content -LiteralPath $files.CaseFile
        $seconds = Get-WarmMedian (Measure-Sola $files 4).seconds
        $run = Measure-Sola $files 1
        $first ??= @{ Seconds = $seconds; Bytes = $run.peakBytes }
        [pscustomobject] @{
            Growth      = $change.Key
            WaveVectors = $run.waveVectors
            Targets     = $run.noise.Count
            Seconds     = '{0:F2}' -f $seconds
            Time        = '{0:F1}x' -f ($seconds / $first.Seconds)
            'Peak(GiB)' = '{0:F2}' -f ($run.peakBytes / 1GB)
            Memory      = '{0:F1}x' -f ($run.peakBytes / $first.Bytes)
        }
    }
}

foreach ($name in $Part) {
    & "Measure-$name" | Format-Table
}
