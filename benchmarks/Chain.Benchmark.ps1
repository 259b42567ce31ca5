<#
.SYNOPSIS
Times what an observer waits for: a new process, from a day's cube to 12 maps on disk, stage by stage.

.DESCRIPTION
Whole includes starting PowerShell and loading the module. It fails if this build's process ever holds more than the
limit.

.PARAMETER Size
The sides of the cubes, in pixels.

.PARAMETER Against
The folder of another build of the module. Both builds then also run one script with its 39 measurements listed, and
Ratio is the other's time on that over each row's.

.PARAMETER Runs
The times are medians of so many.

.PARAMETER MemoryLimit
In bytes.
#>
[CmdletBinding()]
param(
    [ValidateRange(96, 1024)] [int[]] $Size = (128, 512),
    [string] $Against,
    [ValidateRange(1, 100)] [int] $Runs = 3,
    [long] $MemoryLimit = 4GB
)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Cases.ps1"

function Measure-Chain([string[]] $Argument) {
    $clock = [Diagnostics.Stopwatch]::StartNew()
    $lines = Invoke-Script "$PSScriptRoot/Invoke-Chain.ps1" $Argument
    $seconds = $clock.Elapsed.TotalSeconds
    ($lines -join "`n" | ConvertFrom-StringData) + @{ Whole = $seconds }
}

$jobs = @(
    @{ Build = 'this'; Module = "$PSScriptRoot/../out/Sola"; Option = @() }
    if ($Against) {
        @{ Build = 'this'; Module = "$PSScriptRoot/../out/Sola"; Option = @('-Listed') }
        @{ Build = 'other'; Module = (Resolve-Path -LiteralPath $Against).Path; Option = @('-Listed') }
    }
)
$scratch = [IO.Directory]::CreateTempSubdirectory('sola-chain').FullName
try {
    $table = foreach ($side in $Size) {
        $common = (Get-CubeFile $side 24), "$scratch/maps.fits", $MemoryLimit

        # The jobs take turns, so that a machine whose speed drifts treats them alike.
        $jobs | ForEach-Object { $_.Runs = @() }
        foreach ($job in $jobs * $Runs) {
            $job.Runs += Measure-Chain (@($job.Module) + $common + $job.Option)
        }

        $other = Get-Median $jobs[-1].Runs.Whole
        foreach ($job in $jobs) {
            $peak = ([long[]] $job.Runs.Peak | Measure-Object -Maximum).Maximum
            if ($job.Build -eq 'this' -and $peak -gt $MemoryLimit) {
                throw "For $side x $side the process held $peak bytes, which is over the limit."
            }
            $kind = $job.Option ? 'listed' : 'default'
            $row = [ordered] @{ Cube = $side; Build = $job.Build; Measurements = "$($job.Runs[0].Measurements) $kind" }
            foreach ($stage in 'Measuring', 'Kernels', 'Noise', 'Inversion', 'Maps', 'Whole') {
                $row[$stage] = '{0:F2}' -f (Get-Median $job.Runs.$stage)
            }
            $row.GiB = '{0:F2}' -f ($peak / 1GB)
            $row.Ratio = $Against ? '{0:F1}' -f ($other / (Get-Median $job.Runs.Whole)) : ''
            [pscustomobject] $row
        }
    }
}
finally {
    Remove-Item -LiteralPath $scratch -Recurse
}

'{0}, {1} cores. Times are in seconds, and GiB is the peak.' -f (Get-ProcessorName), [Environment]::ProcessorCount
$table | Format-Table * | Out-String -Width 120
