<#
.SYNOPSIS
Times inversions with compact weights, in a warm process, beside NumPy's periodic solve.

.DESCRIPTION
Mu is the baseline's own cost, at the case's mu and without mass conservation. Default is with nothing set. Sola's own
kernels come straight from New-SolaKernel, and the others from their files. docs/performance.md describes the cases.
#>
[CmdletBinding()]
param(
    [ValidateSet('born63', 'born', 'survey', 'few')]
    [string[]] $Case = ('born63', 'survey', 'few'),

    [ValidateRange(1, 100)]
    [int] $Rounds = 3,

    # Also times -NoiseLevel, at the mean of the noises that the case's mu gives.
    [switch] $Level,

    # Holds both sides to AVX2, on a processor that has AVX-512.
    [switch] $Avx2
)

$ErrorActionPreference = 'Stop'
$ProgressPreference = $WarningPreference = 'SilentlyContinue'
. "$PSScriptRoot/Cases.ps1"
$instructions = Select-InstructionSet -Avx2:$Avx2

# A process keeps the instructions that it started with.
if ($Avx2) {
    foreach ($name in $Case) {
        Invoke-Script $PSCommandPath ('-Case', $name, '-Rounds', $Rounds, "-Level:$Level")
    }
    return
}
Import-Module "$PSScriptRoot/../out/Sola"

function Measure-Inversion([object[]] $Target, [hashtable] $Parameter) {
    [GC]::Collect()
    $clock = [Diagnostics.Stopwatch]::StartNew()
    $results = $Target | Invoke-SolaInversion @Parameter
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
    $targets = New-SolaTarget -Depth $job.depths -Quantity $job.quantities -Fwhm $job.fwhm -DepthFwhm $job.depthFwhm
    $isOwn = $name -like 'born*'
    $inputs = $isOwn ? (& "$PSScriptRoot/New-BornInput.ps1" $name) :
        @{ Kernel = "$($files.Folder)/kernels.fits"; Noise = "$($files.Folder)/noise.fits" }
    $plain = $inputs + @{ MassConserving = $false }
    $numPy = Get-WarmMedian (Measure-Baseline $files ($Rounds + 1)).seconds
    $times = foreach ($round in 0..$Rounds) {
        $compact = Measure-Inversion $targets ($plain + @{ Mu = $job.mu[0] })
        $noise = @{ NoiseLevel = ($compact.Results.Noise | Measure-Object -Average).Average }
        @{
            Mu      = $compact.Seconds
            Saving  = Measure-Saving $compact.Results "$($files.Folder)/inversions.fits"
            Default = $isOwn ? (Measure-Inversion $targets $inputs).Seconds : [double]::NaN
            Level   = $Level ? (Measure-Inversion $targets ($plain + $noise)).Seconds : [double]::NaN
        }
    }
    $mu, $saving, $default, $atLevel = 'Mu', 'Saving', 'Default', 'Level' | ForEach-Object { Get-WarmMedian $times.$_ }
    [pscustomobject] @{
        Case         = $name
        'NumPy(s)'   = '{0:F2}' -f $numPy
        'Mu(s)'      = '{0:F2}' -f $mu
        'Saving(s)'  = '{0:F2}' -f $saving
        SavedRatio   = '{0:F2}' -f ($numPy / ($mu + $saving))
        'Default(s)' = $isOwn ? '{0:F2}' -f $default : ''
        DefaultRatio = $isOwn ? '{0:F1}' -f ($numPy / $default) : ''
        'Level(s)'   = $Level ? '{0:F2}' -f $atLevel : ''
    }
}

'{0}, {1} cores, {2}.' -f (Get-ProcessorName), [Environment]::ProcessorCount, $instructions
$table | Format-Table *
"Times are medians. SavedRatio is NumPy's time over that of solving at mu and saving the weights."
