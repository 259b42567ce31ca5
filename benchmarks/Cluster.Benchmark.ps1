<#
.SYNOPSIS
Measures what a shard costs on one core, and projects a job's time on more nodes from that.

.DESCRIPTION
Run it as root with  .ci/with-slurm ./build.sh Benchmark -Name Cluster.  The shards run one at a time, so each has
the machine to itself, as it would have a node.
#>
[CmdletBinding()]
param([string] $Case = 'survey')

$ErrorActionPreference = 'Stop'
$ProgressPreference = $WarningPreference = 'SilentlyContinue'
if (-not $env:SOLA_TEST_SLURM) {
    'Skipped: there is no test Slurm. Run it under .ci/with-slurm.'
    return
}
Import-Module "$PSScriptRoot/../out/Sola"
. "$PSScriptRoot/Cases.ps1"

$files = Get-Case $Case
$settings = Get-Content -LiteralPath $files.CaseFile -Raw | ConvertFrom-Json
$shape = @{ Fwhm = $settings.fwhm; DepthFwhm = $settings.depthFwhm }
$targets = New-SolaTarget -Depth $settings.depths -Quantity $settings.quantities @shape
$job = @{
    Kernel        = Get-SolaKernel -LiteralPath "$($files.Folder)/kernels.fits"
    Noise         = Get-SolaNoise -LiteralPath "$($files.Folder)/noise.fits"
    GridSize      = $settings.gridSize
    ThrottleLimit = 1
    Mu            = $settings.mu[0]
}

$clock = [Diagnostics.Stopwatch]::StartNew()
$expected = $targets | Invoke-SolaInversion @job
'Invoke-SolaInversion on one core: {0:F1} s' -f $clock.Elapsed.TotalSeconds

$folder = "$PSScriptRoot/../out/cluster-benchmark"
try {
    $rows = foreach ($count in 1, 2, 8) {
        $clock.Restart()
        $null = $targets | Submit-SolaJob $folder @job -ShardCount $count -SbatchOption '--exclusive' -Force
        $submit = $clock.Elapsed.TotalSeconds
        $shards = Receive-SolaJob $folder -Status -Wait
        $clock.Restart()
        $merged = Receive-SolaJob $folder
        [pscustomobject] @{
            Shards     = $count
            Submit     = $submit
            Shard      = ($shards.Seconds | Measure-Object -Sum).Sum / $count
            Merge      = $clock.Elapsed.TotalSeconds
            Difference = Assert-Agreement $expected $merged 1e-10
        }
    }
}
finally {
    Remove-Item -LiteralPath $folder -Recurse -Force -ErrorAction Ignore
}
'Measured, in seconds. Shard is the mean for one shard.'
$rows | Format-Table Shards, Submit, Shard, Merge, @{ Expression = 'Difference'; FormatString = 'G2' }

# Every shard pays a fixed cost, and 1/n of the rest.
$shared = ($rows[0].Shard - $rows[-1].Shard) / (1 - 1 / $rows[-1].Shards)
$fixed = $rows[0].Shard - $shared
'A shard of n takes {0:F1} s + {1:F1} s / n. Projection, not measured, for one shard on each node:' -f $fixed, $shared
2, 4, 8, 16, 64 | ForEach-Object {
    $seconds = $fixed + $shared / $_
    [pscustomobject] @{ Nodes = $_; Seconds = $seconds; Gain = $rows[0].Shard / $seconds }
} | Format-Table
