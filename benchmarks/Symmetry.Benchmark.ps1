<#
.SYNOPSIS
Times 180 of Sola's own kernels (5 ridges x 3 geometries x 12 distances) and 30 targets beside NumPy, which uses no
symmetry but that of real data.

.DESCRIPTION
It is the periodic solve of the born case at one mu, straight from New-SolaKernel and New-SolaNoise and from their
files. The sides take turns, so that a machine whose speed drifts treats them alike.
#>
[CmdletBinding()]
param(
    [ValidateRange(1, 100)]
    [int] $Rounds = 3,

    # Holds both sides to AVX2, on a processor that has AVX-512.
    [switch] $Avx2
)

$ErrorActionPreference = 'Stop'
. "$PSScriptRoot/Cases.ps1"
$instructions = Select-InstructionSet -Avx2:$Avx2
$files = Get-Case born

$numPy = [Collections.Generic.List[double]]::new()
$processes = foreach ($round in 1..$Rounds) {
    $baseline = Measure-Baseline $files 2
    $numPy.Add($baseline.seconds[1])
    foreach ($source in 'New-SolaKernel', 'files') {
        $sola = Measure-Sola $files 10 ($source -eq 'files' ? @() : '-Born')
        [pscustomobject] @{
            Source    = $source
            Warm      = Get-WarmMedian $sola.seconds
            Cold      = $sola.seconds[0]
            Agreement = Assert-Agreement $baseline $sola
        }
    }
}

'{0}, {1} cores.' -f (Get-ProcessorName), [Environment]::ProcessorCount
"Sola uses $instructions. The baseline is $($baseline.library)."
$processes | Group-Object Source | ForEach-Object {
    $theirs, $warm, $cold = (Get-Median $numPy), (Get-Median $_.Group.Warm), (Get-Median $_.Group.Cold)
    [pscustomobject] @{
        From       = $_.Name
        'NumPy(s)' = '{0:F2}' -f $theirs
        'Sola(s)'  = '{0:F3}' -f $warm
        Ratio      = '{0:F1}' -f ($theirs / $warm)
        'Cold(s)'  = '{0:F3}' -f $cold
        ColdRatio  = '{0:F1}' -f ($theirs / $cold)
        Agreement  = '{0:0e+0}' -f ($_.Group.Agreement | Measure-Object -Maximum).Maximum
    }
} | Format-Table
"Times are medians. Cold is a process's first inversion."
