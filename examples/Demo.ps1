<#
.SYNOPSIS
Goes from a simulated Dopplergram cube to maps of vx, vy and vz, and sets them beside the truth.

.DESCRIPTION
Waves are stepped through a known field of supergranules, with no kernel. Everything after that is what an observer
would do, with nothing set but -Periodic, for a cube that repeats at its edges.

.PARAMETER OutputPath
The folder for the picture. That of an earlier run is replaced.

.PARAMETER Seed
Chooses the flow and the waves' sources.

.PARAMETER Size
The side of the cube, in pixels of 1.46 Mm.

.PARAMETER PassThru
Gives the rows as objects, in place of the printed table.
#>
[CmdletBinding()]
param(
    [string] $OutputPath = "$PSScriptRoot/../out/examples",
    [int] $Seed = 1,
    [int] $Size = 96,
    [switch] $PassThru
)

$ErrorActionPreference = 'Stop'
if (-not (Get-Module Sola)) {
    Import-Module "$PSScriptRoot/../out/Sola"
}

$clock = [Diagnostics.Stopwatch]::StartNew()
$truth = [Sola.Forward.Perturbation]::Supergranulation($Size, 1.46, 150, $Seed)
$tau = New-SolaCube $truth -Hours 24 -Seed $Seed | Measure-SolaTravelTime -Periodic
$maps = 1, 2, 3.5 | New-SolaTarget -Quantity vx, vy, vz -Fwhm 15 -DepthFwhm 2 |
    Invoke-SolaInversion -Kernel (New-SolaKernel -TravelTime $tau) -Noise (New-SolaNoise -TravelTime $tau) |
    Get-SolaMap -TravelTime $tau -Periodic

$picture = Join-Path (New-Item $OutputPath -ItemType Directory -Force).FullName demo.png
$maps | Export-SolaPlot $picture -Truth $truth -Force -Scale 1.5 -Title 'From a day of simulated Dopplergrams'

$rows = foreach ($map in $maps) {
    $found, $wanted = $map.Values.ToArray(), $truth.SeenBy($map).ToArray()
    $both = $ofMap = $ofTruth = 0.0
    for ($i = 0; $i -lt $found.Length; $i++) {
        $both += $found[$i] * $wanted[$i]
        $ofMap += $found[$i] * $found[$i]
        $ofTruth += $wanted[$i] * $wanted[$i]
    }

    [pscustomobject] @{
        Quantity            = $map.Quantity
        Depth               = $map.Depth
        Truth               = [Math]::Sqrt($ofTruth / $found.Length)
        Correlation         = $both / [Math]::Sqrt($ofMap * $ofTruth)
        ExpectedCorrelation = $map.ExpectedCorrelation
        Slope               = $both / $ofTruth
        Gain                = $map.Gain
        Error               = [Math]::Sqrt(($ofMap - 2 * $both + $ofTruth) / $found.Length)
        TotalError          = $map.TotalError
    }
}

if ($PassThru) {
    return $rows
}

"A day of $Size x $Size Dopplergrams, measured in $($tau.Measurements.Count) ways. Flows are rms values in m/s."
$rows | Format-Table @(
    'Quantity'
    'Depth', 'Truth' | ForEach-Object { @{ Expression = "$_"; FormatString = 'F1' } }
    @{ Expression = 'Correlation'; FormatString = 'F2' }
    @{ Label = 'Expected'; Expression = 'ExpectedCorrelation'; FormatString = 'F2' }
    'Slope', 'Gain' | ForEach-Object { @{ Expression = "$_"; FormatString = 'F2' } }
    'Error', 'TotalError' | ForEach-Object { @{ Expression = "$_"; FormatString = 'F1' } }
)
'Correlation, Slope and Error are measured against the truth as the target sees it.'
'Beside each stands what Sola predicted without knowing the truth.'
'Done in {0:F0} s. The maps and the truth are in {1}' -f $clock.Elapsed.TotalSeconds, $picture
