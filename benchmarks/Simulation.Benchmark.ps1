<#
.SYNOPSIS
Times simulated cubes, and the fit of their spectra.

.DESCRIPTION
The last column sets each step against simulating the same cube with no flow.
#>
[CmdletBinding()]
param()

$ErrorActionPreference = 'Stop'
$ProgressPreference = 'SilentlyContinue'
Import-Module "$PSScriptRoot/../out/Sola"

$rows = foreach ($case in @{ Size = 48; Hours = 4 }, @{ Size = 96; Hours = 24 }, @{ Size = 128; Hours = 24 }) {
    $flow = [Sola.Forward.Perturbation]::Supergranulation($case.Size)
    $made = @{}
    $steps = [ordered] @{
        'No flow'         = { New-SolaCube @case -Seed 1 }
        Supergranulation  = { $made.Cube = New-SolaCube $flow @case -Seed 1 }
        'Fit of spectrum' = { $made.Cube | Measure-SolaSpectrum }
    }
    $quiet = $null
    foreach ($step in $steps.GetEnumerator()) {
        $seconds = (Measure-Command $step.Value).TotalSeconds
        $quiet ??= $seconds
        [pscustomobject] @{
            Size    = $case.Size
            Hours   = $case.Hours
            Step    = $step.Key
            Seconds = [Math]::Round($seconds, 2)
            Ratio   = [Math]::Round($seconds / $quiet, 1)
        }
    }
}

"On $([Environment]::ProcessorCount) cores; the first cube is from a cold start"
$rows | Format-Table
